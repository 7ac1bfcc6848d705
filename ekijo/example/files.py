"""Tables and map layers as files, with no trace of the time of writing, so that checksums repeat."""

from datetime import datetime
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
import xlsxwriter

from ekijo.example.town import on_map
from transforms.geo.coordinates import GEOGRAPHIC_CRS

_WRITTEN = datetime(2011, 3, 1)
_LAYER_OPTIONS = {".shp": {"DBF_DATE_LAST_UPDATE": f"{_WRITTEN:%Y-%m-%d}"}}


def write_bytes(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def write_csv(path: Path, table: pd.DataFrame, encoding: str) -> None:
    write_bytes(path, table.to_csv(index=False, lineterminator="\r\n").encode(encoding))


def write_xlsx(path: Path, table: pd.DataFrame) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        book.set_properties({"title": "合成データ (synthetic)", "created": _WRITTEN})
        sheet = book.add_worksheet("合成データ")
        sheet.set_column(0, len(table.columns) - 1, 18)
        sheet.write_row(0, 0, table.columns, book.add_format({"bold": True}))
        for row, values in enumerate(table.to_numpy().tolist(), 1):
            sheet.write_row(row, 0, values)


def write_layer(path: Path, features: pd.DataFrame, crs: str = GEOGRAPHIC_CRS) -> None:
    """Features of the town's plan, in the format that the suffix names."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)  # GDAL would update a GeoPackage in place.
    layer = gpd.GeoDataFrame(features.assign(geometry=on_map(features["geometry"])), crs=GEOGRAPHIC_CRS).to_crs(crs)
    clock = pyogrio.get_gdal_config_option("OGR_CURRENT_DATE")
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": f"{_WRITTEN:%Y-%m-%d}T00:00:00.000Z"})
    try:
        encoding = "cp932" if path.suffix == ".shp" else None
        pyogrio.write_dataframe(layer, path, encoding=encoding, layer_options=_LAYER_OPTIONS.get(path.suffix))
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": clock})

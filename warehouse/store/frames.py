"""Frames to and from stored Parquet. A published table is stored in its declared schema and in the order of its key."""

import hashlib
import json
from functools import cache

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import shapely
from pyproj import CRS

from transforms.base.frames import DTYPES, typed_frame
from transforms.geo.coordinates import GEOGRAPHIC_CRS
from warehouse.store.blobs import keep_blob, object_path, read_blob
from warehouse.store.study import Study
from warehouse.tables.registry import TABLES

_PANDAS_TYPES = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype(), pa.date32(): DTYPES["date"]}


def save_frame(study: Study, name: str, frame: pd.DataFrame) -> str:
    """Gives the checksum, which is the same whenever the rows are."""
    if table := TABLES.get(name):
        frame = typed_frame(frame, table.columns).sort_values(list(table.key), kind="stable")
    return save_arrow(study, _to_arrow(frame))


def save_arrow(study: Study, table: pa.Table) -> str:
    sink = pa.BufferOutputStream()
    # How a table happens to be chunked would otherwise show in the bytes.
    repetitive = [field.name for field in table.schema if field.type not in (pa.float64(), pa.binary())]
    pq.write_table(table.combine_chunks(), sink, compression="zstd", use_dictionary=repetitive)
    data = sink.getvalue().to_pybytes()
    sha256 = hashlib.sha256(data).hexdigest()
    keep_blob(study, object_path(study, sha256), data)
    return sha256


def load_arrow(study: Study, sha256: str, columns: list[str] | None = None) -> pa.Table:
    return pq.ParquetFile(pa.BufferReader(read_blob(object_path(study, sha256)))).read(columns)


def count_rows(study: Study, sha256: str) -> int:
    return pq.read_metadata(object_path(study, sha256)).num_rows


def load_frame(study: Study, sha256: str, *, shapes: bool = True, columns: list[str] | None = None) -> pd.DataFrame:
    """With `shapes=False` a geometry stays WKB."""
    frame = load_arrow(study, sha256, columns).to_pandas(types_mapper=_PANDAS_TYPES.get)
    if shapes and "geometry" in frame:
        frame["geometry"] = pd.Series(shapely.from_wkb(frame["geometry"].to_numpy()), dtype=object)
    return frame


def with_geo_metadata(table: pa.Table) -> pa.Table:
    return table.replace_schema_metadata({"geo": _geoparquet_metadata()}) if "geometry" in table.column_names else table


def _to_arrow(frame: pd.DataFrame) -> pa.Table:
    return with_geo_metadata(pa.table({name: _array(name, frame[name]) for name in frame}))


def _array(name: str, values: pd.Series) -> pa.Array:
    if name == "geometry":
        return pa.array(shapely.to_wkb(values.where(values.notna(), None).to_numpy(object)), pa.binary())
    array = pa.array(values, from_pandas=True)
    return array.cast(pa.string()) if array.type in (pa.large_string(), pa.null()) else array


@cache
def _geoparquet_metadata() -> str:
    column = {"encoding": "WKB", "geometry_types": [], "crs": CRS(GEOGRAPHIC_CRS).to_json_dict()}
    return json.dumps({"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": column}})

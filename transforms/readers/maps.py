"""GeoJSON, GeoPackage, FlatGeobuf and Shapefiles, each as grids of attributes with their shapes."""

import io
import json
import re
import warnings
import zipfile
from typing import Any

import numpy as np
import shapely
import shapely.geometry

from transforms.readers.decoding import decode
from transforms.readers.files import InputFile, Opened, Refusal, Sheet
from transforms.readers.tables import arrow_rows, cell_text

# GDAL picks its driver by content, and some drivers open other files or addresses: it gets only these three.
_BINARY_FORMATS = {
    ".gpkg": ("GeoPackage", b"SQLite format 3\0"),
    ".fgb": ("FlatGeobuf", b"fgb\x03"),
    ".shp": ("Shapefile", b"\0\0\x27\x0a"),
}


def geojson_sheets(opened: Opened) -> list[Sheet]:
    opened.format = "GeoJSON"
    text, opened.encoding = decode(opened.file.data)
    try:
        document = json.loads(text)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            json.dumps(document, ensure_ascii=False).encode()  # raises on half a surrogate pair, which no table holds
        features = [document] if document["type"] == "Feature" else list(document["features"])
        crs = str(document["crs"]["properties"]["name"]) if document.get("crs") else None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise _unreadable(opened) from None
    features = [feature if isinstance(feature, dict) else {} for feature in features]
    properties = [given if isinstance(given := feature.get("properties"), dict) else {} for feature in features]
    names = list(dict.fromkeys(name for given in properties for name in given))
    rows = [names, *([cell_text(given.get(name)) for name in names] for given in properties)]
    with np.errstate(invalid="ignore"):
        shapes = np.array([_shape(feature.get("geometry")) for feature in features], object)
    return [Sheet(rows, _places("", len(features)), shapes=shapes, crs=crs)]


def binary_sheets(opened: Opened) -> list[Sheet]:
    import pyogrio

    data = opened.file.data
    opened.format, signature = _BINARY_FORMATS[opened.file.suffix]
    if not data.startswith(signature):
        raise _unreadable(opened)
    if opened.format == "Shapefile":
        data, opened.encoding = _zipped_shapefile(opened.file), _dbf_encoding(opened.file)
    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL remarks on names and winding; shapes are checked later
            layers = [name for name, geometry in pyogrio.list_layers(data) if geometry]
            return [_layer(opened, data, name, len(layers) > 1) for name in layers]
    except UnicodeError:
        message = (
            "The attributes are not in the encoding that the layer states: mend the .cpg file, or export as UTF-8."
        )
        raise Refusal("unknown_encoding", message, opened.encoding) from None
    except Exception:  # pyogrio fails in many ways on a damaged layer, even by UnboundLocalError
        raise _unreadable(opened) from None


def _layer(opened: Opened, data: bytes, name: str, one_of_several: bool) -> Sheet:
    import pyogrio

    meta, table = pyogrio.read_arrow(data, layer=name, encoding=opened.encoding)
    if opened.format == "FlatGeobuf" and pyogrio.read_info(data)["features"] > table.num_rows:
        raise _unreadable(opened)
    geometry = meta["geometry_name"] or "wkb_geometry"
    shapes = np.array([_from_wkb(wkb) for wkb in table[geometry].to_pylist()], object)
    places = _places(f"layer {name}, " if one_of_several else "", len(shapes))
    crs = None if re.search("undefined", meta["crs"] or "undefined", re.IGNORECASE) else meta["crs"]
    return Sheet(arrow_rows(table.drop_columns(geometry)), places, f"layer {name}", shapes=shapes, crs=crs)


def _places(prefix: str, count: int) -> list[str]:
    return [f"{prefix}header", *(f"{prefix}feature {number}" for number in range(1, count + 1))]


def _unreadable(opened: Opened) -> Refusal:
    return Refusal("unreadable_file", f"The file is not a whole {opened.format} layer: export it again.")


def _shape(geometry: Any) -> shapely.Geometry | None:
    try:
        return shapely.geometry.shape(geometry)
    except (shapely.errors.ShapelyError, AttributeError, LookupError, TypeError, ValueError, OverflowError):
        return None


def _from_wkb(wkb: bytes | None) -> shapely.Geometry | None:
    try:
        return shapely.from_wkb(wkb, on_invalid="fix")
    except (shapely.errors.ShapelyError, NotImplementedError):  # arcs
        return None


def _zipped_shapefile(file: InputFile) -> bytes:
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in file.companions]:
        message = "A part of the Shapefile is missing: put it beside the .shp file, under the same name."
        raise Refusal("missing_companion", message, ", ".join(missing))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("layer.shp", file.data)
        for suffix in file.companions.keys() & {".shx", ".dbf", ".prj"}:
            archive.writestr(f"layer{suffix}", file.companions[suffix])
    return buffer.getvalue()


def _dbf_encoding(file: InputFile) -> str:
    stated = file.companions.get(".cpg", b"").decode("ascii", "ignore").strip().lower()
    if re.search("932|jis|31j", stated):
        return "cp932"
    if re.search("utf|65001", stated):
        return "utf-8"
    if re.fullmatch(r"125\d|euc-?jp|iso-8859-\d+", stated):
        return f"cp{stated}" if stated.isdigit() else stated
    dbf = file.companions[".dbf"]
    header_length = int.from_bytes(dbf[8:10], "little")
    names = [dbf[start : start + 11].split(b"\0")[0] for start in range(32, header_length - 32, 32)]
    return decode(b" ".join([*names, dbf[header_length:].replace(b"\0", b" ")]))[1]


MAP_READERS = {
    **dict.fromkeys((".geojson", ".json"), geojson_sheets),
    **dict.fromkeys((".gpkg", ".fgb", ".shp"), binary_sheets),
}

"""The three formats that GDAL reads: GeoPackage, FlatGeobuf and Shapefiles."""

import io
import json
import os
import re
import struct
import subprocess
import zipfile
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyogrio
import shapely

from transforms.base.children import child_command
from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files import limits
from transforms.readers.files.decoding import decode
from transforms.readers.files.opened import InputFile, Opened, Sheet
from transforms.readers.maps.cut_headings import whole_headings
from transforms.readers.maps.dbf_text import AS_BYTES, decoded_values, settle_encoding
from transforms.readers.maps.features import (
    check_bytes,
    check_counts,
    feature_places,
    too_large,
    unreadable,
)
from transforms.readers.maps.open_geopackage import with_saved_edits
from transforms.readers.tables.formats import cell_text
from transforms.sources.source import Form

MAX_GDAL_SECONDS = 120
MAX_GDAL_BYTES = 2048 * limits.MIB

# By suffix: the format, GDAL's driver, and the first bytes.
_BINARY_FORMATS = {
    ".gpkg": ("GeoPackage", "GPKG", b"SQLite format 3\0"),
    ".fgb": ("FlatGeobuf", "FlatGeobuf", b"fgb\x03fgb"),
    ".shp": ("Shapefile", "ESRI Shapefile", b"\0\0\x27\x0a"),
}
_QGIS_TABLES = ("layer_styles", "qgis_projects")


def binary_sheets(opened: Opened, forms: Sequence[Form]) -> list[Sheet]:
    file, data = opened.file, opened.file.data
    opened.format, driver, signature = _BINARY_FORMATS[file.suffix]
    check_bytes(len(data) + sum(map(len, file.companions.values())), limits.MAX_TABLE_BYTES)
    if not data.startswith(signature):
        raise unreadable(opened)
    if opened.format == "Shapefile":
        data = _zipped_shapefile(file)
        _check_parts_agree(opened)
    elif opened.format == "GeoPackage":
        data = with_saved_edits(opened)
    answer = _ask_gdal(opened, data, driver)
    check_counts(answer["rows"], answer["cells"])
    if opened.format == "FlatGeobuf" and not answer["layers"]:
        raise unreadable(opened)
    for name in (name for name in answer["tables"] if name not in _QGIS_TABLES and not opened.recipe.sheet):
        opened.notes.append(Note(f"layer {name}", say("sheet_not_read.no_shapes")))
    return [_sheet(opened, layer, len(answer["layers"]) > 1, forms) for layer in answer["layers"]]


def _ask_gdal(opened: Opened, data: bytes, driver: str) -> dict[str, Any]:
    """GDAL picks a driver by content, and some drivers open other files or addresses; a damaged file can crash or
    hang it. So it runs in a process of its own that has just the one driver."""
    encoding = AS_BYTES if opened.format == "Shapefile" else None
    caps = [encoding, limits.MAX_ROWS, limits.MAX_CELLS, MAX_GDAL_BYTES, MAX_GDAL_SECONDS]
    command = child_command("transforms.readers.maps.gdal_child", json.dumps(caps))
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("OGR_", "SHAPE_"))} | {
        "GDAL_SKIP": "".join(f"{name}," for name in pyogrio.list_drivers() if name != driver),
        "PROJ_NETWORK": "OFF",
        "OGR_ARC_STEPSIZE": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }
    try:
        child = subprocess.run(command, input=data, capture_output=True, env=environment, timeout=MAX_GDAL_SECONDS)
    except subprocess.TimeoutExpired:
        raise too_large(say("limit_seconds", count=MAX_GDAL_SECONDS)) from None
    if child.returncode:
        raise unreadable(opened)
    answer: dict[str, Any] = json.loads(child.stdout)
    if answer.get("failure") == "memory":
        raise too_large(say("limit_memory", mib=MAX_GDAL_BYTES // limits.MIB))
    if answer.get("failure") == "encoding":
        raise Refusal(say("unknown_encoding.layer"))
    return answer


def _sheet(opened: Opened, layer: dict[str, Any], one_of_several: bool, forms: Sequence[Form]) -> Sheet:
    count, name = len(layer["shapes"]), f"layer {layer['name']}"
    if opened.format == "FlatGeobuf" and layer["stated_count"] > count:
        raise unreadable(opened)
    with np.errstate(invalid="ignore"):
        shapes = np.array([_from_wkb(wkb) for wkb in layer["shapes"]], object)
    headings, columns = layer["fields"], [[cell_text(value) for value in column] for column in layer["columns"]]
    if opened.format == "Shapefile":
        opened.encoding = encoding = settle_encoding(opened, [headings, *columns])
        headings = whole_headings(opened, headings, encoding, [form for form in forms if form.medium == "map"])
        columns = [decoded_values(opened, *one, encoding) for one in zip(headings, columns, strict=True)]
    rows = [headings, *(zip(*columns, strict=True) if columns else [()] * count)]
    crs = _prj(opened.file) if opened.format == "Shapefile" else layer["crs"]
    if crs and re.match(r'\w+\["Undefined', crs, re.IGNORECASE):  # how a GeoPackage says that it has none
        crs = None
    return Sheet(rows, feature_places(f"{name}, " if one_of_several else "", count), name, shapes=shapes, crs=crs)


def _from_wkb(wkb: str | None) -> shapely.Geometry | None:
    try:
        return shapely.from_wkb(wkb and bytes.fromhex(wkb), on_invalid="fix")
    except (shapely.errors.ShapelyError, NotImplementedError):
        return None


def _zipped_shapefile(file: InputFile) -> bytes:
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in file.companions]:
        raise Refusal(say("missing_companion"), ", ".join(missing))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("layer.shp", file.data)
        for suffix in (".shx", ".dbf"):
            archive.writestr(f"layer{suffix}", file.companions[suffix])
    return buffer.getvalue()


def _check_parts_agree(opened: Opened) -> None:
    """GDAL would read as far as the shorter part goes, and pair shapes with another export's attributes."""
    shp, shx, dbf = opened.file.data, opened.file.companions[".shx"], opened.file.companions[".dbf"]
    count, header_length, record_length = struct.unpack("<IHH", dbf[4:12].ljust(8, b"\0"))
    if len(shp) < 2 * int.from_bytes(shp[24:28], "big") or len(dbf) < header_length + count * record_length:
        raise unreadable(opened)
    if len(shx) != 100 + 8 * count:
        raise Refusal(say("unreadable_file.shapefile"))


def _prj(file: InputFile) -> str | None:
    return decode(file.companions.get(".prj", b""))[0].strip() or None

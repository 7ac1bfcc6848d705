"""GeoJSON, as a grid of attributes with their shapes."""

import json
import re
from typing import Any

import numpy as np
import shapely
import shapely.geometry

from transforms.base.refusals import Refusal
from transforms.messages.message import say
from transforms.readers.files import limits
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.maps.features import check_bytes, check_counts, feature_sheet, layer_text, unreadable
from transforms.readers.tables.formats import cell_text


def geojson_sheets(opened: Opened) -> list[Sheet]:
    opened.format = "GeoJSON"
    check_bytes(len(opened.file.data), limits.MAX_TABLE_BYTES)
    text = layer_text(opened, opened.file.data)
    check_counts(text.count('"Feature"'), text.count(",") + text.count("[") + text.count("{"))
    try:
        document = json.loads(text.rstrip("\x1a"), object_pairs_hook=_members, strict=False)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            json.dumps(document, ensure_ascii=False).encode()  # raises on half a surrogate pair, which no table holds
        features = [document] if document["type"] == "Feature" else document["features"] + []
        check_counts(len(features))
        features = [feature if isinstance(feature, dict) else {} for feature in features]
        properties = [given if isinstance(given := feature.get("properties"), dict) else {} for feature in features]
        attributes = [{name: cell_text(value) for name, value in given.items()} for given in properties]
    except json.JSONDecodeError as error:
        raise unreadable(opened, f"line {error.lineno}") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise unreadable(opened) from None
    with np.errstate(invalid="ignore"):
        shapes = [_shape(feature.get("geometry")) for feature in features]
    return [feature_sheet(attributes, shapes, _crs(document.get("crs")))]


def _members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs) and (lost := [name for name, value in pairs if members[name] != value]):
        name = lost[0].encode(errors="replace").decode()
        raise Refusal(say("repeated_heading.attribute"), name[:100])
    return members


def _crs(member: Any) -> str | None:
    match member:
        case {"properties": {"name": str(name)}} | str(name):
            return name or None
        case {"properties": {"code": int(code)}}:
            return f"EPSG:{code}"
    if member:
        raise Refusal(say("unknown_crs.linked"))
    return None


def _shape(geometry: Any) -> shapely.Geometry | None:
    try:
        if geometry["type"] == "GeometryCollection":
            parts = [_shape(part) for part in geometry["geometries"]]
            return shapely.GeometryCollection(parts) if all(part is not None for part in parts) else None
        return shapely.geometry.shape({"type": geometry["type"], "coordinates": _flat(geometry["coordinates"])})
    except (
        shapely.errors.ShapelyError,
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
        OverflowError,
        RecursionError,
    ):
        return None


def _flat(coordinates: list[Any]) -> list[Any]:
    """Without heights and measures, which some positions may have and others lack."""
    if coordinates and isinstance(coordinates[0], list):
        return [_flat(inner) for inner in coordinates]
    return coordinates[:2]

"""The shapes of map layers: settled in JGD2011 degrees, checked and repaired."""

import numpy as np
import shapely
from shapely import GeometryType

from transforms.geo.datums import JGD2011
from transforms.messages.message import say
from transforms.readers.files.opened import Objects
from transforms.readers.rows.parsing import Rows
from transforms.readers.rows.positions import in_degrees, rows_with

_TYPES = {
    "point": (GeometryType.POINT,),
    "line": (GeometryType.LINESTRING, GeometryType.MULTILINESTRING),
    "polygon": (GeometryType.POLYGON, GeometryType.MULTIPOLYGON),
}
_NAMES = {"point": say("shape_point"), "line": say("shape_line"), "polygon": say("shape_polygon")}
_JOINED = {"line": shapely.multilinestrings, "polygon": shapely.multipolygons}


def locate_shapes(rows: Rows) -> None:
    """Settle `geometry`: flat, valid, not empty, and of the form's kind. `lon` and `lat` are a point on it."""
    kind = rows.form.geometry
    with np.errstate(invalid="ignore"):
        shapes = np.concatenate([shapely.force_2d(block.shapes) for block in rows.blocks])
    missing = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    rows.report(missing, say("missing_geometry"))
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    at_zero = ~missing & ~rows_with(rows, owners, (points != 0).any(axis=1))
    rows.report(at_zero, say("missing_position.zero"))
    systems = np.repeat(np.array([block.crs or JGD2011 for block in rows.blocks], object), rows.counts)
    degrees = in_degrees(rows, points, owners, systems, [])
    shapes[~rows.kept] = None
    shapes = shapely.set_coordinates(shapes, degrees[rows.kept[owners]])
    for row in np.flatnonzero(
        np.isin(shapely.get_type_id(shapes), (GeometryType.MULTIPOINT, GeometryType.GEOMETRYCOLLECTION))
    ):
        shapes[row] = _unwrapped(shapes[row], kind)
    if kind in _TYPES:
        wrong = rows.kept & ~np.isin(shapely.get_type_id(shapes), _TYPES[kind])
        found = np.full(len(shapes), "", object)
        found[wrong] = [shape.geom_type for shape in shapes[wrong]]
        rows.report(wrong, say("wrong_geometry", kind=_NAMES[kind]), found)
    shapes[~rows.kept] = None
    _repair(rows, shapes)
    rows.values["geometry"] = shapes
    if kind in ("point", "any"):
        points = shapely.point_on_surface(np.where(rows.kept, shapes, np.array(None)))
        rows.values["lon"], rows.values["lat"] = shapely.get_x(points), shapely.get_y(points)


def _unwrapped(collection: shapely.Geometry, kind: str | None) -> shapely.Geometry:
    """A collection of one shape is that shape; one of only lines, or only polygons, is a multi-part shape."""
    parts = shapely.get_parts(collection)
    while (shapely.get_type_id(parts) >= GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    if len(parts) == 1:
        return parts[0]
    if kind in _JOINED and np.isin(shapely.get_type_id(parts), _TYPES[kind]).all():
        return _JOINED[kind](parts)
    return collection


def _repair(rows: Rows, shapes: Objects) -> None:
    invalid = rows.kept & ~shapely.is_valid(shapes)
    reasons = np.full(len(shapes), "", object)
    reasons[invalid] = shapely.is_valid_reason(shapes[invalid])
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    rows.report(invalid & shapely.is_empty(shapes), say("invalid_geometry"), reasons)
    rows.report(invalid, say("geometry_repaired"), reasons)

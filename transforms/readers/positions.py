"""Positions and shapes: settled in JGD2011 degrees, and checked."""

import numpy as np
import shapely
from shapely import GeometryType

from transforms.frames import Booleans, Floats
from transforms.readers.datums import (
    JGD2011,
    TOKYO,
    area_of_use,
    check_crs,
    is_geographic,
    is_world_datum,
    to_jgd2011,
    x_is_north,
)
from transforms.readers.files import Block, Note, Objects, Opened, Refusal
from transforms.readers.rows import Rows

_TYPES = {
    "point": (GeometryType.POINT,),
    "line": (GeometryType.LINESTRING, GeometryType.MULTILINESTRING),
    "polygon": (GeometryType.POLYGON, GeometryType.MULTIPOLYGON),
}
_JOINED = {"line": shapely.multilinestrings, "polygon": shapely.multipolygons}
_GLOBE = (-180, -90, 180, 90)
_JAPAN = (122, 20, 154, 46)


def settle_crs(opened: Opened, block: Block, stated: str | None) -> None:
    """Give the block its coordinate system. `stated` is the setting `crs`, for files that carry none."""
    if block.form.geometry is None or block.form.medium == "xml" or not block.places:
        return
    if block.crs is None and _is_in_degrees(opened, block):
        block.crs = stated if stated and is_geographic(stated) else JGD2011
    block.crs = block.crs or stated
    if block.crs is None:
        message = 'The file names no coordinate system: set one for this source in study.toml, as in crs = "EPSG:6677".'
        raise Refusal("missing_crs", message)
    check_crs(block.crs)
    if block.shapes is not None and len(opened.blocks) > 1 and block is opened.blocks[0]:
        layers = ", ".join(other.places[0].rpartition(", ")[0] for other in opened.blocks if other.places)
        message = "Several layers fit this source and all were read: if one does not belong, export without it."
        opened.notes.append(Note(None, "warning", "several_layers", layers, message))


def _is_in_degrees(opened: Opened, block: Block) -> bool:
    if block.shapes is None:
        return {"lon", "lat"} <= block.cells.keys()
    # GeoJSON is in degrees by definition, yet tools write plane coordinates into it.
    sizes = np.abs(shapely.get_coordinates(block.shapes))
    return opened.format == "GeoJSON" and bool((sizes <= 180).sum() >= sizes.size / 2)


def locate_points(rows: Rows) -> None:
    """Settle `lon` and `lat` from those cells and `datum`, or from `x` and `y`."""
    values, cells = rows.values, rows.cells
    points = np.column_stack([values["lon"], values["lat"]])
    systems = np.repeat(np.array([block.crs or JGD2011 for block in rows.blocks], object), rows.counts)
    plane = np.repeat([not {"lon", "lat"} <= block.cells.keys() for block in rows.blocks], rows.counts)
    systems[~plane & (values["datum"] == "tokyo")] = TOKYO
    systems[~plane & (values["datum"] == "jgd")] = JGD2011
    for crs in set(systems[plane]):
        here = plane & (systems == crs)
        points[here] = np.column_stack([values[axis][here] for axis in ("yx" if x_is_north(crs) else "xy")])
    values["logged_east"], values["logged_north"] = points.T.copy()
    shown = [cells[name] for name in ("lon", "lat", "x", "y") if name in cells]
    missing = np.isnan(points).any(axis=1) | np.where(plane, (points == 0).all(axis=1), (points == 0).any(axis=1))
    rows.report(missing, "rejected", "missing_position", "The position is blank or zero: fill it in.", *shown)
    for crs in sorted(set(systems[plane])):
        conflict = plane & (systems == crs) & (values["datum"] == ("tokyo" if is_world_datum(crs) else "jgd"))
        message = "The row's datum is not that of the setting `crs`, which moves it by 450 m: correct one of them."
        rows.report(conflict, "rejected", "datum_conflict", message, *shown)
    owners = np.flatnonzero(rows.kept)
    points[owners] = _convert(rows, points[owners], owners, systems, shown)
    if rows.form.medium == "xml":
        message = (
            "The log names no datum, so JGD2011 was taken: on the Tokyo datum it lies 450 m off, so fill in 測地系."
        )
        rows.report(np.equal(values["datum"], np.array(None)), "assumed", "datum_assumed", message)
    values["lon"], values["lat"] = points.T


def locate_shapes(rows: Rows) -> None:
    """Settle `geometry`: flat, valid, not empty, and of the form's kind. Points also give `lon` and `lat`."""
    kind = rows.form.geometry
    with np.errstate(invalid="ignore"):
        shapes = np.concatenate([shapely.force_2d(block.shapes) for block in rows.blocks])
    missing = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    rows.report(missing, "rejected", "missing_geometry", "The feature has no shape that can be read: draw it again.")
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    at_zero = ~missing & ~_rows_with(rows, owners, (points != 0).any(axis=1))
    rows.report(at_zero, "rejected", "missing_position", "The position is zero: fill it in.")
    systems = np.repeat(np.array([block.crs or JGD2011 for block in rows.blocks], object), rows.counts)
    degrees = _convert(rows, points, owners, systems, [])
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
        rows.report(wrong, "rejected", "wrong_geometry", f"The feature is not a {kind}: draw it as one.", found)
    shapes[~rows.kept] = None
    _repair(rows, shapes)
    rows.values["geometry"] = shapes
    if kind == "point":
        rows.values["lon"], rows.values["lat"] = shapely.get_x(shapes), shapely.get_y(shapes)


def _convert(rows: Rows, points: Floats, owners: np.ndarray, systems: Objects, shown: list[Objects]) -> Floats:
    """Points of (east, north) in degrees. `owners` gives each point's row, and `systems` each row's system."""
    degrees = points.copy()
    for crs in sorted(set(systems)):
        here = (systems == crs)[owners]
        given, own = points[here], owners[here]
        placed = degrees[here] = to_jgd2011(given, crs)
        if is_geographic(crs):
            swapped = _rows_with(rows, own, _within(given[:, ::-1], _JAPAN))
            message = "Longitude and latitude are swapped: give longitude first, as x."
            rows.report(swapped, "rejected", "out_of_range", message, *shown)
        else:
            like_degrees = _within(given, _JAPAN) | _within(given[:, ::-1], _JAPAN)
            message = "The coordinates look like degrees, but their system is in metres: correct the system."
            in_degrees = (systems == crs) & ~_rows_with(rows, own, ~like_degrees)
            rows.report(in_degrees, "rejected", "degrees_as_metres", message, *shown)
        message = "The position is no longitude and latitude: check the coordinate system and the order of the axes."
        rows.report(_rows_with(rows, own, ~_within(placed, _GLOBE)), "rejected", "out_of_range", message, *shown)
        outside = ~_within(placed, area_of_use(crs))
        message = (
            "The position lies outside the area of its coordinate system, and is kept as it is: "
            "check the zone, the unit, and that X and Y are not swapped."
        )
        rows.report(_rows_with(rows, own, outside), "warning", "outside_crs_area", message, *shown)
    return degrees


def _within(points: Floats, box: tuple[float, float, float, float]) -> Booleans:
    return np.asarray(((points >= box[:2]) & (points <= box[2:])).all(axis=1))


def _rows_with(rows: Rows, owners: np.ndarray, points_that: Booleans) -> Booleans:
    return np.bincount(owners[points_that], minlength=len(rows.kept)) > 0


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
    message = "The shape has no length or area: draw it again."
    rows.report(invalid & shapely.is_empty(shapes), "rejected", "invalid_geometry", message, reasons)
    rows.report(invalid, "warning", "geometry_repaired", "The shape was invalid and was repaired: check it.", reasons)

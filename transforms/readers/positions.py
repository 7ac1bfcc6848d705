"""Positions and shapes: settled in JGD2011 degrees, and checked."""

from functools import partial

import numpy as np
import shapely
from shapely import GeometryType

from transforms.readers.datums import JGD2011, TOKYO, check_crs, is_geographic, to_jgd2011, x_is_north
from transforms.readers.files import Block, Objects, Opened, Refusal
from transforms.readers.rows import Rows

_TYPES = {
    "point": (GeometryType.POINT,),
    "line": (GeometryType.LINESTRING, GeometryType.MULTILINESTRING),
    "polygon": (GeometryType.POLYGON, GeometryType.MULTIPOLYGON),
}
_OFF_THE_GLOBE = "The position is no longitude and latitude: check the coordinate system and the order of the axes."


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
    for crs in set(systems[rows.kept]):
        here = rows.kept & (systems == crs)
        points[here] = to_jgd2011(points[here], crs)
    rows.report(~(np.abs(points) <= (180, 90)).all(axis=1), "rejected", "out_of_range", _OFF_THE_GLOBE, *shown)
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
        shapes = np.concatenate([_in_degrees(block) for block in rows.blocks])
    missing = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    rows.report(missing, "rejected", "missing_geometry", "The feature has no shape that can be read: draw it again.")
    coordinates, owners = shapely.get_coordinates(shapes, return_index=True)
    off = np.isin(np.arange(len(shapes)), owners[~(np.abs(coordinates) <= (180, 90)).all(axis=1)])
    rows.report(off, "rejected", "out_of_range", _OFF_THE_GLOBE)
    wrapped = np.isin(shapely.get_type_id(shapes), (GeometryType.MULTIPOINT, GeometryType.GEOMETRYCOLLECTION))
    alone = wrapped & (shapely.get_num_geometries(shapes) == 1)
    shapes[alone] = shapely.get_geometry(shapes[alone], 0)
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


def _in_degrees(block: Block) -> Objects:
    return shapely.transform(shapely.force_2d(block.shapes), partial(to_jgd2011, crs=block.crs or JGD2011))


def _repair(rows: Rows, shapes: Objects) -> None:
    invalid = rows.kept & ~shapely.is_valid(shapes)
    reasons = np.full(len(shapes), "", object)
    reasons[invalid] = shapely.is_valid_reason(shapes[invalid])
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    message = "The shape has no length or area: draw it again."
    rows.report(invalid & shapely.is_empty(shapes), "rejected", "invalid_geometry", message, reasons)
    rows.report(invalid, "warning", "geometry_repaired", "The shape was invalid and was repaired: check it.", reasons)

"""Positions: settled in JGD2011 degrees, and checked."""

import numpy as np

from transforms.base.frames import Booleans, Floats
from transforms.geo.datums import (
    JGD2011,
    TOKYO,
    area_of_use,
    is_geographic,
    is_tokyo_datum,
    is_world_datum,
    on_outlying_island,
    to_jgd2011,
    x_is_north,
)
from transforms.messages.message import say
from transforms.readers.files.opened import Objects
from transforms.readers.rows.local_grids import report_local_grids
from transforms.readers.rows.parsing import Rows

_GLOBE = (-180, -90, 180, 90)
_JAPAN = (122, 20, 154, 46)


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
    rows.report(missing, say("missing_position"), *shown)
    for crs in sorted(set(systems[plane])):
        conflict = plane & (systems == crs) & (values["datum"] == ("tokyo" if is_world_datum(crs) else "jgd"))
        rows.report(conflict, say("datum_conflict"), *shown)
    owners = np.flatnonzero(rows.kept)
    points[owners] = in_degrees(rows, points[owners], owners, systems, shown)
    if rows.form.medium == "xml":
        rows.report(np.equal(values["datum"], np.array(None)), say("datum_assumed"))
    values["lon"], values["lat"] = points.T


def in_degrees(rows: Rows, points: Floats, owners: np.ndarray, systems: Objects, shown: list[Objects]) -> Floats:
    """Points of (east, north) in degrees. `owners` gives each point's row, and `systems` each row's system."""
    degrees = points.copy()
    for crs in sorted(set(systems)):
        here = (systems == crs)[owners]
        given, own = points[here], owners[here]
        placed = degrees[here] = to_jgd2011(given, crs)
        if is_geographic(crs):
            swapped = rows_with(rows, own, _within(given[:, ::-1], _JAPAN))
            rows.report(swapped, say("out_of_range.swapped"), *shown)
        else:
            like_degrees = _within(given, _JAPAN) | _within(given[:, ::-1], _JAPAN)
            mistaken = (systems == crs) & ~rows_with(rows, own, ~like_degrees)
            rows.report(mistaken, say("degrees_as_metres"), *shown)
        rows.report(rows_with(rows, own, ~_within(placed, _GLOBE)), say("out_of_range.position"), *shown)
        if is_geographic(crs) and rows.form.medium != "xml":
            abroad = ~_within(given, _JAPAN) & ~_within(given[:, ::-1], _JAPAN) & given.any(axis=1)
            report_local_grids(rows, given, own, abroad, shown)
        outside = ~_within(placed, area_of_use(crs))
        rows.report(rows_with(rows, own, outside), say("outside_crs_area"), *shown)
        if is_tokyo_datum(crs):
            outlying = rows_with(rows, own, on_outlying_island(placed))
            rows.report(outlying, say("tokyo_datum_island"), *shown)
    return degrees


def _within(points: Floats, box: tuple[float, float, float, float]) -> Booleans:
    return np.asarray(((points >= box[:2]) & (points <= box[2:])).all(axis=1))


def rows_with(rows: Rows, owners: np.ndarray, points_that: Booleans) -> Booleans:
    return np.bincount(owners[points_that], minlength=len(rows.kept)) > 0

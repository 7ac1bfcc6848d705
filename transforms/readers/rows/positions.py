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
from transforms.readers.files.opened import Objects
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
    rows.report(missing, "rejected", "missing_position", "The position is blank or zero: fill it in.", *shown)
    for crs in sorted(set(systems[plane])):
        conflict = plane & (systems == crs) & (values["datum"] == ("tokyo" if is_world_datum(crs) else "jgd"))
        message = "The row's datum is not that of the setting `crs`, which moves it by 450 m: correct one of them."
        rows.report(conflict, "rejected", "datum_conflict", message, *shown)
    owners = np.flatnonzero(rows.kept)
    points[owners] = in_degrees(rows, points[owners], owners, systems, shown)
    if rows.form.medium == "xml":
        message = (
            "The log names no datum, so JGD2011 was taken: on the Tokyo datum it lies 450 m off, so fill in 測地系."
        )
        rows.report(np.equal(values["datum"], np.array(None)), "assumed", "datum_assumed", message)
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
            message = "Longitude and latitude are swapped: give longitude first, as x."
            rows.report(swapped, "rejected", "out_of_range", message, *shown)
        else:
            like_degrees = _within(given, _JAPAN) | _within(given[:, ::-1], _JAPAN)
            message = "The coordinates look like degrees, but their system is in metres: correct the system."
            mistaken = (systems == crs) & ~rows_with(rows, own, ~like_degrees)
            rows.report(mistaken, "rejected", "degrees_as_metres", message, *shown)
        message = "The position is no longitude and latitude: check the coordinate system and the order of the axes."
        rows.report(rows_with(rows, own, ~_within(placed, _GLOBE)), "rejected", "out_of_range", message, *shown)
        outside = ~_within(placed, area_of_use(crs))
        message = (
            "The position lies outside the area of its coordinate system, and is kept as it is: "
            "check the zone, the unit, and that X and Y are not swapped."
        )
        rows.report(rows_with(rows, own, outside), "warning", "outside_crs_area", message, *shown)
        if is_tokyo_datum(crs):
            message = (
                "The position is on the Tokyo datum and on an outlying island, where its conversion is 10 to 650 m "
                "off: convert it with GSI's TKY2JGD, and give it in JGD2011."
            )
            outlying = rows_with(rows, own, on_outlying_island(placed))
            rows.report(outlying, "warning", "tokyo_datum_island", message, *shown)
    return degrees


def _within(points: Floats, box: tuple[float, float, float, float]) -> Booleans:
    return np.asarray(((points >= box[:2]) & (points <= box[2:])).all(axis=1))


def rows_with(rows: Rows, owners: np.ndarray, points_that: Booleans) -> Booleans:
    return np.bincount(owners[points_that], minlength=len(rows.kept)) > 0

"""Positions and lines for a map in the page: whole metres in the study's CRS."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from ekijo.report.release import Release, columns


def places(release: Release, frame: pd.DataFrame) -> dict[str, list[int | None]]:
    """None where a row has no position."""
    placed = frame[["lon", "lat"]].dropna()
    metres = pd.DataFrame(_in_metres(release, placed.to_numpy(float)).round(), placed.index, ["x", "y"])
    return columns(metres.astype("Int64").reindex(frame.index), ("x", "y"))


def paths(release: Release, lines: Any, most_vertices: int) -> dict[str, list[int]]:
    """Of simple lines in degrees."""
    lines = shapely.transform(np.asarray(lines, dtype=object), lambda degrees: _in_metres(release, degrees))
    return paths_in_metres(lines, most_vertices)


def paths_in_metres(lines: np.ndarray, most_vertices: int) -> dict[str, list[int]]:
    """Simple lines, coarsened towards `most_vertices`. `Ekijo.paths` unpacks them.

    Each vertex is sent as the step from the one before, which compresses well.
    """
    for tolerance_m in (1, 4, 16, 64, 256):
        lines = shapely.simplify(lines, tolerance_m, preserve_topology=False)
        if shapely.get_num_coordinates(lines).sum() <= most_vertices:
            break
    dx, dy = np.diff(shapely.get_coordinates(lines).round().astype(int), axis=0, prepend=0).T
    return {"dx": dx.tolist(), "dy": dy.tolist(), "sizes": shapely.get_num_coordinates(lines).tolist()}


def geometries(frame: pd.DataFrame) -> np.ndarray:
    return shapely.from_wkb(np.array([bytes(shape) for shape in frame["geometry"]], dtype=object))


def _in_metres(release: Release, degrees: np.ndarray) -> np.ndarray:
    if not len(degrees):  # an empty study has no CRS
        return degrees
    transformer = Transformer.from_crs("EPSG:6668", release.info["crs"], always_xy=True)
    return np.column_stack(transformer.transform(*degrees.T.tolist()))

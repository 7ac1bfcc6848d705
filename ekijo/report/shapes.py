"""Positions and lines for a map in the page: whole pixels of a web map at zoom 19, about 0.24 m each in Japan.

x runs east and y south, as on a screen and in the base maps' tiles.
"""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from ekijo.report.release import columns

_WORLD_PX = 256 * 2**19


def on_web_map(degrees: np.ndarray) -> np.ndarray:
    """Web Mercator, of rows of longitude and latitude."""
    lon, lat = np.radians(degrees.reshape(-1, 2)).T
    return _WORLD_PX * (0.5 + np.column_stack([lon, -np.arcsinh(np.tan(lat))]) / (2 * np.pi))


def places(frame: pd.DataFrame) -> dict[str, list[int | None]]:
    """None where a row has no position."""
    placed = frame[["lon", "lat"]].dropna()
    pixels = pd.DataFrame(on_web_map(placed.to_numpy(float)).round(), placed.index, ["x", "y"])
    return columns(pixels.astype("Int64").reindex(frame.index), ("x", "y"))


def paths(lines: Any, most_vertices: int) -> dict[str, list[int]]:
    """Of simple lines in degrees, coarsened towards `most_vertices`. `Ekijo.paths` unpacks them.

    Each vertex is sent as the step from the one before, which compresses well.
    """
    lines = shapely.transform(np.asarray(lines, dtype=object), on_web_map)
    for tolerance_px in (1, 4, 16, 64, 256, 1024):
        lines = shapely.simplify(lines, tolerance_px, preserve_topology=False)
        if shapely.get_num_coordinates(lines).sum() <= most_vertices:
            break
    dx, dy = np.diff(shapely.get_coordinates(lines).round().astype(int), axis=0, prepend=0).T
    return {"dx": dx.tolist(), "dy": dy.tolist(), "sizes": shapely.get_num_coordinates(lines).tolist()}


def geometries(frame: pd.DataFrame) -> np.ndarray:
    return shapely.from_wkb(np.array([bytes(shape) for shape in frame["geometry"]], dtype=object))

"""Contour lines of `ground_grid`."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import shapely
from contourpy import contour_generator
from scipy.ndimage import map_coordinates

from transforms.base.frames import Floats

LEVELS = {
    "pl": (1, 5, 10, 15, 20, 30, 40, 60),
    "water_table_m": (0.5, 1, 1.5, 2, 3, 5, 10),
    "h1_m": (1, 2, 3, 5, 10, 15),
    "h2_m": (1, 2, 3, 5, 10, 15),
}
TILE_NODES = 256


def contour_lines(grid: pd.DataFrame, quantity: str, levels: Sequence[float] | None = None) -> pd.DataFrame:
    """A row for each line: `scenario`, `quantity`, `level`, and `geometry` in longitude and latitude."""
    rows = []
    for scenario, nodes in grid[grid[quantity].notna()].groupby("scenario", sort=False):
        pieces: dict[float, list[shapely.LineString]] = {level: [] for level in levels or LEVELS[quantity]}
        for values, lon, lat in _tiles(nodes, quantity):
            generator = contour_generator(z=np.ma.masked_invalid(values), corner_mask=False)
            for level, found in pieces.items():
                found += [_on_map(np.asarray(line), lon, lat) for line in generator.lines(level)]
        for level, found in pieces.items():
            lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(found)))
            rows += [(scenario, quantity, float(level), line) for line in lines]
    return pd.DataFrame(rows, columns=["scenario", "quantity", "level", "geometry"]).astype({"level": float})


def _tiles(nodes: pd.DataFrame, quantity: str) -> Iterator[Floats]:
    """Values, longitudes and latitudes as rasters that share their edges. The whole grid is mostly empty country."""
    index = nodes[["north_index", "east_index"]].to_numpy(np.int64)
    cells = nodes[[quantity, "lon", "lat"]].to_numpy(float)
    copies = [
        pd.DataFrame((index - step) // TILE_NODES).assign(node=np.arange(len(index)))
        for step in ((0, 0), (0, 1), (1, 0), (1, 1))
    ]
    for corner, members in pd.concat(copies).drop_duplicates().groupby([0, 1])["node"]:
        north, east = (index[members] - np.array(corner) * TILE_NODES).T
        tile = np.full((3, TILE_NODES + 1, TILE_NODES + 1), np.nan)
        tile[:, north, east] = cells[members].T
        tile[1:] = np.nan_to_num(tile[1:])  # lines keep to whole cells, so these get no weight
        yield tile


def _on_map(line: Floats, lon: Floats, lat: Floats) -> shapely.LineString:
    degrees = [map_coordinates(raster, line.T[::-1], order=1, mode="nearest") for raster in (lon, lat)]
    return shapely.LineString(np.column_stack(degrees).round(7))

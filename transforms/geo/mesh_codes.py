"""JIS X 0410 meshes. Cells are counted north from the equator and east from 100° E."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from transforms.base.frames import Floats, Integers

FINEST_M = 250
_ROWS_IN_DEGREE, _COLUMNS_IN_DEGREE, _FIRST_LON = 480, 320, 100


def cell_indices(lon: ArrayLike, lat: ArrayLike, mesh_m: int) -> tuple[Integers, Integers]:
    """North and east. A point on an edge belongs to the cell north or east of it, whatever round-off says."""
    north = np.floor(np.round(np.asarray(lat, float) * _ROWS_IN_DEGREE, 8))
    east = np.floor(np.round((np.asarray(lon, float) - _FIRST_LON) * _COLUMNS_IN_DEGREE, 8))
    return north.astype(np.int64) // (mesh_m // FINEST_M), east.astype(np.int64) // (mesh_m // FINEST_M)


def mesh_codes(north: Integers, east: Integers, mesh_m: int) -> Integers:
    """Of 10 digits for 250 m, and 9 for 500 m."""
    y, x = north * (mesh_m // FINEST_M), east * (mesh_m // FINEST_M)
    code = y // 320 * 100 + x // 320
    for digit in (y // 40 % 8, x // 40 % 8, y // 4 % 10, x // 4 % 10, 1 + 2 * (y // 2 % 2) + x // 2 % 2):
        code = 10 * code + digit
    return 10 * code + 1 + 2 * (y % 2) + x % 2 if mesh_m == FINEST_M else code


def has_code(north: Integers, east: Integers, mesh_m: int) -> np.ndarray:
    """Two digits hold latitudes from 6⅔° to 66⅔° N, and longitudes from 100° E."""
    y, x = north * (mesh_m // FINEST_M) // 320, east * (mesh_m // FINEST_M) // 320
    return (y >= 10) & (y < 100) & (x >= 0) & (x < 80)


def cell_bounds(north: Integers, east: Integers, mesh_m: int) -> tuple[Floats, Floats, Floats, Floats]:
    """West, south, east and north, in degrees."""
    rows, columns = (count * FINEST_M / mesh_m for count in (_ROWS_IN_DEGREE, _COLUMNS_IN_DEGREE))
    return _FIRST_LON + east / columns, north / rows, _FIRST_LON + (east + 1) / columns, (north + 1) / rows


def rows_holding(lon: ArrayLike, lat: ArrayLike, listed_codes: Integers) -> Integers:
    """For each point the position of the finest listed cell, of 250 m, 500 m or 1 km, that holds it; or -1."""
    indices = cell_indices(lon, lat, FINEST_M)
    codes, listed = mesh_codes(*indices, FINEST_M), pd.Index(listed_codes)
    found = [listed.get_indexer(codes // divisor) for divisor in (1, 10, 100)]
    return np.where(has_code(*indices, FINEST_M), np.select([rows >= 0 for rows in found], found, -1), -1)

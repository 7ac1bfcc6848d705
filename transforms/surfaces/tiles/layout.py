"""The plane in strips from south to north, and each strip in tiles. A new boring moves no edge, and may add one."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from transforms.base.frames import Booleans, Floats, Integers, Tables
from transforms.geo.coordinates import to_metres

MOST_IN_A_STRIP, MOST_IN_A_TILE = 32_768, 4096
NARROWEST_M = 1500.0  # no power of two, as the patches' widths are: fewer of them then lie across an edge
STEPS = 2**20  # of that width along each axis, with the CRS's origin in the middle
EDGES = ["west_m", "south_m", "east_m", "north_m"]


def lay_out_tiles(borings_m: Floats) -> pd.DataFrame:
    """A row for each `tile`, in rising order. A `strip` has the number of its first tile."""
    east, north = np.clip(np.floor(borings_m / NARROWEST_M) + STEPS // 2, 0, STEPS - 1).astype(np.int64).T
    rows = []
    for west_step, east_step in _ranges(east, MOST_IN_A_STRIP):
        for south_step, north_step in _ranges(north[(east >= west_step) & (east < east_step)], MOST_IN_A_TILE):
            edges_m = (_edge_m(step) for step in (west_step, south_step, east_step, north_step))
            rows.append((west_step * STEPS + south_step, west_step * STEPS, *edges_m))
    return pd.DataFrame(rows, columns=["tile", "strip", *EDGES])


def inside(edges_m: Floats, east_m: Floats, north_m: Floats, margin_m: Floats | float = 0.0) -> Booleans:
    """With no margin, every point is inside one tile."""
    west, south, east, north = edges_m
    between = (east_m >= west - margin_m) & (east_m < east + margin_m)
    return between & (north_m >= south - margin_m) & (north_m < north + margin_m)


def deal(rows: pd.DataFrame, tiles: pd.DataFrame, wanted: list[Integers]) -> pd.DataFrame:
    """For each tile, the rows that it wants, under its number."""
    numbers = tiles["tile"].to_numpy(np.int64).repeat([len(own) for own in wanted])
    return rows.take(np.concatenate(wanted)).assign(tile=numbers).reset_index(drop=True)


def deal_segments(road_segments: pd.DataFrame, tiles: pd.DataFrame, crs: str) -> Tables:
    """The stage. A segment that the CRS cannot place is in no tile."""
    east_m, north_m = to_metres(road_segments["lon"], road_segments["lat"], crs).T.copy()
    segments = road_segments[["segment_id", "lon", "lat", "district"]].assign(east_m=east_m, north_m=north_m)
    is_placed = np.isfinite(east_m) & np.isfinite(north_m)
    wanted = [np.flatnonzero(is_placed & inside(edges_m, east_m, north_m)) for edges_m in tiles[EDGES].to_numpy()]
    return {"tile_segments": deal(segments, tiles, wanted)}


def _ranges(steps: Integers, most: int) -> Iterator[tuple[int, int]]:
    return pairwise([0, *_cuts(steps, 0, STEPS, most), STEPS])


def _cuts(steps: Integers, first: int, end: int, most: int) -> list[int]:
    """Halves a range for as long as it holds too many."""
    if len(steps) <= most or end - first == 1:
        return []
    middle = (first + end) // 2
    lower, upper = steps[steps < middle], steps[steps >= middle]
    own = [middle] if len(lower) and len(upper) else []
    return [*_cuts(lower, first, middle, most), *own, *_cuts(upper, middle, end, most)]


def _edge_m(step: int) -> float:
    return {0: -np.inf, STEPS: np.inf}.get(step, (step - STEPS // 2) * NARROWEST_M)

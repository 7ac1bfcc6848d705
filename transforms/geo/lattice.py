"""The nodes of the grid: multiples of the spacing in the study's CRS, and only near borings."""

import math

import numpy as np
from scipy.spatial import KDTree

from transforms.base.frames import Floats, Integers

MOST_NODES_TRIED = 20_000_000
BLOCKS_IN_REACH = 2


def affordable_spacing_m(borings_m: Floats, cell_m: float, reach_m: float) -> float:
    """`cell_m`, doubled for as long as the grid would not fit in memory."""
    while True:
        corners, side = _blocks(borings_m, cell_m, reach_m)
        if len(corners) * side**2 <= MOST_NODES_TRIED or cell_m > reach_m:
            return cell_m
        cell_m *= 2


def nodes_within_reach(borings_m: Floats, cell_m: float, reach_m: float) -> Integers:
    """Rows of (east index, north index), sorted."""
    corners, side = _blocks(borings_m, cell_m, reach_m)
    nodes = (corners[:, None] + _square(np.arange(side))).reshape(-1, 2)
    distance_m, _ = search_tree(borings_m).query(nodes * cell_m, distance_upper_bound=reach_m + 1, workers=-1)
    nodes = nodes[distance_m <= reach_m]
    return nodes[np.lexsort(nodes.T[::-1])]


def search_tree(points_m: Floats) -> KDTree:
    # Midpoint splits of uncompacted cells stay quick when the points lie along roads and the queries beside them.
    return KDTree(points_m, leafsize=32, balanced_tree=False, compact_nodes=False)


def _blocks(borings_m: Floats, cell_m: float, reach_m: float) -> tuple[Integers, int]:
    """The first node of each square block that a boring may reach, and the nodes along a block's side."""
    side = math.ceil(reach_m / cell_m / BLOCKS_IN_REACH)
    held = _distinct(np.floor(borings_m / (side * cell_m)).astype(np.int64))
    around = _square(np.arange(-BLOCKS_IN_REACH, BLOCKS_IN_REACH + 1))
    return _distinct((held[:, None] + around).reshape(-1, 2)) * side, side


def _square(steps: Integers) -> Integers:
    return np.column_stack([np.repeat(steps, len(steps)), np.tile(steps, len(steps))])


def _distinct(pairs: Integers) -> Integers:
    pairs = pairs.take(np.argsort(pairs[:, 0] + (pairs[:, 1] << 32)), axis=0)
    is_new = np.ones(len(pairs), bool)
    is_new[1:] = (pairs[1:] != pairs[:-1]).any(axis=1)
    return pairs[is_new]

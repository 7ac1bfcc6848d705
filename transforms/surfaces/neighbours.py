"""Which points belong together: borings at one spot, and borings of one area."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay

from transforms.base.frames import Floats, Integers
from transforms.geo.lattice import search_tree


def chained_groups(points_m: Floats, *links_m: float) -> list[Integers]:
    """For each length, the groups joined by steps no longer, numbered from 0: largest first, then west to east."""
    if not len(points_m):
        return [np.zeros(0, np.int64) for _ in links_m]
    from_west = np.argsort(points_m[:, 0] + 1j * points_m[:, 1])
    groupings = []
    for link_m in links_m:
        group = _chained(points_m, link_m)
        _, westmost, sizes = np.unique(group[from_west], return_index=True, return_counts=True)
        groupings.append(np.argsort(np.lexsort((westmost, -sizes)))[group])
    return groupings


def _chained(points_m: Floats, link_m: float) -> Integers:
    """One point stands for each cell, whose points are all linked. The rest matter only where groups come close."""
    side_m = link_m / 2
    column, row = np.floor(points_m / side_m).T
    _, first, cell = np.unique(column + 1j * row, return_index=True, return_inverse=True)
    pairs = search_tree(points_m[first]).query_pairs(link_m + 3 * side_m, output_type="ndarray").T
    links = _short(points_m[first], pairs, link_m)
    group = _components(links, len(first))
    in_doubt = np.zeros(len(first), bool)
    is_crowded = np.bincount(cell) > 1
    in_doubt[pairs[:, (group[pairs[0]] != group[pairs[1]]) & is_crowded[pairs].any(axis=0)]] = True
    if len(some := np.flatnonzero(in_doubt[cell])):
        found = _short(points_m[some], np.array(_candidate_links(points_m[some], link_m)), link_m)
        group = _components(group[cell[some[found]]], group.max() + 1)[group]
    return group[cell]


def _short(points_m: Floats, pairs: Integers, link_m: float) -> Integers:
    return pairs[:, np.hypot(*(points_m.take(pairs[0], axis=0) - points_m.take(pairs[1], axis=0)).T) <= link_m]


def _components(links: Integers, count: int) -> Integers:
    graph = coo_array((np.ones(links.shape[1]), tuple(links)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def _candidate_links(points_m: Floats, link_m: float) -> tuple[Integers, Integers]:
    """A triangulation holds the shortest chain between any two points, in edges that grow only linearly in number."""
    centred = points_m - points_m.mean(axis=0)
    # Far corners let one point, or points in a line, be triangulated too.
    corners = 3 * (np.abs(centred).max() + link_m) * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    mesh = Delaunay(np.vstack([centred, corners]))
    start = np.concatenate([mesh.simplices.ravel(), mesh.coplanar[:, 0]])
    end = np.concatenate([np.roll(mesh.simplices, 1, axis=1).ravel(), mesh.coplanar[:, 2]])
    real = np.maximum(start, end) < len(points_m)
    return start[real], end[real]


def members_of(group: Integers, groups: int) -> list[Integers]:
    """For each group, the positions that belong to it, in order."""
    order = np.argsort(group, kind="stable")
    bounds = np.searchsorted(group[order], np.arange(groups + 1))
    return [order[bounds[number] : bounds[number + 1]] for number in range(groups)]

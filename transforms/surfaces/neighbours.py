"""Which points belong together: borings at one spot, and borings of one area."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay

from transforms.base.frames import Floats, Integers


def chained_groups(points_m: Floats, *links_m: float) -> list[Integers]:
    """For each length, the groups joined by steps no longer, numbered from 0: largest first, then west to east."""
    if not len(points_m):
        return [np.zeros(0, np.int64) for _ in links_m]
    distinct, place = np.unique(points_m, axis=0, return_inverse=True)
    start, end = _candidate_links(distinct, max(links_m))
    length_m = np.hypot(*(distinct[start] - distinct[end]).T)
    groupings = []
    for link_m in links_m:
        short = length_m <= link_m
        links = coo_array((np.ones(short.sum()), (start[short], end[short])), shape=(len(distinct),) * 2)
        group = connected_components(links, directed=False)[1][place]
        groupings.append(np.argsort(np.argsort(-np.bincount(group), kind="stable"))[group])
    return groupings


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

"""Inverse distance weighting (IDW), against which each surface's error is set."""

import numpy as np
from scipy.spatial import KDTree

from transforms.base.frames import Floats, Integers
from transforms.geo.lattice import search_tree
from transforms.surfaces.spline.spots import Spots

NEIGHBOURS = 12


def inverse_distance_left_out(spots: Spots) -> Floats:
    distance_m, nearest = nearest_others(search_tree(spots.points_m), spots.points_m)
    weight = spots.counts[nearest] / distance_m**2
    seen = spots.under(spots.pga_gal, nearest) if spots.curves else (means[nearest] for means in spots.means)
    return np.array([(weight * values).sum(axis=1) for values in seen]) / weight.sum(axis=1)


def nearest_others(tree: KDTree, spots_m: Floats) -> tuple[Floats, Integers]:
    """The distances and numbers of those that IDW takes for some of the tree's spots."""
    return tree.query(spots_m, range(2, min(NEIGHBOURS + 1, tree.n) + 1))  # the nearest is the spot itself


def others_within_m(tree: KDTree) -> Floats:
    """For each spot, a distance within which its `nearest_others` lie, far cheaper to find than they are.

    It is that of the farthest of so many before it in the tree's own order, or after it.
    """
    places = tree.data[tree.indices, 0] + 1j * tree.data[tree.indices, 1]
    before_m, after_m, within_m = np.zeros((3, tree.n))
    for step in range(1, NEIGHBOURS + 1):
        apart_m = np.abs(places - np.roll(places, step))
        before_m, after_m = np.maximum(before_m, apart_m), np.maximum(after_m, np.roll(apart_m, -step))
    within_m[tree.indices] = np.minimum(before_m, after_m)
    return within_m

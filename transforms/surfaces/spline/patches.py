"""Overlapping square patches, which bound the size of each system and blend into one surface without seams."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from transforms.base.frames import Floats, Integers
from transforms.geo.lattice import search_tree

PATCH_SPOTS = 128
# In half-widths from a square's centre: its say fades from CORE to RIM, and it is fitted to every spot within WINDOW.
CORE, RIM, WINDOW = 0.75, 1.25, 1.5
QUARTERS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])


class Patch(NamedTuple):
    centre_m: Floats
    half_width_m: float
    spots: Integers

    def say(self, points_m: Floats) -> Floats:
        """The patch's weight in the blend: 1 in its core, falling with no kink to 0 at its rim."""
        inside = np.clip((RIM - np.abs(points_m - self.centre_m) / self.half_width_m) / (RIM - CORE), 0, 1)
        eased = inside * inside * (3 - 2 * inside)
        return eased[:, 0] * eased[:, 1]


def cover(spots_m: Floats, reach_m: float, spot_width_m: float) -> list[Patch]:
    """Patches over all that lies within reach of a boring, none of which is over `spot_width_m` from its spot.

    They are quarters of quarters of the CRS's quadrants, so a new spot moves none and divides only those around it.
    """
    if len(spots_m) <= PATCH_SPOTS:
        low, high = spots_m.min(axis=0), spots_m.max(axis=0)
        return [Patch((low + high) / 2, float((high - low).max() / 2 + reach_m), np.arange(len(spots_m)))]
    tree, patches = search_tree(spots_m), []
    half_width_m = 2 ** np.ceil(np.log2(np.abs(spots_m).max() + 8 * (np.ptp(spots_m, axis=0).max() + reach_m)))
    centres_m = QUARTERS * half_width_m
    while len(centres_m):
        nearest_m = tree.query(centres_m, p=np.inf)[0]
        centres_m = centres_m[nearest_m <= RIM * half_width_m + reach_m + spot_width_m]
        distance_m, nearest = tree.query(centres_m, PATCH_SPOTS + 1, p=np.inf, workers=-1)
        is_small = distance_m[:, -1] > WINDOW * half_width_m
        members = np.sort(nearest[is_small, :-1])
        patches += [Patch(centre, half_width_m, own) for centre, own in zip(centres_m[is_small], members, strict=True)]
        half_width_m /= 2
        centres_m = (centres_m[~is_small, None] + QUARTERS * half_width_m).reshape(-1, 2)
    return patches


def patches_at(centres_m: Floats, half_widths_m: Floats, spots_m: Floats) -> list[Patch]:
    """Some of the patches that `cover` laid out, from any of its spots that include theirs."""
    members = np.sort(search_tree(spots_m).query(centres_m, PATCH_SPOTS, p=np.inf)[1])
    return [Patch(*one) for one in zip(centres_m, half_widths_m.tolist(), members, strict=True)]


def within_rims(patches: list[Patch], points_m: Floats) -> Iterator[Integers]:
    """For each patch, the points in which it has a say."""
    from_west = np.argsort(points_m[:, 0], kind="stable")
    east_m, north_m = points_m.take(from_west, axis=0).T.copy()
    for (centre_east_m, centre_north_m), half_width_m, _ in patches:
        rim_m = RIM * half_width_m
        column = slice(*np.searchsorted(east_m, [centre_east_m - rim_m, centre_east_m + rim_m]))
        yield from_west[column][np.abs(north_m[column] - centre_north_m) < rim_m]

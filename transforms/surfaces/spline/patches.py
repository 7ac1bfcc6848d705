"""Overlapping square patches, which bound the size of each system and blend into one surface without seams."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from transforms.base.frames import Floats, Integers

PATCH_SPOTS = 128
# In half-widths from a square's centre: its say fades from CORE to RIM, and it is fitted to every spot within WINDOW.
CORE, RIM, WINDOW = 0.75, 1.25, 1.5
QUARTERS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])


@dataclass(frozen=True)
class Patch:
    centre_m: Floats
    half_width_m: float
    spots: Integers
    targets: Integers

    def say(self, points_m: Floats) -> Floats:
        """The patch's weight in the blend: 1 in its core, falling with no kink to 0 at its rim."""
        inside = np.clip((RIM - np.abs(points_m - self.centre_m) / self.half_width_m) / (RIM - CORE), 0, 1)
        eased = inside * inside * (3 - 2 * inside)
        return eased[:, 0] * eased[:, 1]


def cover(spots_m: Floats, targets_m: Floats, reach_m: float) -> list[Patch]:
    """Patches over the spots and over the targets, all within reach of a spot. Targets never move a patch."""
    low, high = spots_m.min(axis=0), spots_m.max(axis=0)
    centre, half_width = (low + high) / 2, float((high - low).max() / 2 + reach_m)
    if len(spots_m) <= PATCH_SPOTS:
        return [Patch(centre, half_width, np.arange(len(spots_m)), np.arange(len(targets_m)))]
    tree = KDTree(spots_m)
    east, north = targets_m.T.copy()

    def divide(centre: Floats, half_width: float, targets: Integers) -> Iterator[Patch]:
        distance, nearest = tree.query(centre, PATCH_SPOTS + 1, p=np.inf)
        rim = RIM * half_width
        targets = targets[(np.abs(east[targets] - centre[0]) < rim) & (np.abs(north[targets] - centre[1]) < rim)]
        if distance[0] >= rim and not len(targets):
            return
        if distance[-1] > WINDOW * half_width:
            yield Patch(centre, half_width, np.sort(nearest[:-1]), targets)
            return
        for quarter in QUARTERS:
            yield from divide(centre + quarter * half_width / 2, half_width / 2, targets)

    return list(divide(centre, half_width, np.arange(len(targets_m))))

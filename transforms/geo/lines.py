"""Linear referencing on whole arrays of lines, in metres."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from transforms.base.frames import Floats, Integers
from transforms.geo.nearness import MILLIMETRE_M, Shapes

# Lines that meet at a wider angle cross; they do not run along each other.
ALONG_DEGREES = 20.0


class Edges(NamedTuple):
    """The straight pieces between the vertices of some lines, in order."""

    line: Integers
    start: Floats
    end: Floats
    length_m: Floats
    from_m: Floats
    """Distance along the line to the edge's start."""

    def boxes(self, margin_m: float = 0.0) -> Shapes:
        """Bounding boxes, for finding neighbours."""
        low, high = np.minimum(self.start, self.end) - margin_m, np.maximum(self.start, self.end) + margin_m
        return shapely.box(*low.T, *high.T)

    def distance_m(self, points: Floats) -> Floats:
        """From each edge to its own point."""
        along_m = ((points - self.start) * (self.end - self.start)).sum(axis=1) / self.length_m
        return np.hypot(*(points - _point_on(self, self.from_m + along_m)).T)

    def take(self, positions: Integers) -> "Edges":
        return Edges._make(field[positions] for field in self)


def edges_of(lines_m: Shapes) -> Edges:
    points, line = shapely.get_coordinates(lines_m, return_index=True)
    length_m = np.hypot(*np.diff(points, axis=0).T)
    first = np.flatnonzero((line[:-1] == line[1:]) & (length_m > 0))
    # Summed line by line, so that one line's round-off does not depend on the others.
    to_m = pd.Series(length_m[first]).groupby(line[first]).cumsum().to_numpy()
    return Edges(line[first], points[first], points[first + 1], length_m[first], to_m - length_m[first])


def count_within(counts: Integers) -> tuple[Integers, Integers]:
    """For counts [2, 3]: the owners [0, 0, 1, 1, 1] and the numbers [0, 1, 0, 1, 2]."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def search_within(group: Integers, sorted_m: Floats, wanted_group: Integers, wanted_m: Floats) -> Integers:
    """Where each (group, distance) would be inserted, after its equals. Complex numbers sort as such pairs do."""
    return np.searchsorted(group + 1j * sorted_m, wanted_group + 1j * wanted_m, side="right")


def stretches(lines_m: Shapes, line: Integers, from_m: Floats, to_m: Floats) -> Shapes:
    """The stretch of `lines_m[line]` between two distances along it."""
    edges = edges_of(lines_m)
    # The margin keeps a cut that falls on a vertex from repeating that vertex.
    margin_m = np.minimum(MILLIMETRE_M / 2, (to_m - from_m) / 4)
    first = search_within(edges.line, edges.from_m, line, from_m + margin_m) - 1
    last = search_within(edges.line, edges.from_m, line, to_m - margin_m) - 1
    counts = last - first + 2
    stretch, number = count_within(counts)
    points = edges.start[np.minimum(first[stretch] + number, last[stretch])]
    points[number == 0] = _point_on(edges.take(first), from_m)
    points[number == counts[stretch] - 1] = _point_on(edges.take(last), to_m)
    return lines_from(points, stretch)


def lines_from(points: Floats, line: Integers) -> Shapes:
    return shapely.linestrings(points, indices=line) if len(points) else np.empty(0, object)


def _point_on(edges: Edges, along_m: Floats) -> Floats:
    share = np.clip((along_m - edges.from_m) / edges.length_m, 0, 1)
    return edges.start + share[:, None] * (edges.end - edges.start)


def side_by_side(edges: Edges, others: Edges) -> pd.DataFrame:
    """The stretch of each edge that its partner in `others` runs beside, in either direction.

    Indexed by the pair's position; pairs that cross or only touch are left out. `from_m` and `to_m` are along the
    edge's line, and `closest_m` and `widest_m` bound the distance between the two over that stretch.
    """
    east, north = ((edges.end - edges.start) / edges.length_m[:, None]).T
    ends = np.stack([others.start, others.end]) - edges.start
    along_m = ends[..., 0] * east + ends[..., 1] * north
    aside_m = ends[..., 1] * east - ends[..., 0] * north
    run_m, drift_m = along_m[1] - along_m[0], aside_m[1] - aside_m[0]
    shared_m = np.clip(np.sort(along_m, axis=0), 0, edges.length_m)
    parallel = np.abs(drift_m) <= np.tan(np.radians(ALONG_DEGREES)) * np.abs(run_m)
    pair = np.flatnonzero(parallel & (shared_m[1] - shared_m[0] > MILLIMETRE_M))
    apart_m = aside_m[0, pair] + (shared_m[:, pair] - along_m[0, pair]) * drift_m[pair] / run_m[pair]
    from_m, to_m = edges.from_m[pair] + shared_m[:, pair]
    closest_m = np.where(apart_m.prod(axis=0) < 0, 0, np.abs(apart_m).min(axis=0))
    widest_m = np.abs(apart_m).max(axis=0)
    return pd.DataFrame({"from_m": from_m, "to_m": to_m, "closest_m": closest_m, "widest_m": widest_m}, index=pair)

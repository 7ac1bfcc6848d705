"""A route's lines joined into unbroken parts, and the order in which chainage runs through them."""

import numpy as np
import pandas as pd
import shapely

from transforms.base.frames import Floats, Integers
from transforms.geo.lines import edges_of, lines_from
from transforms.geo.nearness import Shapes, pairs_within, to_millimetre


def route_parts(lines_m: Shapes, route: Integers, snap_m: float) -> tuple[Shapes, Integers]:
    """The parts and their routes, by route and then by chainage. The order of the lines makes no difference."""
    west_to_east = _by_position(lines_m, route)
    parts, route = _joined(lines_m[west_to_east], route[west_to_east], snap_m)
    west_to_east = _by_position(parts, route)
    parts, route = parts[west_to_east], route[west_to_east]

    starts, ends = _vertex(parts, 0), _vertex(parts, -1)
    order = np.arange(len(parts))
    _, firsts, counts = np.unique(route, return_index=True, return_counts=True)
    for first, count in zip(firsts[counts > 1], counts[counts > 1], strict=True):
        own = slice(first, first + count)
        order[own] = first + _travel_order(starts[own], ends[own])
    return parts[order], route


def _vertex(lines_m: Shapes, number: int) -> Floats:
    return to_millimetre(shapely.get_coordinates(shapely.get_point(lines_m, number)))


def _by_position(lines_m: Shapes, route: Integers) -> Integers:
    keys = (route, *_vertex(lines_m, 0).T, *_vertex(lines_m, -1).T, *_vertex(lines_m, 1).T)
    return np.lexsort(keys[::-1])


def _joined(lines_m: Shapes, route: Integers, snap_m: float) -> tuple[Shapes, Integers]:
    following = _following(lines_m, route, snap_m)
    heads = np.setdiff1d(np.arange(len(lines_m)), list(following.values()))
    head_of: dict[int, int] = {}
    # Lines that no head leads to form loops, each opened at its westernmost joint.
    for head in [*heads.tolist(), *following]:
        line = head
        while line >= 0 and line not in head_of:
            head_of[line] = head
            line = following.get(line, -1)

    part, first_line = pd.factorize(np.array(list(head_of.values()), int))
    points, line_of_point = shapely.get_coordinates(lines_m[list(head_of)], return_index=True)
    return lines_from(points, part[line_of_point]), route[first_line]


def _following(lines_m: Shapes, route: Integers, snap_m: float) -> dict[int, int]:
    """The line that carries on from the end of each. At a fork it is the one that turns least."""
    joints = pairs_within(shapely.get_point(lines_m, -1), shapely.get_point(lines_m, 0), snap_m)
    before, after = joints["shape"].to_numpy(), joints["other"].to_numpy()
    same_route = (before != after) & (route[before] == route[after])
    before, after = before[same_route], after[same_route]

    edges = edges_of(lines_m)
    heading = (edges.end - edges.start) / edges.length_m[:, None]
    arriving = heading[np.searchsorted(edges.line, before, side="right") - 1]
    leaving = heading[np.searchsorted(edges.line, after)]
    straightest_first = np.lexsort((after, before, -(arriving * leaving).sum(axis=1).round(6)))

    following: dict[int, int] = {}
    taken: set[int] = set()
    for line, candidate in zip(before[straightest_first].tolist(), after[straightest_first].tolist(), strict=True):
        if line not in following and candidate not in taken:
            following[line] = candidate
            taken.add(candidate)
    return dict(sorted(following.items()))


def _travel_order(starts_m: Floats, ends_m: Floats) -> Integers:
    """From the part that starts farthest back in the route's overall direction, always on to the nearest part."""
    direction = to_millimetre((ends_m - starts_m).sum(axis=0))
    order = [int(np.argmin(starts_m @ direction))]
    tips = np.concatenate([starts_m, ends_m]) @ np.array([1, 1j])
    count = len(starts_m)
    here = tips[order[0] + count]
    while len(order) < count:
        tips[[order[-1], order[-1] + count]] = np.inf
        nearest = int(np.argmin(np.abs(tips - here)))
        order.append(nearest % count)
        here = tips[(nearest + count) % (2 * count)]  # the other end of that part
    return np.array(order)

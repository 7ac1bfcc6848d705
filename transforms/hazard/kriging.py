"""Ordinary kriging over the nearest spots, for many targets at once."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from transforms.base.frames import Floats, Integers
from transforms.base.threads import in_threads
from transforms.geo.lattice import search_tree
from transforms.hazard.neighbourhoods import groups_alike, in_blocks, nearest_spots
from transforms.hazard.variogram import Variogram

NEIGHBOURS = 24
LEAST_NUGGET = 1e-8  # of the sill: keeps spots a hair apart from making a system singular
TARGETS_IN_A_BATCH = 16_384
ENTRIES_AT_ONCE = 600_000  # keeps the factors in the processor's cache

Places = NDArray[np.complex128]
"""East + i north, whose distances NumPy finds in one pass."""


def krige(
    points_m: Floats, values: Floats, targets_m: Floats, variogram: Variogram, neighbours: int = NEIGHBOURS
) -> tuple[Floats, Floats]:
    """The estimate at each target, and the standard deviation of a new observation there, nugget included.

    `values` is one column or several, which then share their weights; it may hold no NaN. The nugget is scatter between
    observations, so the estimate does not jump to a point's own value on top of it.
    """
    if not len(points_m) or not np.isfinite(values).all():
        raise ValueError("Kriging needs at least one point, and a finite value at each.")
    columns = values.reshape(len(points_m), -1).astype(float)
    spots_m, averaging = _merge_spots(points_m, np.lexsort((*columns.T, *points_m.T)))
    means, estimate = averaging @ columns, np.empty((len(targets_m), columns.shape[1]))

    def fill(batch: Integers, weights: csr_array) -> None:
        estimate[batch] = weights @ means

    sd = _in_batches(fill, spots_m, np.diff(averaging.indptr), targets_m, variogram, neighbours)
    return estimate.reshape(len(targets_m), *values.shape[1:]), sd


def krige_as_seen(
    points_m: Floats, seen: Callable[[Integers, Integers], Floats], targets_m: Floats, variogram: Variogram
) -> tuple[Floats, Floats]:
    """Like `krige`, where a point's value depends on the target: `seen(points, targets)` gives it, pair by pair."""
    spots_m, averaging = _merge_spots(points_m, np.lexsort(points_m.T))
    estimate = np.empty(len(targets_m))

    def fill(batch: Integers, weights: csr_array) -> None:
        pairs = (weights @ averaging).tocoo()
        estimate[batch] = np.bincount(pairs.row, pairs.data * seen(pairs.col, batch[pairs.row]))

    return estimate, _in_batches(fill, spots_m, np.diff(averaging.indptr), targets_m, variogram, NEIGHBOURS)


def _in_batches(
    fill: Callable[[Integers, csr_array], None],
    spots_m: Floats,
    counts: Integers,
    targets_m: Floats,
    variogram: Variogram,
    neighbours: int,
) -> Floats:
    """Hands `fill` each batch of targets with its weights, as (target, spot). Gives the standard deviations."""
    tree, size = search_tree(spots_m), min(neighbours, len(spots_m))
    sill, unit_m = variogram.sill or 1.0, variogram.range_m / 3
    nuggets, share = max(variogram.nugget / sill, LEAST_NUGGET) / counts, variogram.partial_sill / sill
    spots, targets = (_as_places((points_m - spots_m[0]) / unit_m) for points_m in (spots_m, targets_m))
    variance = np.empty(len(targets_m))

    def weigh(batch: Integers) -> None:
        near, weights = nearest_spots(tree, targets_m[batch], size), np.empty((len(batch), size))
        # Targets with the same neighbours, as most are away from the borings, share one factorisation.
        for groups in groups_alike(near):
            at_once = max(ENTRIES_AT_ONCE // (size * (size + len(groups))), 1)
            for some in np.array_split(groups, math.ceil(groups.shape[1] / at_once), axis=1):
                members, own = near.take(some[0], axis=0).T, batch[some]
                found, variance[own] = _weights(
                    np.vstack([spots.take(members), targets[own]]), nuggets.take(members), share
                )
                weights[some] = found.transpose(1, 2, 0)
        rows = np.arange(0, near.size + 1, size)
        fill(batch, csr_array((weights.ravel(), near.ravel(), rows), (len(near), len(spots_m))))

    if len(targets_m):
        list(
            in_threads(
                weigh, np.split(in_blocks(targets_m), range(TARGETS_IN_A_BATCH, len(targets), TARGETS_IN_A_BATCH))
            )
        )
    return np.sqrt(variogram.sill * np.maximum(variance, 0))


def _as_places(points: Floats) -> Places:
    return points[:, 0] + 1j * points[:, 1]


def _merge_spots(points_m: Floats, order: Integers) -> tuple[Floats, csr_array]:
    """Each distinct position, and the weights (spot, point) of its mean. `order` sorts the points by position."""
    points_m = points_m[order]
    starts = np.flatnonzero(np.append(True, (points_m[1:] != points_m[:-1]).any(axis=1)))
    counts = np.diff(starts, append=len(order))
    return points_m[starts], csr_array(((1 / counts).repeat(counts), order, np.append(starts, len(order))))


def _weights(places: Places, nuggets: Floats, share: float) -> tuple[Floats, Floats]:
    """Weights as (neighbour, target, system), and variances as (target, system), for a sill of 1.

    A system is a column of `places`: the neighbours, which have `nuggets`, and then their targets.
    Two places are correlated by `share` × exp(-distance).
    """
    size, log_share = len(nuggets), np.log(share) if share else -np.inf
    # Cholesky's factor L as (column, row, system), for all systems together: several times quicker than LAPACK on each.
    # Carried on through further rows, the targets' correlations and then ones, it turns each such b into L⁻¹ b.
    lower = np.empty((size, len(places) + 1, places.shape[1]))
    for j in range(size):
        column, apart = lower[j, j:], np.abs(places[j:] - places[j])
        np.exp(np.subtract(log_share, apart, out=apart), out=column[:-1])
        column[0] += nuggets[j]
        column[-1] = 1
        column -= np.einsum("kis,ks->is", lower[:j, j:], lower[:j, j])
        column *= 1 / np.sqrt(column[0])

    reach, ones = lower[:, size:-1], lower[:, -1]
    # What simple kriging leaves of a total weight of 1 goes to the neighbourhood's own mean.
    left = 1 - np.einsum("kts,ks->ts", reach, ones)
    to_mean = left / np.einsum("ks,ks->s", ones, ones)
    variance = 1 - np.einsum("kts,kts->ts", reach, reach) + left * to_mean
    weights = to_mean * ones[:, None]
    weights += reach
    for j in reversed(range(size)):  # solves Lᵀ x = weights in place
        weights[j] -= np.einsum("kts,ks->ts", weights[j + 1 :], lower[j, j + 1 : size])
        weights[j] /= lower[j, j]
    return weights, variance

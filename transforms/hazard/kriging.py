"""Ordinary kriging over the nearest spots, for many targets at once."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from threadpoolctl import threadpool_limits

from transforms.base.frames import Floats, Integers
from transforms.base.threads import in_threads
from transforms.geo.lattice import search_tree
from transforms.hazard.variogram import Variogram

NEIGHBOURS = 24
LEAST_NUGGET = 1e-8  # of the sill: keeps spots a hair apart from making a system singular
ENTRIES_IN_A_BATCH = 1_200_000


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

    def fill(batch: slice, weights: csr_array) -> None:
        estimate[batch] = weights @ means

    sd = _in_batches(fill, spots_m, np.diff(averaging.indptr), targets_m, variogram, neighbours)
    return estimate.reshape(len(targets_m), *values.shape[1:]), sd


def krige_as_seen(
    points_m: Floats, seen: Callable[[Integers, Integers], Floats], targets_m: Floats, variogram: Variogram
) -> tuple[Floats, Floats]:
    """Like `krige`, where a point's value depends on the target: `seen(points, targets)` gives it, pair by pair."""
    spots_m, averaging = _merge_spots(points_m, np.lexsort(points_m.T))
    estimate = np.empty(len(targets_m))

    def fill(batch: slice, weights: csr_array) -> None:
        pairs = (weights @ averaging).tocoo()
        estimate[batch] = np.bincount(pairs.row, pairs.data * seen(pairs.col, batch.start + pairs.row))

    return estimate, _in_batches(fill, spots_m, np.diff(averaging.indptr), targets_m, variogram, NEIGHBOURS)


def _in_batches(
    fill: Callable[[slice, csr_array], None],
    spots_m: Floats,
    counts: Integers,
    targets_m: Floats,
    variogram: Variogram,
    neighbours: int,
) -> Floats:
    """Hands `fill` each batch of targets with its weights, as (target, spot). Gives the standard deviations."""
    tree, ranks = search_tree(spots_m), range(1, min(neighbours, len(spots_m)) + 1)
    sd = np.empty(len(targets_m))
    east_m, north_m = np.ascontiguousarray(spots_m.T)

    def weigh(batch: slice) -> None:
        near = np.sort(tree.query(targets_m[batch], ranks)[1], axis=1)
        weights, sd[batch] = _weights(east_m, north_m, counts, near, targets_m[batch], variogram)
        rows = np.arange(0, near.size + 1, len(ranks))
        fill(batch, csr_array((weights.T.ravel(), near.ravel(), rows), (len(near), len(spots_m))))

    size = max(ENTRIES_IN_A_BATCH // len(ranks) ** 2, 1)
    with threadpool_limits(1, "blas"):
        list(in_threads(weigh, [slice(start, start + size) for start in range(0, len(targets_m), size)]))
    return sd


def _merge_spots(points_m: Floats, order: Integers) -> tuple[Floats, csr_array]:
    """Each distinct position, and the weights (spot, point) of its mean. `order` sorts the points by position."""
    points_m = points_m[order]
    starts = np.flatnonzero(np.append(True, (points_m[1:] != points_m[:-1]).any(axis=1)))
    counts = np.diff(starts, append=len(order))
    return points_m[starts], csr_array(((1 / counts).repeat(counts), order, np.append(starts, len(order))))


def _weights(
    east_m: Floats, north_m: Floats, counts: Integers, near: Integers, targets_m: Floats, variogram: Variogram
) -> tuple[Floats, Floats]:
    """Weights as (neighbour, target), and each target's standard deviation."""
    # Targets with the same neighbours, as most are away from the borings, share one factorisation.
    whole_rows = near.view(np.dtype((np.void, near.strides[0]))).ravel()
    _, firsts, system = np.unique(whole_rows, return_index=True, return_inverse=True)
    members, sill = np.ascontiguousarray(near[firsts].T), variogram.sill or 1.0
    nugget = max(variogram.nugget / sill, LEAST_NUGGET)

    def correlation(across_m: Floats, up_m: Floats) -> Floats:
        return variogram.partial_sill / sill * np.exp(np.sqrt(across_m**2 + up_m**2) * (-3 / variogram.range_m))

    # Cholesky's factor, a column at a time for all systems together: several times quicker than LAPACK on each.
    east, north = east_m[members], north_m[members]
    lower = np.empty((len(members), *members.shape))
    for j in range(len(members)):
        column = correlation(east[j:] - east[j], north[j:] - north[j])
        column[0] += nugget / counts[members[j]]
        column -= np.einsum("iks,ks->is", lower[j:, :j], lower[j, :j])
        lower[j:, j] = column / np.sqrt(column[0])

    rows = [lower[j, : j + 1].take(system, axis=1) for j in range(len(members))]
    ones = _forward([lower[j, : j + 1] for j in range(len(members))], np.ones(members.shape)).take(system, axis=1)
    reach = _forward(
        rows, correlation(east.take(system, axis=1) - targets_m[:, 0], north.take(system, axis=1) - targets_m[:, 1])
    )
    # What simple kriging leaves of a total weight of 1 goes to the neighbourhood's own mean.
    left = 1 - (reach * ones).sum(axis=0)
    to_mean = left / (ones**2).sum(axis=0)
    variance = variogram.sill * (1 - (reach**2).sum(axis=0) + left * to_mean)
    return _backward(rows, reach + to_mean * ones), np.sqrt(np.maximum(variance, 0))


def _forward(rows: list[Floats], right: Floats) -> Floats:
    """Solves L x = right in place, given the rows of L up to the diagonal."""
    for j, row in enumerate(rows):
        right[j] = (right[j] - np.einsum("ks,ks->s", row[:j], right[:j])) / row[j]
    return right


def _backward(rows: list[Floats], right: Floats) -> Floats:
    """Solves Lᵀ x = right in place."""
    for j, row in reversed(list(enumerate(rows))):
        right[j] /= row[j]
        right[:j] -= row[:j] * right[j]
    return right

"""The surfaces of one area: weights by cross-validation, patches blended, results held to the data's range."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy.spatial import KDTree

from transforms.batches import OnceEach, each_afresh
from transforms.frames import Floats, Integers
from transforms.surfaces.patches import Patch, cover
from transforms.surfaces.pieces import Piece, Spots, for_pieces
from transforms.surfaces.spline import factorise, green

TENSION_LENGTHS_M = (10.0, 50.0, 250.0)
SMOOTHINGS = np.array([0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0])
# Cross-validation on fewer spots than this chooses by chance, so they get the usual weights.
FEWEST_SPOTS_TO_CHOOSE = 10
USUAL_TENSION_LENGTH_M, USUAL_SMOOTHING = 50.0, 0.1
MOST_PATCHES_TO_CHOOSE = 100
IDW_NEIGHBOURS = 12
TARGETS_AT_ONCE = 256  # keeps the kernel in the processor's cache


@dataclass(frozen=True)
class Surface:
    values: Floats
    """At the targets."""
    tension_length_m: float
    smoothing: float
    cv_rmse: float
    idw_cv_rmse: float


def interpolate(
    borings_m: Floats,
    spot: Integers,
    observed: Floats,
    targets_m: Floats,
    reach_m: float,
    exact: bool,
    once_each: OnceEach = each_afresh,
) -> list[Surface]:
    """One surface for each row of `observed`, whose columns are the borings. Twins have the same `spot`."""
    _, first, spot, counts = np.unique(spot, return_index=True, return_inverse=True, return_counts=True)
    means = np.array([np.bincount(spot, row) / counts for row in observed])
    spots = Spots(borings_m[first], counts.astype(float), means, observed.min(axis=1), observed.max(axis=1))
    patches = cover(spots.points_m, targets_m, reach_m)
    weights = _choose_weights(spots, patches, exact, once_each)
    if len(first) == 1:
        values = np.repeat(means, len(targets_m), axis=1)
        left_out = idw_left_out = np.full_like(means, np.nan)
    else:
        values, left_out = _blend(spots, patches, weights, targets_m, once_each)
        idw_left_out = _inverse_distance_left_out(spots)

    def held(surfaces: Floats) -> Floats:
        return np.clip(surfaces, spots.low[:, None], spots.high[:, None])

    def rmse(predicted: Floats) -> list[float]:
        return [float(np.sqrt(np.mean(error**2))) for error in held(predicted).take(spot, axis=1) - observed]

    return [
        Surface(row, *chosen, error, idw_error)
        for row, chosen, error, idw_error in zip(held(values), weights, rmse(left_out), rmse(idw_left_out), strict=True)
    ]


def _choose_weights(spots: Spots, patches: list[Patch], exact: bool, once_each: OnceEach) -> list[tuple[float, float]]:
    """For each quantity, the tension length and smoothing that best predict each spot from the others."""
    if len(spots.counts) < FEWEST_SPOTS_TO_CHOOSE:
        return [(USUAL_TENSION_LENGTH_M, 0.0 if exact else USUAL_SMOOTHING)] * len(spots.means)
    smoothings = np.zeros(1) if exact else SMOOTHINGS
    voters = [patch for patch in patches if patch.say(spots.points_m[patch.spots]).any()]

    chosen = voters[:: -(-len(voters) // MOST_PATCHES_TO_CHOOSE)]
    pieces = [Piece(patch, spots.of(patch), np.empty((0, 2))) for patch in chosen]
    misfit = np.reshape(sum(for_pieces(_misfit, smoothings, pieces, once_each)), (len(spots.means), -1))
    best = (divmod(int(table.argmin()), len(smoothings)) for table in misfit)
    return [(TENSION_LENGTHS_M[tension], float(smoothings[step])) for tension, step in best]


def _blend(
    spots: Spots, patches: list[Patch], weights: list[tuple[float, float]], targets_m: Floats, once_each: OnceEach
) -> tuple[Floats, Floats]:
    """Each quantity at the targets, and at each spot with that spot left out."""
    pieces = [Piece(patch, spots.of(patch), targets_m[patch.targets]) for patch in patches]
    values, target_say = np.zeros((len(weights), len(targets_m))), np.zeros(len(targets_m))
    left_out, spot_say = np.zeros_like(spots.means), np.zeros(len(spots.counts))
    for patch, numbers in zip(patches, for_pieces(_solve, np.array(weights), pieces, once_each), strict=True):
        on_spots, on_targets = np.hsplit(numbers.reshape(1 + len(weights), -1), [len(patch.spots)])
        spot_say[patch.spots] += on_spots[0]
        left_out[:, patch.spots] += on_spots[0] * on_spots[1:]
        target_say[patch.targets] += on_targets[0]
        values[:, patch.targets] += on_targets[0] * on_targets[1:]
    return values / target_say, left_out / spot_say


def _misfit(smoothings: Floats, piece: Piece) -> Floats:
    patch, spots, _ = piece
    misfit = np.zeros((len(spots.means), len(TENSION_LENGTHS_M), len(smoothings)))
    votes = patch.say(spots.points_m) * spots.counts
    for tension, length_m in enumerate(TENSION_LENGTHS_M):
        spline = factorise(spots.points_m, spots.counts, length_m)
        for quantity, means in enumerate(spots.means):
            predicted = np.clip(spline.left_out(means, smoothings), spots.low[quantity], spots.high[quantity])
            misfit[quantity, tension] = votes @ (predicted - means[:, None]) ** 2
    return misfit


def _solve(weights: Floats, piece: Piece) -> Floats:
    """A column for each spot, then for each target. The first row is the patch's say, the others are the quantities."""
    patch, spots, near_m = piece
    spline_for = cache(partial(factorise, spots.points_m, spots.counts))
    fitted, predicted = [], []
    for means, (length_m, smoothing) in zip(spots.means, weights.tolist(), strict=True):
        spline = spline_for(length_m)
        predicted.append(spline.left_out(means, np.array([smoothing]))[:, 0])
        fitted.append((length_m, *spline.coefficients(means, smoothing)))
    say = patch.say(np.vstack([spots.points_m, near_m]))
    return np.vstack([say, np.hstack([predicted, _evaluate(fitted, spots.points_m, near_m)])])


def _evaluate(fitted: list[tuple[float, float, Floats]], spots_m: Floats, targets_m: Floats) -> Floats:
    values = np.empty((len(fitted), len(targets_m)))
    for start in range(0, len(targets_m), TARGETS_AT_ONCE):
        some = slice(start, start + TARGETS_AT_ONCE)
        kernels = {length_m: green(targets_m[some], spots_m, length_m) for length_m in {fit[0] for fit in fitted}}
        # One product for each quantity, so that its last digits do not depend on which others are fitted with it.
        for quantity, (length_m, constant, weights) in enumerate(fitted):
            values[quantity, some] = constant + kernels[length_m] @ weights
    return values


def _inverse_distance_left_out(spots: Spots) -> Floats:
    others = list(range(2, min(IDW_NEIGHBOURS + 1, len(spots.counts)) + 1))  # the nearest is the spot itself
    distance_m, nearest = KDTree(spots.points_m).query(spots.points_m, others)
    weight = spots.counts[nearest] / distance_m**2
    return np.array([(weight * means[nearest]).sum(axis=1) for means in spots.means]) / weight.sum(axis=1)

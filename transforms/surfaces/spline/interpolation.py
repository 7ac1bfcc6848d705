"""The surfaces of one area: weights by cross-validation, patches blended, results held to the data's range."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from transforms.base.batches import OnceEach, each_afresh
from transforms.base.frames import Floats, Integers
from transforms.surfaces.pga_curves import Curves
from transforms.surfaces.spline.bundles import Piece, Spots, for_pieces
from transforms.surfaces.spline.in_tension import Spline, factorise, green
from transforms.surfaces.spline.patches import Patch, cover

TENSION_LENGTHS_M = (10.0, 50.0, 250.0)
SMOOTHINGS = np.array([0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0])
# Cross-validation on fewer spots than this chooses by chance, so they get the usual weights.
FEWEST_SPOTS_TO_CHOOSE = 10
USUAL_TENSION_LENGTH_M, USUAL_SMOOTHING = 50.0, 0.1
MOST_PATCHES_TO_CHOOSE = 100
IDW_NEIGHBOURS = 12
TARGETS_AT_ONCE = 256  # keeps the kernel in the processor's cache
NO_PGA = np.empty(0)


@dataclass(frozen=True)
class Surface:
    values: Floats
    """At the targets."""
    tension_length_m: float
    smoothing: float
    left_out: Floats
    """At each boring, from the other spots; NaN where there is no other."""
    idw_left_out: Floats


class Shaking(NamedTuple):
    """Where it varies, each target and each left-out spot sees the borings' values under its own PGA."""

    curves: Curves
    borings_gal: Floats
    targets_gal: Floats

    def of(self, borings: Integers, targets: Integers) -> "Shaking":
        return Shaking(self.curves.of(borings), self.borings_gal[borings], self.targets_gal[targets])


class _Fit(NamedTuple):
    quantity: int
    spline: Spline
    tension_length_m: float
    smoothing: float


def interpolate(
    borings_m: Floats,
    spot: Integers,
    observed: Floats,
    targets_m: Floats,
    reach_m: float,
    exact: bool,
    once_each: OnceEach = each_afresh,
    *,
    shaking: Shaking | None = None,
    is_read: Sequence[bool] | None = None,
) -> list[Surface]:
    """One surface for each row of `observed`, whose columns are the borings. Twins have the same `spot`.

    A row that `is_read` marks as false is only cross-validated, and its values at the targets mean nothing.
    """
    _, first, spot, counts = np.unique(spot, return_index=True, return_inverse=True, return_counts=True)
    means = np.array([np.bincount(spot, row) / counts for row in observed])
    if shaking is None:
        spots = Spots(borings_m[first], counts, means, observed.min(axis=1), observed.max(axis=1), NO_PGA, None)
    else:  # the range depends on the PGA, so each patch finds its own
        unbounded, curves = np.full(len(means), np.inf), shaking.curves.of(np.argsort(spot, kind="stable"))
        spots = Spots(borings_m[first], counts, means, -unbounded, unbounded, shaking.borings_gal[first], curves)
    targets_gal = shaking.targets_gal if shaking else NO_PGA
    patches = cover(spots.points_m, targets_m, reach_m)
    weights = _choose_weights(spots, patches, exact, once_each)
    if len(first) == 1:
        values = spots.under(targets_gal)[:, :, 0] if shaking else np.repeat(means, len(targets_m), axis=1)
        left_out = idw_left_out = np.full_like(means, np.nan)
    else:
        choices = np.column_stack([weights, is_read or [True] * len(weights)])
        values, left_out = _blend(spots, patches, choices, targets_m, targets_gal, once_each)
        idw_left_out = _inverse_distance_left_out(spots)
    values, left_out, idw_left_out = (
        np.clip(rows, spots.low[:, None], spots.high[:, None]) for rows in (values, left_out, idw_left_out)
    )
    return [
        Surface(row, *chosen, own[spot], idw[spot])
        for row, chosen, own, idw in zip(values, weights, left_out, idw_left_out, strict=True)
    ]


def _choose_weights(spots: Spots, patches: list[Patch], exact: bool, once_each: OnceEach) -> list[tuple[float, float]]:
    """For each quantity, the tension length and smoothing that best predict each spot from the others."""
    usual = USUAL_TENSION_LENGTH_M, 0.0 if exact else USUAL_SMOOTHING
    if len(spots.counts) < FEWEST_SPOTS_TO_CHOOSE:
        return [usual] * len(spots.means)
    smoothings = np.zeros(1) if exact else SMOOTHINGS
    voters = [patch for patch in patches if patch.say(spots.points_m[patch.spots]).any()]

    chosen = voters[:: -(-len(voters) // MOST_PATCHES_TO_CHOOSE)]
    pieces = [Piece(patch, spots.of(patch), np.empty((0, 2)), NO_PGA) for patch in chosen]
    misfit = np.reshape(sum(for_pieces(_misfit, smoothings, pieces, once_each)), (len(spots.means), -1))
    pairs = [(length_m, float(smoothing)) for length_m in TENSION_LENGTHS_M for smoothing in smoothings]
    # Borings that are all alike, as under weak shaking, choose nothing for a place that is shaken harder.
    return [pairs[table.argmin()] if np.ptp(table) > 0 else usual for table in misfit]


def _blend(
    spots: Spots, patches: list[Patch], choices: Floats, targets_m: Floats, targets_gal: Floats, once_each: OnceEach
) -> tuple[Floats, Floats]:
    """Each quantity at the targets, and at each spot with that spot left out."""
    pieces = [
        Piece(patch, spots.of(patch), targets_m[patch.targets], targets_gal[patch.targets] if spots.curves else NO_PGA)
        for patch in patches
    ]
    values, target_say = np.zeros((len(choices), len(targets_m))), np.zeros(len(targets_m))
    left_out, spot_say = np.zeros_like(spots.means), np.zeros(len(spots.counts))
    for patch, numbers in zip(patches, for_pieces(_solve, choices, pieces, once_each), strict=True):
        on_spots, on_targets = np.hsplit(numbers.reshape(1 + len(choices), -1), [len(patch.spots)])
        spot_say[patch.spots] += on_spots[0]
        left_out[:, patch.spots] += on_spots[0] * on_spots[1:]
        target_say[patch.targets] += on_targets[0]
        values[:, patch.targets] += on_targets[0] * on_targets[1:]
    return values / target_say, left_out / spot_say


def _misfit(smoothings: Floats, piece: Piece) -> Floats:
    spots = piece.spots
    misfit = np.zeros((len(spots.means), len(TENSION_LENGTHS_M), len(smoothings)))
    votes = piece.patch.say(spots.points_m) * spots.counts
    splines = [factorise(spots.points_m, spots.counts.astype(float), length_m) for length_m in TENSION_LENGTHS_M]
    for quantity, (seen, low, high) in enumerate(spots.seen_from_each()):
        for tension, spline in enumerate(splines):
            predicted = np.clip(spline.left_out(seen, smoothings), low, high)
            misfit[quantity, tension] = votes @ (predicted - spots.means[quantity, :, None]) ** 2
    return misfit


def _solve(choices: Floats, piece: Piece) -> Floats:
    """A column for each spot, then for each target. The first row is the patch's say, the others are the quantities."""
    patch, spots, near_m, _ = piece
    spline_for = cache(partial(factorise, spots.points_m, spots.counts.astype(float)))
    fits, predicted = [], []
    for quantity, (seen, low, high) in enumerate(spots.seen_from_each()):
        length_m, smoothing, is_read = choices[quantity].tolist()
        left_out = spline_for(length_m).left_out(seen, np.array([smoothing]))
        predicted.append((np.clip(left_out, low, high) if spots.curves else left_out)[:, 0])
        if is_read:
            fits.append(_Fit(quantity, spline_for(length_m), length_m, smoothing))
    values = _evaluate_under_own_pga(fits, piece) if spots.curves else _evaluate(fits, spots, near_m)
    return np.vstack([patch.say(np.vstack([spots.points_m, near_m])), np.hstack([predicted, values])])


def _evaluate(fits: list[_Fit], spots: Spots, targets_m: Floats) -> Floats:
    values = np.zeros((len(spots.means), len(targets_m)))
    solved = [fit.spline.coefficients(spots.means[fit.quantity], fit.smoothing) for fit in fits]
    for start in range(0, len(targets_m), TARGETS_AT_ONCE):
        some = slice(start, start + TARGETS_AT_ONCE)
        kernel_for = cache(partial(green, targets_m[some], spots.points_m))
        # One product for each quantity, so that its last digits do not depend on which others are fitted with it.
        for fit, (constant, weights) in zip(fits, solved, strict=True):
            values[fit.quantity, some] = constant + kernel_for(fit.tension_length_m) @ weights
    return values


def _evaluate_under_own_pga(fits: list[_Fit], piece: Piece) -> Floats:
    """A spline for each distinct PGA, all from one factorisation."""
    _, spots, targets_m, targets_gal = piece
    values = np.zeros((len(spots.means), len(targets_m)))
    by_pga = np.argsort(targets_gal, kind="stable")
    for start in range(0, len(targets_m), TARGETS_AT_ONCE):
        some = by_pga[start : start + TARGETS_AT_ONCE]
        kernel_for = cache(partial(green, targets_m[some], spots.points_m))
        levels_gal, level = np.unique(targets_gal[some], return_inverse=True)
        means = spots.under(levels_gal)
        for fit in fits:
            seen = means[fit.quantity]
            constant, weights = fit.spline.coefficients(seen, fit.smoothing)
            surface = constant[level] + np.einsum("ts,ts->t", kernel_for(fit.tension_length_m), weights[level])
            values[fit.quantity, some] = np.clip(surface, seen.min(axis=1)[level], seen.max(axis=1)[level])
    return values


def _inverse_distance_left_out(spots: Spots) -> Floats:
    others = list(range(2, min(IDW_NEIGHBOURS + 1, len(spots.counts)) + 1))  # the nearest is the spot itself
    distance_m, nearest = KDTree(spots.points_m).query(spots.points_m, others)
    weight = spots.counts[nearest] / distance_m**2
    seen = spots.under(spots.pga_gal, nearest) if spots.curves else (means[nearest] for means in spots.means)
    return np.array([(weight * values).sum(axis=1) for values in seen]) / weight.sum(axis=1)

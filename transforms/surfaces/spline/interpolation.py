"""The surfaces of one area, or of a part of it: patches blended, and results held to the data's range."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from transforms.base.batches import OnceEach, each_afresh
from transforms.base.frames import Floats, Integers
from transforms.surfaces.spline.in_tension import Spline, System, green
from transforms.surfaces.spline.inverse_distance import inverse_distance_left_out
from transforms.surfaces.spline.patches import Patch, cover, within_rims
from transforms.surfaces.spline.spots import NO_PGA, TWINS_WITHIN_M, Spots, gather_spots
from transforms.surfaces.spline.weights import choose_weights

TARGETS_AT_ONCE = 256  # keeps the kernel in the processor's cache


@dataclass(frozen=True)
class Surface:
    values: Floats
    """At the targets."""
    tension_length_m: float
    smoothing: float
    left_out: Floats
    """At each boring, from the other spots; NaN where there is no other."""
    idw_left_out: Floats


class Plan(NamedTuple):
    """All that a part of an area must know of the whole."""

    patches: list[Patch]
    choices: Floats
    """For each quantity: the tension length, the smoothing, and the least and the greatest value."""


class _Fit(NamedTuple):
    quantity: int
    spline: Spline
    tension_length_m: float


def interpolate(
    borings_m: Floats, spot: Integers, observed: Floats, targets_m: Floats, reach_m: float, exact: bool
) -> list[Surface]:
    """A whole area under uniform shaking: one surface for each row of `observed`, whose columns are the borings."""
    spots, spot = gather_spots(borings_m, spot, observed)
    return read_surfaces(spots, spot, plan_surfaces(spots, reach_m, exact), targets_m, NO_PGA, [True] * len(observed))


def plan_surfaces(spots: Spots, reach_m: float, exact: bool, once_each: OnceEach = each_afresh) -> Plan:
    patches = cover(spots.points_m, reach_m, spots.counts.max() * TWINS_WITHIN_M)
    return Plan(patches, np.column_stack([choose_weights(spots, patches, exact, once_each), spots.low, spots.high]))


def read_surfaces(
    spots: Spots, spot: Integers, plan: Plan, targets_m: Floats, targets_gal: Floats, is_read: Sequence[bool]
) -> list[Surface]:
    """A quantity that `is_read` marks as false is only cross-validated: its values at the targets mean nothing."""
    if len(spots.counts) == 1:
        values = spots.under(targets_gal)[:, :, 0] if spots.curves else np.repeat(spots.means, len(targets_m), axis=1)
        left_out = idw_left_out = np.full_like(spots.means, np.nan)
    else:
        values, left_out = _blend(spots, plan, targets_m, targets_gal, is_read)
        idw_left_out = inverse_distance_left_out(spots)
    low, high = plan.choices[:, 2:3], plan.choices[:, 3:]
    values, left_out, idw_left_out = (np.clip(rows, low, high) for rows in (values, left_out, idw_left_out))
    return [
        Surface(row, length_m, smoothing, own[spot], idw[spot])
        for row, (length_m, smoothing, _, _), own, idw in zip(values, plan.choices, left_out, idw_left_out, strict=True)
    ]


def _blend(
    spots: Spots, plan: Plan, targets_m: Floats, targets_gal: Floats, is_read: Sequence[bool]
) -> tuple[Floats, Floats]:
    """Each quantity at the targets, and at each spot with that spot left out. NaN where no patch has a say."""
    values, target_say = np.zeros((len(is_read), len(targets_m))), np.zeros(len(targets_m))
    left_out, spot_say = np.zeros_like(spots.means), np.zeros(len(spots.counts))
    choices = plan.choices[:, :2].tolist()
    for patch, targets in zip(plan.patches, within_rims(plan.patches, targets_m), strict=True):
        own, near_m = spots.of(patch.spots), targets_m.take(targets, axis=0)
        on_spots, on_targets = np.split(patch.say(np.vstack([own.points_m, near_m])), [len(patch.spots)])
        if len(targets) or on_spots.any():
            fits, predicted = _solve(own, choices)
            read = [fit for fit in fits if is_read[fit.quantity]]
            found = (
                _evaluate_under_own_pga(read, own, near_m, targets_gal[targets])
                if spots.curves
                else _evaluate(read, own, near_m)
            )
            spot_say[patch.spots] += on_spots
            left_out[:, patch.spots] += on_spots * predicted
            target_say[targets] += on_targets
            values[:, targets] += on_targets * found
    with np.errstate(invalid="ignore"):
        return values / target_say, left_out / spot_say


def _solve(spots: Spots, choices: list[list[float]]) -> tuple[list[_Fit], Floats]:
    """Quantities with the same weights share one factorisation."""
    systems = {length_m: System(spots.points_m, spots.counts, length_m) for length_m in {pair[0] for pair in choices}}
    splines = {pair: systems[pair[0]].spline(pair[1]) for pair in set(map(tuple, choices))}
    fits = [_Fit(quantity, splines[tuple(pair)], pair[0]) for quantity, pair in enumerate(choices)]
    predicted = []
    for fit, (seen, low, high) in zip(fits, spots.seen_from_each(), strict=True):
        left_out = fit.spline.left_out(seen)
        predicted.append(np.clip(left_out, low[:, 0], high[:, 0]) if spots.curves else left_out)
    return fits, np.array(predicted)


def _evaluate(fits: list[_Fit], spots: Spots, targets_m: Floats) -> Floats:
    values = np.zeros((len(spots.means), len(targets_m)))
    solved = [fit.spline.coefficients(spots.means[fit.quantity]) for fit in fits]
    for start in range(0, len(targets_m), TARGETS_AT_ONCE):
        some = slice(start, start + TARGETS_AT_ONCE)
        kernel_for = cache(partial(green, targets_m[some], spots.points_m))
        # One product for each quantity, so that its last digits do not depend on which others are fitted with it.
        for fit, (constant, weights) in zip(fits, solved, strict=True):
            values[fit.quantity, some] = constant + kernel_for(fit.tension_length_m) @ weights
    return values


def _evaluate_under_own_pga(fits: list[_Fit], spots: Spots, targets_m: Floats, targets_gal: Floats) -> Floats:
    """A spline for each distinct PGA, all from one factorisation."""
    values = np.zeros((len(spots.means), len(targets_m)))
    by_pga = np.argsort(targets_gal, kind="stable")
    for start in range(0, len(targets_m), TARGETS_AT_ONCE):
        some = by_pga[start : start + TARGETS_AT_ONCE]
        kernel_for = cache(partial(green, targets_m[some], spots.points_m))
        levels_gal, level = np.unique(targets_gal[some], return_inverse=True)
        means = spots.under(levels_gal)
        for fit in fits:
            seen = means[fit.quantity]
            constant, weights = fit.spline.coefficients(seen)
            surface = constant[level] + np.einsum("ts,ts->t", kernel_for(fit.tension_length_m), weights[level])
            values[fit.quantity, some] = np.clip(surface, seen.min(axis=1)[level], seen.max(axis=1)[level])
    return values

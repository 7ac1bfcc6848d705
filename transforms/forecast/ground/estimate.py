"""The centre and the error of each quantity at any place, from the borings around it under the place's own PGA.

The four quantities share the kriging weights of √PL. The error's variance is the kriging variance, which grows with
the distance from borings. Its sill is the mean of two: that of all borings, and that which the neighbours show.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from transforms.base.frames import Floats, Integers
from transforms.base.threads import in_threads
from transforms.forecast.ground.borings import Borings
from transforms.geo.lattice import search_tree
from transforms.hazard.kriging import NEIGHBOURS
from transforms.hazard.variogram import Variogram, count_sites, fit_variogram

ASSUMED_SD = np.array([2.0, 0.15, 1.0, 1.7])
"""Of the quantities on their scales, where too few borings show it: about that of an alluvial plain at 300 gal."""
ASSUMED_SCATTER_GROWS_GAL = (50, 200)
LEAST_NUGGET = 0.05  # of the sill: no boring speaks for a whole segment
LEAST_KNOWN_WEIGHT = 0.5
LEAST_TELLING_SCATTER = 0.01  # of the sill: where one boring has all the weight, there is no scatter to go by
LEVELS_GAL = np.append(0, np.geomspace(20, 3000, 40))
BORINGS_AT_LARGE = 1000
TARGETS_IN_A_BATCH = 1000


class Estimate(NamedTuple):
    centre: Floats
    """As (quantity, place); `sd` likewise."""
    sd: Floats
    unit_variance: Floats
    """The kriging variance, as a share of the sill."""
    lower_bound_share: Floats
    """As (one of `BOUNDED`, place): the share of the weight that lies on borings with only a lower bound."""


@dataclass(frozen=True)
class Field:
    """What the borings of a scenario show as a whole."""

    borings: Borings
    shape: Variogram
    """With a sill of 1."""
    sill_per_variance: float

    def at_large(self, pga_gal: Floats) -> Estimate:
        """For places that no boring is near: the ground is that of any boring, about a mean that is itself in doubt."""
        centre, sill = self._mean_and_sill(pga_gal)
        unit_variance = np.full(len(pga_gal), 1 + 1 / count_sites(self.borings.points_m))
        share = self.borings.is_lower_bound.mean(axis=1, keepdims=True).repeat(len(pga_gal), axis=1)
        return Estimate(centre, np.sqrt(unit_variance * sill), unit_variance, share)

    def at(self, targets_m: Floats, pga_gal: Floats) -> Estimate:
        count = min(NEIGHBOURS, len(self.borings.points_m))
        near = search_tree(self.borings.points_m).query(targets_m, range(1, count + 1), workers=-1)[1]
        batches = [slice(at, at + TARGETS_IN_A_BATCH) for at in range(0, len(targets_m), TARGETS_IN_A_BATCH)]
        with threadpool_limits(1, "blas"):
            parts = list(in_threads(partial(self._from_neighbours, near, targets_m, pga_gal), batches))
        centre, local_sill, unit_variance, share = (np.concatenate(own, axis=-1) for own in zip(*parts, strict=True))
        sill = self._mean_and_sill(pga_gal)[1]
        # A handful of borings that agree do not show that the ground is even.
        local_sill = (
            np.fmax(local_sill, sill) if self.shape.fallback else np.where(np.isnan(local_sill), sill, local_sill)
        )
        return Estimate(centre, np.sqrt(unit_variance * (sill + local_sill) / 2), unit_variance, share)

    def _mean_and_sill(self, pga_gal: Floats) -> tuple[Floats, Floats]:
        mean, variance = _moments(self.borings, pga_gal)
        if not self.shape.fallback:
            return mean, variance * self.sill_per_variance
        shaking_gal = np.where(np.isnan(pga_gal), np.median(self.borings.pga_gal), pga_gal)
        share = np.interp(shaking_gal, ASSUMED_SCATTER_GROWS_GAL, (0, 1))
        return mean, np.maximum(variance, (ASSUMED_SD[:, None] * share) ** 2)

    def _from_neighbours(
        self, near: Integers, targets_m: Floats, pga_gal: Floats, batch: slice
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """As an `Estimate`, but with the sill that the neighbours' scatter shows in place of `sd`."""
        near = near[batch]
        offsets_m = self.borings.points_m[near] - targets_m[batch, None]
        weights, unit_variance, unit_scatter = kriging_weights(offsets_m, self.shape)
        pull = np.maximum(weights, 0)
        share = (pull * self.borings.is_lower_bound[:, near]).sum(axis=2) / pull.sum(axis=1)
        values = self.borings.under(near.ravel(), pga_gal[batch].repeat(near.shape[1])).reshape(-1, *near.shape)
        weights = np.where(np.isnan(values), 0, weights)
        known = weights.sum(axis=2, keepdims=True)
        weights, values = weights / np.where(known >= LEAST_KNOWN_WEIGHT, known, np.nan), np.nan_to_num(values)
        centre = (weights * values).sum(axis=2)
        scatter = np.maximum((weights * (values - centre[..., None]) ** 2).sum(axis=2), 0)
        local_sill = scatter / np.where(unit_scatter >= LEAST_TELLING_SCATTER, unit_scatter, np.nan)
        return centre, local_sill, unit_variance, share


def fit_field(borings: Borings, strongest_gal: float) -> Field:
    """Fitted under one PGA, the variogram shows the ground and not the shaking; under the strongest, the most of it."""
    everyone = np.arange(len(borings.points_m))
    root_pl = borings.under(everyone, np.full(len(everyone), strongest_gal))[0]
    fitted = fit_variogram(borings.points_m, root_pl, ASSUMED_SD[0])
    nugget = max(fitted.nugget / fitted.sill, LEAST_NUGGET)
    shape = replace(fitted, nugget=nugget, partial_sill=1 - nugget)
    return Field(borings, shape, 1.0 if fitted.fallback else fitted.sill / float(root_pl.var()))


def kriging_weights(offsets_m: Floats, shape: Variogram) -> tuple[Floats, Floats, Floats]:
    """Ordinary kriging's weights, its variance, and the weighted scatter of the neighbours that the variogram expects.

    They are given as (target, neighbour, east or north). The mesh map's kriging gives weighted sums only.
    """

    def covariance(east_m: Floats, north_m: Floats) -> Floats:
        return shape.partial_sill * np.exp(np.sqrt(east_m**2 + north_m**2) * (-3 / shape.range_m))

    east_m, north_m = np.moveaxis(offsets_m, 2, 0)
    between = covariance(east_m[:, None] - east_m[..., None], north_m[:, None] - north_m[..., None])
    between += shape.nugget * np.eye(east_m.shape[1])
    to_target = covariance(east_m, north_m)
    simple, ones = np.moveaxis(np.linalg.solve(between, np.stack([to_target, np.ones_like(to_target)], 2)), 2, 0)
    left = 1 - simple.sum(axis=1)
    to_mean = left / ones.sum(axis=1)
    weights = simple + to_mean[:, None] * ones
    unexplained = shape.sill - (weights * to_target).sum(axis=1)
    return weights, unexplained + to_mean, unexplained - to_mean


def _moments(borings: Borings, pga_gal: Floats) -> tuple[Floats, Floats]:
    """The mean and the variance over the borings, as (quantity, place), under each place's PGA."""
    moments = _over_borings(borings.as_judged)[..., None].repeat(len(pga_gal), axis=2)
    shaken = ~np.isnan(pga_gal)
    if borings.varying and shaken.any():
        count = len(borings.points_m)
        some = np.linspace(0, count - 1, min(count, BORINGS_AT_LARGE)).round().astype(np.int64)
        values = borings.under(np.tile(some, len(LEVELS_GAL)), LEVELS_GAL.repeat(len(some)))
        at_levels = _over_borings(values.reshape(-1, len(LEVELS_GAL), len(some)))
        moments[..., shaken] = [[np.interp(pga_gal[shaken], LEVELS_GAL, row) for row in rows] for rows in at_levels]
    return moments[0], moments[1]


def _over_borings(values: Floats) -> Floats:
    """Mean and variance along the last axis, of the values that are known."""
    known = np.ma.masked_invalid(values)
    return np.array([known.mean(axis=-1).filled(np.nan), known.var(axis=-1).filled(np.nan)])

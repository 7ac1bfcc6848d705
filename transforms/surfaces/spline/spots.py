"""Borings gathered by spot, with their values under any shaking."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from transforms.base.frames import Floats, Integers
from transforms.surfaces.pga_curves import Curves, runs

TWINS_WITHIN_M = 1.0
NO_PGA = np.empty(0)


class Shaking(NamedTuple):
    """Where it varies, each target and each left-out spot sees the borings' values under its own PGA."""

    curves: Curves
    borings_gal: Floats

    def of(self, borings: Integers) -> "Shaking":
        return Shaking(self.curves.of(borings), self.borings_gal[borings])


@dataclass(frozen=True)
class Spots:
    """Borings gathered by spot. `means`, `low` and `high` have one entry for each quantity."""

    points_m: Floats
    counts: Integers
    means: Floats
    low: Floats
    high: Floats
    pga_gal: Floats
    """Of each spot; empty where the shaking is uniform."""
    curves: Curves | None
    """Of the borings, spot after spot; None where the shaking is uniform."""

    @cached_property
    def _first_boring(self) -> Integers:
        return self.counts.cumsum() - self.counts

    def of(self, own: Integers) -> "Spots":
        some = replace(self, points_m=self.points_m[own], counts=self.counts[own], means=self.means.take(own, axis=1))
        if self.curves is None:
            return some
        borings = runs(self._first_boring[own], some.counts)
        return replace(some, pga_gal=self.pga_gal[own], curves=self.curves.of(borings))

    def under(self, pga_gal: Floats, spots: Integers | None = None) -> Floats:
        """The means as (quantity, PGA, spot): of every spot, or of a row of `spots` for each PGA."""
        assert self.curves is not None
        if spots is None:
            spots = np.tile(np.arange(len(self.counts)), (len(pga_gal), 1))
        counts = self.counts[spots.ravel()]
        borings = runs(self._first_boring[spots.ravel()], counts)
        values = self.curves.under(borings, pga_gal.repeat(spots.shape[1]).repeat(counts))
        if len(borings) > len(counts):
            values = np.add.reduceat(values, counts.cumsum() - counts, axis=1) / counts
        return values.reshape(len(values), *spots.shape)

    def seen_from_each(self) -> Iterator[tuple[Floats, Floats, Floats]]:
        """For each quantity: the values from which the spots predict each other, and the range to hold results to."""
        if self.curves is None:
            return zip(self.means, self.low, self.high, strict=True)
        levels_gal, level = np.unique(self.pga_gal, return_inverse=True)
        seen = self.under(levels_gal)[:, level]
        return zip(seen, seen.min(axis=2, keepdims=True), seen.max(axis=2, keepdims=True), strict=True)


def gather_spots(
    borings_m: Floats, spot: Integers, observed: Floats, shaking: Shaking | None = None
) -> tuple[Spots, Integers]:
    """The spots, and which is each boring's. `observed` has a row for each quantity. Twins have the same `spot`."""
    _, first, spot, counts = np.unique(spot, return_index=True, return_inverse=True, return_counts=True)
    means = np.array([np.bincount(spot, row) / counts for row in observed])
    if shaking is None:
        return Spots(borings_m[first], counts, means, observed.min(axis=1), observed.max(axis=1), NO_PGA, None), spot
    # The range depends on the PGA, so each patch finds its own.
    unbounded, curves = np.full(len(means), np.inf), shaking.curves.of(np.argsort(spot, kind="stable"))
    return Spots(borings_m[first], counts, means, -unbounded, unbounded, shaking.borings_gal[first], curves), spot

"""Work on patches, in bundles whose results a run keeps: a new boring then costs only the patches around it."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple
from zlib import crc32

import numpy as np
import pandas as pd

from transforms.base.batches import OnceEach
from transforms.base.frames import Floats, Integers, Tables
from transforms.surfaces.pga_curves import Curves, runs
from transforms.surfaces.spline.patches import Patch

MEAN_PATCHES_IN_BUNDLE = 16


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

    def of(self, patch: Patch) -> "Spots":
        own = patch.spots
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


class Piece(NamedTuple):
    """A patch with its own spots and targets."""

    patch: Patch
    spots: Spots
    targets_m: Floats
    targets_gal: Floats
    """Empty where the shaking is uniform."""


Work = Callable[[Floats, Piece], Floats]


def for_pieces(work: Work, choices: Floats, pieces: list[Piece], once_each: OnceEach) -> Iterator[Floats]:
    """`work(choices, piece)` for each piece, in order and flattened."""
    if len(pieces) == 1:  # a study may have thousands of small areas, each solved sooner than it could be looked up
        yield work(choices, pieces[0]).ravel()
        return
    bundles = {_digest(work, choices, bundle): bundle for bundle in _bundles(pieces)}
    for tables in once_each(partial(solve_bundle, work, choices), bundles):
        yield from np.split(tables["numbers"]["value"].to_numpy(), tables["sizes"]["size"].to_numpy(int).cumsum()[:-1])


def solve_bundle(work: Work, choices: Floats, bundle: list[Piece]) -> Tables:
    results = [work(choices, piece).ravel() for piece in bundle]
    return {
        "numbers": pd.DataFrame({"value": np.concatenate(results)}),
        "sizes": pd.DataFrame({"size": [len(result) for result in results]}),
    }


def _bundles(pieces: list[Piece]) -> list[list[Piece]]:
    """A patch's own place decides whether it starts a bundle, so that one patch more changes no other bundle."""
    bundles: list[list[Piece]] = []
    for piece in pieces:
        if not bundles or crc32(piece.patch.centre_m.tobytes()) % MEAN_PATCHES_IN_BUNDLE == 0:
            bundles.append([])
        bundles[-1].append(piece)
    return bundles


def _digest(work: Work, choices: Floats, bundle: list[Piece]) -> str:
    """Not of the numbers that the spots and targets have in the study, which every new boring shifts."""
    state = hashlib.sha256(f"{work.__name__}{choices.tolist()}".encode())
    for patch, spots, targets_m, targets_gal in bundle:
        state.update(f"{patch.centre_m.tolist()}{patch.half_width_m}{spots.means.shape}{len(targets_m)}".encode())
        given = spots.points_m, spots.counts, spots.means, spots.low, spots.high, spots.pga_gal, targets_m, targets_gal
        for numbers in (*given, *(vars(spots.curves).values() if spots.curves else ())):
            state.update(numbers.tobytes())
    return state.hexdigest()

"""Work on patches, in bundles whose results a run keeps: a new boring then costs only the patches around it."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple
from zlib import crc32

import numpy as np
import pandas as pd

from transforms.batches import OnceEach
from transforms.frames import Floats, Tables
from transforms.surfaces.patches import Patch

MEAN_PATCHES_IN_BUNDLE = 16


@dataclass(frozen=True)
class Spots:
    """Borings gathered by spot. `means`, `low` and `high` have one entry for each quantity."""

    points_m: Floats
    counts: Floats
    means: Floats
    low: Floats
    high: Floats

    def of(self, patch: Patch) -> "Spots":
        own = patch.spots
        return Spots(self.points_m[own], self.counts[own], self.means.take(own, axis=1), self.low, self.high)


class Piece(NamedTuple):
    """A patch with its own spots and targets."""

    patch: Patch
    spots: Spots
    targets_m: Floats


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
    for patch, spots, targets_m in bundle:
        state.update(f"{patch.centre_m.tolist()}{patch.half_width_m}{spots.means.shape}{len(targets_m)}".encode())
        for numbers in (*vars(spots).values(), targets_m):
            state.update(numbers.tobytes())
    return state.hexdigest()

"""The tension length and the smoothing of an area's surfaces, chosen by cross-validation on some of its patches."""

import hashlib
from collections.abc import Iterator
from functools import partial
from itertools import islice
from zlib import crc32

import numpy as np
import pandas as pd

from transforms.base.batches import OnceEach
from transforms.base.frames import Floats, Tables
from transforms.surfaces.spline.in_tension import System
from transforms.surfaces.spline.patches import Patch
from transforms.surfaces.spline.spots import Spots

TENSION_LENGTHS_M = (10.0, 50.0, 250.0)
SMOOTHINGS = np.array([0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0])
# Cross-validation on fewer spots than this chooses by chance, so they get the usual weights.
FEWEST_SPOTS_TO_CHOOSE = 10
USUAL_TENSION_LENGTH_M, USUAL_SMOOTHING = 50.0, 0.1
MOST_VOTERS = 100
BALLOTS = 8

Voter = tuple[Spots, Floats]
"""A patch's spots, and the weight of each one's misfit."""


def choose_weights(spots: Spots, patches: list[Patch], exact: bool, once_each: OnceEach) -> list[tuple[float, float]]:
    """For each quantity, the tension length and smoothing that best predict each spot from the others."""
    usual = USUAL_TENSION_LENGTH_M, 0.0 if exact else USUAL_SMOOTHING
    if len(spots.counts) < FEWEST_SPOTS_TO_CHOOSE:
        return [usual] * len(spots.means)
    smoothings = np.zeros(1) if exact else SMOOTHINGS
    ballots: dict[int, list[Voter]] = {}
    for lot, voter in islice(_voters(spots, patches), MOST_VOTERS):
        ballots.setdefault(lot % BALLOTS, []).append(voter)
    if len(patches) == 1:  # a study may have thousands of small areas, each solved sooner than it could be looked up
        misfit = _misfit(smoothings, *ballots.values())
    else:
        named = {_digest(smoothings, ballot): ballot for ballot in ballots.values()}
        counted = once_each(partial(count_ballot, smoothings), named)
        misfit = np.sum([tables["misfit"]["squares"].to_numpy() for tables in counted], axis=0)
    pairs = [(length_m, float(smoothing)) for length_m in TENSION_LENGTHS_M for smoothing in smoothings]
    # Borings that are all alike, as under weak shaking, choose nothing for a place that is shaken harder.
    return [pairs[table.argmin()] if np.ptp(table) > 0 else usual for table in misfit.reshape(len(spots.means), -1)]


def count_ballot(smoothings: Floats, ballot: list[Voter]) -> Tables:
    return {"misfit": pd.DataFrame({"squares": _misfit(smoothings, ballot).ravel()})}


def _voters(spots: Spots, patches: list[Patch]) -> Iterator[tuple[int, Voter]]:
    """In the order of their lots. A patch's own place is its lot, so one patch more displaces at most one voter."""
    for lot, number in sorted((crc32(patch.centre_m.tobytes()), number) for number, patch in enumerate(patches)):
        own = patches[number].spots
        if (votes := patches[number].say(spots.points_m[own]) * spots.counts[own]).any():
            yield lot, (spots.of(own), votes)


def _misfit(smoothings: Floats, ballot: list[Voter]) -> Floats:
    misfit = np.zeros((len(ballot[0][0].means), len(TENSION_LENGTHS_M), len(smoothings)))
    for spots, votes in ballot:
        spectra = [System(spots.points_m, spots.counts, length_m).spectrum() for length_m in TENSION_LENGTHS_M]
        for quantity, (seen, low, high) in enumerate(spots.seen_from_each()):
            for tension, spectrum in enumerate(spectra):
                predicted = np.clip(spectrum.left_out(seen, smoothings), low, high)
                misfit[quantity, tension] += votes @ (predicted - spots.means[quantity, :, None]) ** 2
    return misfit


def _digest(smoothings: Floats, ballot: list[Voter]) -> str:
    """Not of the numbers that the spots have in the study, which every new boring shifts."""
    state = hashlib.sha256(f"{smoothings.tolist()}".encode())
    for spots, votes in ballot:
        state.update(f"{spots.means.shape}".encode())
        given = spots.points_m, spots.counts, spots.means, spots.low, spots.high, spots.pga_gal, votes
        for numbers in (*given, *(vars(spots.curves).values() if spots.curves else ())):
            state.update(numbers.tobytes())
    return state.hexdigest()

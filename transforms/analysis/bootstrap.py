"""A Poisson bootstrap over stretches of road, for statistics that are functions of sums."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import stdtrit

from transforms.base.batches import OnceEach
from transforms.base.frames import Floats, Integers, Tables

Weights = NDArray[np.uint8]

DRAWS = 1000
MIN_STRETCHES = 5
_MOST_TAKEN = 20  # the chance of a greater weight is under 1e-20
_SEED = 20110311
_STRETCHES_AT_ONCE = 1024


def resampling_weights(stretches: int) -> Weights:
    """How often each stretch (row) is taken in each draw (column).

    The first rows are the same however many follow, so every group takes its own from the top of one matrix.
    """
    random = np.random.default_rng(_SEED)
    weights = np.empty((stretches, DRAWS), np.uint8)
    for start in range(0, stretches, _STRETCHES_AT_ONCE):
        rows = weights[start : start + _STRETCHES_AT_ONCE]
        rows[:] = random.poisson(1, rows.shape)
    return weights


def kept_weights(stretches: int, once_each: OnceEach) -> Weights:
    """The same, with some rows to spare, so that a survey that has grown a little finds them drawn already."""
    if stretches <= _STRETCHES_AT_ONCE:
        return resampling_weights(stretches)
    step = 1 << stretches.bit_length() - 3
    rows = -(-stretches // step) * step
    [kept] = once_each(_weights_as_table, {f"weights of {rows}": rows})
    return np.frombuffer(b"".join(kept["weights"]["draws"]), np.uint8).reshape(rows, DRAWS)


def _weights_as_table(stretches: int) -> Tables:
    return {"weights": pd.DataFrame({"draws": [row.tobytes() for row in resampling_weights(stretches)]})}


def stretch_starts(stretch: Integers) -> Integers:
    """The first row of each stretch, for `np.add.reduceat`."""
    return np.flatnonzero(np.diff(stretch, prepend=-1))


def resampled_totals(sums: Floats, weights: Weights) -> Floats:
    """Turns the last axis from one sum for each stretch into one total for each draw."""
    # Most rows repeat another, as where two factors are known on the same segments.
    rows = sums.reshape(-1, sums.shape[-1])
    number = pd.factorize(np.array([row.tobytes() for row in rows], object))[0]
    flat = rows[np.unique(number, return_index=True)[1]]
    # Single precision is twice as fast, and exact for whole numbers whose totals stay small.
    is_exact = (flat == flat.round()).all() and np.abs(flat).sum(axis=1).max() * _MOST_TAKEN < 2**24
    flat = flat.astype(np.float32 if is_exact else float)
    totals = np.zeros((len(flat), DRAWS))
    for start in range(0, flat.shape[1], _STRETCHES_AT_ONCE):
        part = flat[:, start : start + _STRETCHES_AT_ONCE]
        totals += part @ weights[start : start + part.shape[1]].astype(flat.dtype)
    return totals[number].reshape(*sums.shape[:-1], DRAWS)


def variance_of_draws(draws: Floats) -> Floats:
    """Along the last axis, without the draws in which the statistic does not exist."""
    exists = np.isfinite(draws)
    count = exists.sum(axis=-1)
    mean = draws.sum(axis=-1, where=exists) / count
    return np.asarray(((draws - mean[..., None]) ** 2).sum(axis=-1, where=exists) / count)


def critical_value(stretches: Integers) -> Floats:
    """Student's t for a 95% interval; NaN with too few stretches."""
    return np.where(stretches >= MIN_STRETCHES, stdtrit(stretches - 1, 0.975), np.nan)


def rounded_outwards(low: Floats, high: Floats) -> dict[str, Floats]:
    """The last bits of a matrix product differ between processors, and must not reach a release."""
    return {
        "ci_low": np.floor(np.round(low * 1e6, 6)) / 1e6 + 0.0,
        "ci_high": np.ceil(np.round(high * 1e6, 6)) / 1e6 + 0.0,
    }

"""Spearman's coefficient of each factor with each outcome, and its interval."""

import numpy as np
import pandas as pd

from transforms.analysis import bootstrap
from transforms.analysis.factors import ORDERED_FACTORS
from transforms.analysis.sample import OUTCOMES
from transforms.base.frames import Floats, Integers

MIN_SEGMENTS = 10


def correlate(sample: pd.DataFrame, weights: bootstrap.Weights) -> pd.DataFrame:
    """One row for each factor and outcome, over the segments of one group."""
    starts = bootstrap.stretch_starts(sample["stretch"].to_numpy())
    levels = {name: pd.factorize(sample[name].to_numpy(), sort=True)[0] + 1 for name in (*ORDERED_FACTORS, *OUTCOMES)}
    pairs = [(factor, outcome) for factor in ORDERED_FACTORS for outcome in OUTCOMES]
    sums = np.zeros((6, len(pairs), len(starts)))
    for row, (factor, outcome) in enumerate(pairs):
        if levels[factor].any():
            sums[:, row] = _stretch_sums(levels[factor], levels[outcome], starts)

    n, stretches = sums[0].sum(axis=-1), np.count_nonzero(sums[0], axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):  # a constant has no coefficient
        spearman = np.where(n >= MIN_SEGMENTS, _coefficient(sums.sum(axis=-1)), np.nan)
        resampled = bootstrap.variance_of_draws(_coefficient(bootstrap.resampled_totals(sums, weights)))
        centre = spearman * (n - 1) / n  # keeps Fisher's z finite at ±1
        z_variance = np.maximum(resampled / (1 - centre**2) ** 2, _variance_if_unrelated(sums))
        margin = bootstrap.critical_value(stretches) * np.sqrt(z_variance)
        low, high = np.tanh(np.arctanh(centre) - margin), np.tanh(np.arctanh(centre) + margin)
    interval = bootstrap.rounded_outwards(np.minimum(low, spearman), np.maximum(high, spearman))
    factors, outcomes = zip(*pairs, strict=True)
    return pd.DataFrame(
        {"factor": factors, "outcome": outcomes, "n": n, "stretches": stretches, "spearman": spearman, **interval}
    )


def _stretch_sums(factor_levels: Integers, outcome_levels: Integers, starts: Integers) -> Floats:
    """Sums of 1, x, y, x², y² and xy, where x and y are ranks among the segments at which both are known."""
    known = (factor_levels > 0) & (outcome_levels > 0)
    x, y = _centred_ranks(factor_levels * known), _centred_ranks(outcome_levels * known)
    return np.array([np.add.reduceat(term, starts, dtype=float) for term in (known, x, y, x * x, y * y, x * y)])


def _centred_ranks(levels: Integers) -> Floats:
    """Ties share their mean rank. Level 0 is unknown, and adds nothing to any sum."""
    counts = np.bincount(levels)
    counts[0] = 0
    ranks = np.cumsum(counts) - (counts + counts.sum()) / 2
    ranks[0] = 0
    return np.asarray(ranks[levels])


def _coefficient(totals: Floats) -> Floats:
    n, x, y, xx, yy, xy = totals
    spread_x, spread_y = xx - x * x / n, yy - y * y / n
    varies = (spread_x > 1e-12 * xx) & (spread_y > 1e-12 * yy)
    return np.where(varies, np.clip((xy - x * y / n) / np.sqrt(spread_x * spread_y), -1, 1), np.nan)


def _variance_if_unrelated(sums: Floats) -> Floats:
    """The coefficient's variance by chance alone, given how alike the segments of a stretch are in x and in y.

    The bootstrap sees only the damage that occurred, so with little of it, it finds too small a variance.
    """
    size, x, y, xx, yy, _ = sums
    n, neighbours = size.sum(axis=-1), (size * (size - 1)).sum(axis=-1)
    alike_x = (x**2).sum(axis=-1) / xx.sum(axis=-1) - 1
    alike_y = (y**2).sum(axis=-1) / yy.sum(axis=-1) - 1
    design_effect = 1 + alike_x.clip(0) * alike_y.clip(0) * n / neighbours.clip(1)
    return np.asarray(design_effect / (n - 1))

"""The share of segments damaged in each class of each factor, and its interval."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from transforms.analysis import bootstrap
from transforms.analysis.factors import FACTORS, classes_of
from transforms.analysis.sample import RANK_SCORES
from transforms.base.frames import Floats

# The least value of each outcome that counts as damaged.
DAMAGED_FROM = {
    "damage_count": 1,
    "sand_boil": 1,
    "traffic_rank": RANK_SCORES["large"],
    "vertical_rank": RANK_SCORES["large"],
    "pipe_damage_count": 1,
}


def rates_by_class(sample: pd.DataFrame, weights: bootstrap.Weights) -> Iterator[pd.DataFrame]:
    """A frame for each class that has segments, with one row for each outcome."""
    outcomes = np.array(list(DAMAGED_FROM))
    values = sample[outcomes].to_numpy().T
    counted = np.array([values >= np.array([*DAMAGED_FROM.values()])[:, None], np.isnan(values)])
    stretch = sample["stretch"].to_numpy()
    for factor in FACTORS:
        classes = classes_of(factor, sample[factor])
        for code in np.unique(classes.codes[classes.codes >= 0]):
            label, rows = classes.categories[code], np.flatnonzero(classes.codes == code)
            starts = bootstrap.stretch_starts(stretch[rows])
            damaged, unknown = np.add.reduceat(counted[..., rows], starts, axis=-1, dtype=float)
            size = np.diff(starts, append=len(rows)).astype(float)
            names = {"factor": factor, "class": label, "class_order": int(code) + 1, "outcome": outcomes}
            rates = pd.DataFrame(names | _rates(size, damaged, unknown, weights))
            # Damage over a pipe is a share only of the segments that have one.
            yield rates if (factor, label) == ("has_pipe", "true") else rates[outcomes != "pipe_damage_count"]


def _rates(size: Floats, damaged: Floats, unknown: Floats, weights: bootstrap.Weights) -> dict[str, Floats]:
    """From counts by outcome (row) and stretch (column)."""
    segments = (size - unknown).sum(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        rate = damaged.sum(axis=-1) / segments
        # Only damaged segments can have an unknown rank, so leaving them out would bias the interval.
        low, high = _wilson_limits(size, np.array([damaged, damaged + unknown]), weights)
    return {
        "segments": segments,
        "unknown_segments": unknown.sum(axis=-1),
        "stretches": np.full(len(rate), len(size), float),
        "damaged": damaged.sum(axis=-1),
        "rate": rate,
        **bootstrap.rounded_outwards(low[0], high[1]),
    }


def _wilson_limits(size: Floats, damaged: Floats, weights: bootstrap.Weights) -> tuple[Floats, Floats]:
    """Wilson's interval, for as many independent segments as the class is worth."""
    share = damaged.sum(axis=-1) / size.sum()
    n = size.sum() / _design_effect(size, damaged, weights)
    t = bootstrap.critical_value(np.array(len(size)))
    centre, margin = share + t**2 / (2 * n), t * np.sqrt(share * (1 - share) / n + (t / (2 * n)) ** 2)
    return (centre - margin) / (1 + t**2 / n), (centre + margin) / (1 + t**2 / n)


def _design_effect(size: Floats, damaged: Floats, weights: bootstrap.Weights) -> Floats:
    """The variance of the share, over that among independent segments.

    A class with little damage cannot show how damage clusters. So the worst case, in which stretches fail as a
    whole, is averaged in with the weight of one stretch.
    """
    n = size.sum()
    share = damaged.sum(axis=-1) / n
    totals = bootstrap.resampled_totals(np.vstack([size, *damaged]), weights)
    variance = bootstrap.variance_of_draws(totals[1:] / totals[0]).reshape(share.shape)
    seen = np.fmax(variance / (share * (1 - share) / n), 1)
    evidence = np.minimum(np.count_nonzero(damaged, axis=-1), np.count_nonzero(size - damaged, axis=-1))
    return np.asarray((evidence * seen + (size**2).sum() / n) / (evidence + 1))

"""What a model is learnt from: the surveyed segments whose ground is known, as numbers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from transforms.analysis.sample import RANK_SCORES
from transforms.base.frames import Floats, Integers
from transforms.forecast.damage.terms import pavement_m, term_values
from transforms.forecast.ground.spread import Z_NODES, mean_and_sd
from transforms.settings.forecast import TermName

LEAST_RANK = {"damage": RANK_SCORES["small"], "large": RANK_SCORES["large"]}


@dataclass(frozen=True)
class Survey:
    names: list[TermName]
    at_nodes: list[Floats]
    """Each term as `term_values` gives it, with `if_unknown` filled in."""
    expected: Floats
    """As (segment, term)."""
    if_unknown: list[float]
    pavement_if_unknown_m: float
    ranks: Integers
    stretch: Integers

    def ground_sd(self, coefficients: Floats) -> Floats:
        """Of each segment's score."""
        score = np.zeros((len(self.ranks), len(Z_NODES)))
        for coefficient, values in zip(coefficients, self.at_nodes, strict=True):
            score += coefficient * values
        return mean_and_sd(score)[1]


def survey_of(segments: pd.DataFrame, rank: str, stretch_m: float) -> Survey:
    """A term that is known nowhere is left out."""
    pavement = pavement_m(segments).dropna()
    typical_m = float(pavement.median()) if len(pavement) else 0.0
    values = term_values(segments, typical_m)
    del values["thin_crust" if len(pavement) else "thin_crust_with_pavement"]
    if_unknown: dict[TermName, float] = {}
    for name, own in values.items():
        expected = mean_and_sd(own)[0]
        # Landfill of unknown year is like other landfill, and not like natural ground.
        alike = values["reclaimed"][:, 0] == 1 if name == "landfill_decades" else np.ones(len(own), bool)
        if len(known := expected[alike & ~np.isnan(expected)]):
            if_unknown[name] = float(known.mean())
    at_nodes = [np.nan_to_num(values[name], nan=typical) for name, typical in if_unknown.items()]
    along = np.floor((segments["from_m"] / stretch_m).round(9))
    return Survey(
        list(if_unknown),
        at_nodes,
        np.array([mean_and_sd(own)[0] for own in at_nodes]).reshape(len(at_nodes), len(segments)).T,
        list(if_unknown.values()),
        typical_m,
        _ranks(segments[rank]),
        segments.groupby([segments["route"], along]).ngroup().to_numpy(),
    )


def _ranks(labels: pd.Series) -> Integers:
    """A surveyed segment with no rank has damage of unknown size, so leaving it out would lower every chance.

    Such segments are dealt the ranks of the other damaged ones, in the same shares.
    """
    ranks = labels.map(RANK_SCORES).to_numpy(float, copy=True)
    unranked, damaged = np.isnan(ranks), np.sort(ranks[ranks >= LEAST_RANK["damage"]])
    shares = (np.random.default_rng(0).permutation(unranked.sum()) + 0.5) / max(unranked.sum(), 1)
    ranks[unranked] = damaged[(shares * len(damaged)).astype(int)] if len(damaged) else LEAST_RANK["damage"]
    return ranks.astype(np.int64)

"""Applying a learnt model: the score of each segment, with its error, and from that the chances."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from transforms.base.frames import Booleans, Floats
from transforms.forecast.damage.chances import Chances
from transforms.forecast.damage.terms import pavement_m, term_values
from transforms.forecast.ground.spread import Z_90, Z_NODES, mean_and_sd
from transforms.settings.forecast import DamageModel

RANGE_MARGIN = 0.05  # of a term's range
ROUND_OFF = 1e-3
PGA_MARGIN = 1.5


class Scores(NamedTuple):
    mean: Floats
    ground_sd: Floats
    model_sd: Floats
    outside_range: Booleans
    assumed_inputs: pd.Series


def score_segments(segments: pd.DataFrame, model: DamageModel) -> Scores:
    """An unknown term takes its typical value, and half its range as an error."""
    values = term_values(segments, model.pavement_if_unknown_m)
    score, variance = np.zeros((len(segments), len(Z_NODES))), np.full(len(segments), model.model_sd**2)
    outside, assumed = np.zeros(len(segments), bool), pd.Series("", segments.index, dtype="str")
    for name, term in model.terms.items():
        expected, span = mean_and_sd(values[name])[0], term.greatest - term.least
        unknown, margin = np.isnan(expected), RANGE_MARGIN * span + ROUND_OFF
        score += term.coefficient * np.nan_to_num(values[name], nan=term.if_unknown)
        variance += unknown * (term.coefficient * span / 2) ** 2
        outside |= (expected < term.least - margin) | (expected > term.greatest + margin)
        if term.coefficient and name == "thin_crust_with_pavement":
            assumed[pavement_m(segments).isna()] += ", pavement_cm"
        elif term.coefficient:
            assumed[unknown] += f", {name}"
    if model.least_pga_gal is not None and model.greatest_pga_gal is not None:
        pga_gal = segments["shaking_gal"].to_numpy()
        outside |= (pga_gal < model.least_pga_gal / PGA_MARGIN) | (pga_gal > model.greatest_pga_gal * PGA_MARGIN)
    return Scores(*mean_and_sd(score), np.sqrt(variance), outside, assumed.str.removeprefix(", ").where(assumed != ""))


def mean_chance(log_odds: Floats, ground_sd: Floats, learnt_ground_sd: float, model_sd: Floats | float = 0) -> Floats:
    """The fit has already been flattened by the error of the survey's own ground, so only what exceeds that counts."""
    further_sd = np.sqrt(np.maximum(ground_sd**2 - learnt_ground_sd**2, 0) + np.square(model_sd))
    return _over_error(log_odds, further_sd)[0]


def learnt_chances(scores: Scores, model: DamageModel) -> dict[str, Chances]:
    chances = {}
    for outcome, threshold in (("damage", model.damage_threshold), ("large", model.large_threshold)):
        log_odds = scores.mean - (np.nan if threshold is None else threshold)
        low, high = expit(log_odds + np.hypot(scores.ground_sd, scores.model_sd) * Z_90[:, None])
        chances[outcome] = Chances(
            mean_chance(log_odds, scores.ground_sd, model.ground_sd, scores.model_sd),
            low,
            high,
            _over_error(log_odds, scores.ground_sd)[1],
            _over_error(log_odds, scores.model_sd)[1],
        )
    return chances


def _over_error(log_odds: Floats, sd: Floats) -> tuple[Floats, Floats]:
    return mean_and_sd(expit(log_odds[:, None] + sd[:, None] * Z_NODES))

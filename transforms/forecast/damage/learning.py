"""Learning a model from a survey: fit it, try it on stretches that were left out, and describe it."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from transforms.analysis.bootstrap import critical_value
from transforms.base.frames import Floats
from transforms.forecast.damage.learnt import mean_chance
from transforms.forecast.damage.ordered_logit import Fit, fit_ranks, varies
from transforms.forecast.damage.skill import clustering, folds_of
from transforms.forecast.damage.survey import LEAST_RANK, Survey

DECIMALS = 4


class Learnt(NamedTuple):
    left_out_chances: dict[str, Floats]
    """By outcome."""
    terms: pd.DataFrame
    """Rows of `damage_model`."""
    numbers: dict[str, Any]
    """Keys of a `DamageModel`."""


def learn(survey: Survey) -> Learnt:
    with threadpool_limits(1, "blas"):
        chances = _while_left_out(survey)
        fit = fit_ranks(survey.expected, survey.ranks, survey.stretch)
        model_sd = _model_sd(survey, fit)
    terms = _describe(survey, fit)
    by_name = terms.set_index("term")
    numbers = {
        **by_name["coefficient"].filter(like="_threshold").to_dict(),
        "ground_sd": round(_typical(survey.ground_sd(fit.coefficients)), DECIMALS),
        "model_sd": round(model_sd, DECIMALS),
        "clustering": round(clustering(survey.ranks >= LEAST_RANK["damage"], survey.stretch, chances["damage"]), 2),
        "pavement_if_unknown_m": round(survey.pavement_if_unknown_m, DECIMALS),
        "terms": {
            name: by_name.loc[name, ["coefficient", "least", "greatest"]].to_dict()
            | {"if_unknown": np.clip(round(typical, DECIMALS), *by_name.loc[name, ["least", "greatest"]])}
            for name, typical in zip(survey.names, survey.if_unknown, strict=True)
        },
    }
    return Learnt(chances, terms, numbers)


def _while_left_out(survey: Survey) -> dict[str, Floats]:
    chances = {outcome: np.empty(len(survey.ranks)) for outcome in LEAST_RANK}
    for left_out in folds_of(survey.stretch):
        fit = fit_ranks(survey.expected[~left_out], survey.ranks[~left_out])
        score, ground_sd = survey.expected[left_out] @ fit.coefficients, survey.ground_sd(fit.coefficients)
        for outcome, rank in LEAST_RANK.items():
            log_odds = score - fit.threshold_of(rank)
            chances[outcome][left_out] = mean_chance(log_odds, ground_sd[left_out], _typical(ground_sd[~left_out]))
    return chances


def _typical(sd: Floats) -> float:
    return float(np.sqrt(np.mean(sd**2)))


def _model_sd(survey: Survey, fit: Fit) -> float:
    """The typical standard error of a surveyed segment's log odds of damage."""
    if fit.covariance is None:
        return 0.0
    slopes = np.column_stack([survey.expected, -np.ones(len(survey.ranks))])
    covariance = fit.covariance[: slopes.shape[1], : slopes.shape[1]]
    return _typical(np.sqrt(np.maximum(((slopes @ covariance) * slopes).sum(axis=1), 0)))


def _describe(survey: Survey, fit: Fit) -> pd.DataFrame:
    size = len(survey.names)
    thresholds = {
        f"{outcome}_threshold": size + int(np.searchsorted(fit.ranks, rank)) - 1
        for outcome, rank in LEAST_RANK.items()
        if np.isfinite(fit.threshold_of(rank))
    }
    rows = [*range(size), *thresholds.values()]
    estimate = np.append(fit.coefficients, fit.thresholds)[rows]
    variance = np.nan if fit.covariance is None else np.maximum(np.diag(fit.covariance)[rows], 0)
    half = critical_value(np.array(survey.stretch.max() + 1)) * np.sqrt(variance)
    status = np.select([~varies(survey.expected), fit.coefficients == 0], ["does_not_vary", "held_at_zero"], "fitted")
    terms = pd.DataFrame(
        {
            "term": [*survey.names, *thresholds],
            "status": [*status, *["fitted"] * len(thresholds)],
            "coefficient": estimate,
            "least": pd.Series(survey.expected.min(axis=0)).reindex(range(len(rows))),
            "greatest": pd.Series(survey.expected.max(axis=0)).reindex(range(len(rows))),
        }
    )
    half = np.where(terms["status"] == "fitted", half, np.nan)
    return terms.assign(ci_low=estimate - half, ci_high=estimate + half).round(DECIMALS)

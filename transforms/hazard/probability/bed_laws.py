"""The Gumbel law of N in each bed, whose mean and deviation are straight lines in effective stress."""

from typing import Any

import numpy as np
import pandas as pd

from transforms.base.frames import Floats
from transforms.hazard.probability.columns import LAW_COLUMNS
from transforms.hazard.probability.observations import Observations

BIN_KPA = 10.0
GREATEST_N = 50.0  # where the test stops: an N scaled up from a short drive would swamp the deviation
LEAST_SD = 0.5  # N is a whole number of blows
FEWEST_IN_A_BIN, FEWEST_BINS = 5, 3
FEWEST_TESTS, FEWEST_BORINGS = 10, 3
FEWEST_POOLED_TESTS = 30

Law = Any
"""A row of `bed_laws`, with its columns as attributes."""


def fit_laws(observed: Observations) -> pd.DataFrame:
    """A row for each bed that has soil to judge, by name. Too few tests take the law of all beds together, or none."""
    tests = observed.tests.assign(n_value=observed.tests["n_value"].clip(upper=GREATEST_N))
    soil = observed.metres[observed.metres["judged"]]
    pooled = _fit(tests) | {"fit": "pooled"} if _suffice(tests, FEWEST_POOLED_TESTS) else {"fit": "none", "bins": 0}
    rows = []
    for bed in sorted({*tests["bed"].unique(), *soil["bed"].unique()}):
        own = tests[tests["bed"] == bed]
        law = _fit(own) if pooled["fit"] != "none" and _suffice(own, FEWEST_TESTS) else pooled
        grading = (own if len(own) else soil[soil["bed"] == bed])[["fines_pct", "d50_mm"]].median()
        row = law | dict(grading) | {"bed": bed, "borings": own["log"].nunique(), "tests": len(own)}
        if len(own) and law["fit"] != "none":
            row["ks_distance"] = _ks_distance(own, pd.Series(law))
        rows.append(row)
    return pd.DataFrame(rows, columns=[column.name for column in LAW_COLUMNS if column.name != "scenario"])


def moments(law: Law, effective_stress_kpa: Floats) -> tuple[Floats, Floats]:
    """Mean and standard deviation of N. The lines are not followed beyond the stresses that they were fitted on."""
    stress_kpa = np.clip(effective_stress_kpa, law.least_stress_kpa, law.greatest_stress_kpa)
    mean = np.maximum(law.mean_intercept + law.mean_slope_per_kpa * stress_kpa, 0)
    return mean, np.maximum(law.sd_intercept + law.sd_slope_per_kpa * stress_kpa, law.least_sd)


def standard_residuals(law: Law, tests: pd.DataFrame) -> Floats:
    mean, sd = moments(law, tests["effective_stress_kpa"].to_numpy())
    return (np.minimum(tests["n_value"].to_numpy(), GREATEST_N) - mean) / sd


def share_up_to(n_value: Floats, mean: Floats, sd: Floats, draws: int | None = None) -> Floats:
    """The chance of an N no greater, exactly or among seeded draws. A negative N counts as 0, so none lies below 0."""
    reduced = (n_value - mean) / (sd * np.sqrt(6) / np.pi) + np.euler_gamma
    if draws is None:
        share = np.exp(-np.exp(-np.maximum(reduced, -10)))
    else:
        share = np.searchsorted(np.sort(np.random.default_rng(0).gumbel(size=draws)), reduced, "right") / draws
    return np.where(np.isnan(reduced), np.nan, np.where(n_value < 0, 0, share))


def _suffice(tests: pd.DataFrame, fewest: int) -> bool:
    return len(tests) >= fewest and tests["log"].nunique() >= FEWEST_BORINGS


def _fit(tests: pd.DataFrame) -> dict[str, Any]:
    stress_kpa, n_value = tests["effective_stress_kpa"], tests["n_value"]
    bins = n_value.groupby(stress_kpa // BIN_KPA).agg(mean="mean", sd="std", tests="size")
    bins = bins[bins["tests"] >= FEWEST_IN_A_BIN]
    if len(bins) < FEWEST_BINS:
        lines = {"mean_intercept": n_value.mean(), "sd_intercept": n_value.std()}
        lines |= {"mean_slope_per_kpa": 0.0, "sd_slope_per_kpa": 0.0, "least_sd": max(n_value.std(), LEAST_SD)}
        span = {"least_stress_kpa": stress_kpa.min(), "greatest_stress_kpa": stress_kpa.max()}
        return {"fit": "constant", "bins": len(bins)} | lines | span
    middle_kpa, weight = (bins.index.to_numpy() + 0.5) * BIN_KPA, bins["tests"].to_numpy(float)
    law = {"fit": "regression", "bins": len(bins), "least_sd": max(bins["sd"].min(), LEAST_SD)}
    for name in ("mean", "sd"):
        values = bins[name].to_numpy()
        slope, intercept = np.polyfit(middle_kpa, values, 1, w=np.sqrt(weight))
        spread = np.cov(values, aweights=weight, ddof=0)
        explained = slope**2 * np.cov(middle_kpa, aweights=weight, ddof=0)
        r2 = min(explained / spread, 1) if spread > 1e-12 else np.nan
        law |= {f"{name}_intercept": intercept, f"{name}_slope_per_kpa": slope, f"{name}_r2": r2}
    return law | {"least_stress_kpa": middle_kpa[0], "greatest_stress_kpa": middle_kpa[-1]}


def _ks_distance(tests: pd.DataFrame, law: Law) -> float:
    shares = np.sort(share_up_to(tests["n_value"].to_numpy(), *moments(law, tests["effective_stress_kpa"].to_numpy())))
    steps = np.arange(len(shares) + 1) / len(shares)
    return float(max((steps[1:] - shares).max(), (shares - steps[:-1]).max()))

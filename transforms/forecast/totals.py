"""From segments to a route, or to all roads: the length that is expected to be damaged, and its 90% interval."""

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from transforms.forecast.damage.chances import Chances

_LENGTH_OF_OUTCOME = {"damage": "damaged", "large": "large"}
_LIMITS = {"low": 0.05, "high": 0.95}


def sum_up(segments: pd.DataFrame, chances: dict[str, Chances], clustering: float, by: str) -> pd.DataFrame:
    """One row for each value of the column `by`. The segments are those of one scenario."""
    length_m, group = segments["length_m"], segments[by]
    lengths = {
        "length_m": length_m,
        "assessed_m": length_m * segments["p_damage"].notna(),
        "ground_known_m": length_m * segments["p_pl_over_15"].notna(),
        "expected_pl_over_15_m": length_m * segments["p_pl_over_15"],
        "outside_learnt_range_m": length_m * segments["outside_learnt_range"].astype(float),
        "on_lower_bounds_m": length_m * segments["on_lower_bounds"].astype(float),
    }
    totals = pd.DataFrame(lengths).groupby(group).sum(min_count=1)
    squares = [np.floor(segments[axis] / segments["range_m"]) for axis in ("east_m", "north_m")]
    for outcome, name in _LENGTH_OF_OUTCOME.items():
        chance, own = segments[f"p_{outcome}"], chances[outcome]
        expected_m = (length_m * chance).groupby(group).sum(min_count=1)
        # The ground errs alike within a square as wide as the variogram's range, and the model alike everywhere.
        of_ground = ((length_m * own.ground_sd).groupby([group, *squares]).sum() ** 2).groupby(level=0).sum()
        of_model = (length_m * own.model_sd).groupby(group).sum() ** 2
        by_luck = np.maximum(chance * (1 - chance) - own.ground_sd**2 - own.model_sd**2, 0)
        variance = of_ground + of_model + clustering * (length_m**2 * by_luck).groupby(group).sum()
        totals[f"expected_{name}_m"] = expected_m
        for limit, share in _LIMITS.items():
            totals[f"{name}_{limit}_m"] = _quantile(expected_m, variance, totals["assessed_m"], share)
    return totals.round(3).reset_index()


def _quantile(mean_m: pd.Series, variance: pd.Series, most_m: pd.Series, share: float) -> pd.Series:
    """Of the beta distribution on 0..most_m that has this mean and variance, widened to hold the mean."""
    rate = (mean_m / most_m).clip(1e-9, 1 - 1e-9)
    size = (rate * (1 - rate) * most_m**2 / variance.clip(lower=1e-12) - 1).clip(1e-3, 1e6)
    quantile_m = (most_m * betaincinv(rate * size, (1 - rate) * size, share)).round().clip(upper=most_m)
    return np.minimum(quantile_m, mean_m) if share < 0.5 else np.maximum(quantile_m, mean_m)

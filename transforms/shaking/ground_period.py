"""The ground's natural period, TG = 4 Σ H / Vs down to the base, and how far a log leaves it open."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transforms.base.frames import Floats
from transforms.ground import per_log
from transforms.ground.firm_ground import is_cover
from transforms.ground.logs import layer_at
from transforms.ground.velocities import LEAST_VS_M_S, is_clayey, vs_from_n

BASE_CLAY_N, BASE_SAND_N, BASE_VS_M_S = 25, 50, 300
THICKEST_BORROWER_M = 2.0
"""A layer with no test takes the log's nearest one only up to this thickness."""


class Periods(NamedTuple):
    """By log."""

    least_s: Floats
    greatest_s: Floats
    """Infinite where the log may not reach the base."""
    base_depth_m: Floats


def ground_periods(count: int, layers: pd.DataFrame, tests: pd.DataFrame) -> Periods:
    """The least period ends at the first firm layer, and the greatest at one with nothing softer logged below it."""
    log, top_m, bottom_m = (layers[name].to_numpy() for name in ("log", "top_m", "bottom_m"))
    soil = layer_velocities(layers, tests)
    vs_m_s, is_firm, is_soft = (soil[name].to_numpy() for name in ("vs_m_s", "is_firm", "is_soft"))

    def period_s(base_m: Floats, unknown_m_s: float) -> Floats:
        above = ~(top_m >= base_m[log])
        crossing_s = (bottom_m - top_m) / np.where(np.isnan(vs_m_s), unknown_m_s, vs_m_s)
        return per_log.tidy(4 * per_log.total(count, log[above], crossing_s[above]))

    first_m = per_log.least(count, log[is_firm], top_m[is_firm])
    is_final = is_firm & ~(top_m < per_log.last(count, log[is_soft], top_m[is_soft])[log])
    final_m = per_log.least(count, log[is_final], top_m[is_final])
    greatest_s = np.where(np.isnan(final_m), np.inf, period_s(final_m, LEAST_VS_M_S))
    return Periods(period_s(first_m, BASE_VS_M_S), greatest_s, first_m)


def layer_velocities(layers: pd.DataFrame, tests: pd.DataFrame) -> pd.DataFrame:
    """For each layer `n_value`, `vs_m_s` (NaN if unknown), and whether it is known to be a base, or not to be."""
    layer = layer_at(layers, tests["log"].to_numpy(), tests["depth_m"].to_numpy())
    own_n = tests["n_value"].groupby(layer).mean().reindex(layers.index).to_numpy().round(6)
    n_value = np.where(np.isnan(own_n), _borrowed_n(layers, tests), own_n)
    is_clay, measured_m_s = is_clayey(layers["soil_class"]), layers["vs_m_s"].to_numpy()
    base_n = np.where(is_clay, BASE_CLAY_N, BASE_SAND_N)

    has_figures = ~np.isnan(own_n) | ~np.isnan(measured_m_s)
    is_untested_rock = (layers["soil_class"] == "bedrock").to_numpy() & ~has_figures
    is_firm = ((own_n >= base_n) | (measured_m_s >= BASE_VS_M_S) | is_untested_rock) & ~is_cover(layers)
    vs_m_s = np.where(np.isnan(measured_m_s), vs_from_n(np.minimum(n_value, base_n), is_clay), measured_m_s)
    return pd.DataFrame({"n_value": n_value, "vs_m_s": vs_m_s, "is_firm": is_firm, "is_soft": has_figures & ~is_firm})


def _borrowed_n(layers: pd.DataFrame, tests: pd.DataFrame) -> Floats:
    is_thin = per_log.tidy((layers["bottom_m"] - layers["top_m"]).to_numpy()) <= THICKEST_BORROWER_M
    middles = layers[["log"]].assign(depth_m=(layers["top_m"] + layers["bottom_m"]) / 2)[is_thin].sort_values("depth_m")
    known = tests[["log", "depth_m", "n_value"]].sort_values("depth_m")
    nearest = pd.merge_asof(middles, known, on="depth_m", by="log", direction="nearest")
    return nearest["n_value"].set_axis(middles.index).reindex(layers.index).to_numpy()

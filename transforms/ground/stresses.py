"""Vertical stress in the ground."""

import numpy as np
import pandas as pd

from transforms.base.frames import Floats, Integers

WATER_KN_M3 = 9.8


def stresses_at(layers: pd.DataFrame, water_m: Floats, layer: Integers, depth_m: Floats) -> dict[str, Floats]:
    """Stresses at depths within these layers, or NaN for layer -1. `water_m` is the water table at each layer."""
    top, bottom = layers["top_m"].to_numpy(), layers["bottom_m"].to_numpy()
    above = layers["unit_weight_above_water_kn_m3"].to_numpy()
    below = layers["unit_weight_below_water_kn_m3"].to_numpy()

    whole_layers = pd.Series(_weight(top, bottom, water_m, above, below))
    at_top = whole_layers.groupby(layers["log"].to_numpy()).cumsum().to_numpy() - whole_layers.to_numpy()

    top, water_m, above, below, at_top = (np.append(of, np.nan)[layer] for of in (top, water_m, above, below, at_top))
    total = at_top + _weight(top, depth_m, water_m, above, below)
    pore = WATER_KN_M3 * np.maximum(depth_m - water_m, 0)
    return {
        "unit_weight_kn_m3": np.where(depth_m > water_m, below, above),
        "total_stress_kpa": total,
        "pore_pressure_kpa": pore,
        "effective_stress_kpa": total - pore,
    }


def _weight(top_m: Floats, bottom_m: Floats, water_m: Floats, above_kn_m3: Floats, below_kn_m3: Floats) -> Floats:
    level = np.clip(water_m, top_m, bottom_m)
    return above_kn_m3 * (level - top_m) + below_kn_m3 * (bottom_m - level)

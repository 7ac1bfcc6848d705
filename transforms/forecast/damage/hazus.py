"""Hazus's curves for roads: lognormal in the settlement. They are American, and leave out lateral spreading."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from transforms.base.frames import Booleans, Floats
from transforms.forecast.damage.chances import Chances
from transforms.forecast.ground.spread import Z_90, Z_NODES, mean_and_sd, value_at

DISPERSION = 0.7
TWO_LANE_MEDIANS_CM = {"slight": 15.2, "moderate": 30.5, "extensive": 61.0}
MAJOR_MEDIANS_CM = {"slight": 30.5, "moderate": 61.0, "extensive": 152.4}
STATE_OF_OUTCOME = {"damage": "slight", "large": "moderate"}


def chance_of_state(settlement_cm: Floats, state: str, is_major: Booleans) -> Floats:
    """Of that state or a graver one."""
    median_cm = np.where(is_major, MAJOR_MEDIANS_CM[state], TWO_LANE_MEDIANS_CM[state])
    with np.errstate(divide="ignore"):
        return ndtr(np.log(settlement_cm / median_cm) / DISPERSION)


def hazus_chances(spread: pd.DataFrame, is_major: Booleans) -> dict[str, Chances]:
    at_nodes, at_limits = (value_at(spread, "settlement_cm", z) for z in (Z_NODES, Z_90))
    chances = {}
    for outcome, state in STATE_OF_OUTCOME.items():
        mean, sd = mean_and_sd(chance_of_state(at_nodes, state, is_major[:, None]))
        low, high = chance_of_state(at_limits, state, is_major[:, None]).T
        chances[outcome] = Chances(mean, low, high, sd, np.zeros(len(spread)))
    return chances

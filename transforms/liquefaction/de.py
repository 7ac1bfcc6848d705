"""DE, the factor on the soil constants of liquefied ground at level 2. The table is second hand, from one source."""

import numpy as np

from transforms.base.frames import Floats

SHALLOW_TO_M = 10.0
WEAK_UP_TO_R = 0.3
_FL_UP_TO = (1 / 3, 2 / 3, 1)
# To 10 m with R ≤ 0.3; to 10 m with R > 0.3; below 10 m.
_DE = np.array(
    [
        [0, 1 / 6, 1 / 3],
        [1 / 3, 2 / 3, 2 / 3],
        [2 / 3, 1, 1],
        [1, 1, 1],
    ]
)


def reduction_factor(fl: Floats, resistance_ratio: Floats, depth_m: Floats) -> Floats:
    """NaN where FL is. A mean that misses a limit only by round-off counts as on it."""
    column = np.where(depth_m > SHALLOW_TO_M, 2, resistance_ratio - 1e-12 > WEAK_UP_TO_R)
    return np.where(np.isnan(fl), np.nan, _DE[np.searchsorted(_FL_UP_TO, fl - 1e-12), column])

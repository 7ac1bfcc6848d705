"""The shear-wave velocity of soil in which none was measured."""

import numpy as np
import pandas as pd

from transforms.base.frames import Booleans, Floats
from transforms.ground.layers import class_default

LEAST_VS_M_S = 50


def is_clayey(soil_class: pd.Series) -> Booleans:
    return class_default(soil_class, "fines_pct") > 50


def vs_from_n(n_value: Floats, is_clay: np.ndarray) -> Floats:
    return np.maximum(np.where(is_clay, 100, 80) * np.cbrt(n_value), LEAST_VS_M_S)

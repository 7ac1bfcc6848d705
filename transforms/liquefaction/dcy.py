"""The cyclic shear strain of liquefied soil, and what follows from its sum Dcy."""

from itertools import pairwise

import numpy as np
from pandas.api.extensions import ExtensionArray

from transforms.base.frames import Floats
from transforms.ground.properties import first_label

# The AIJ chart as a public program reads it: Na on each curve at these stress ratios. Each curve doubles the strain.
_STRESS_RATIOS = (0.05, 0.10, 0.15, 0.20, 0.25, 0.30, 0.35, 0.40, 0.45, 0.50)
_NA_AT_STRAIN_PCT = {
    0.5: (0, 7.6, 13.0, 17.5, 21.0, 22.5, 23.5, 24.5, 25.0, 25.5),
    1.0: (0, 7.5, 12.0, 16.0, 17.5, 18.5, 20.0, 20.5, 21.0, 21.0),
    2.0: (0, 7.0, 10.0, 12.0, 13.5, 14.5, 15.0, 15.0, 15.0, 15.0),
    4.0: (0, 5.0, 7.2, 8.0, 8.0, 8.0, 8.0, 8.0, 8.0, 8.0),
    8.0: (0, 3.5, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0),
}
DCY_GRADES = ("none", "slight", "small", "medium", "large", "severe")


def cyclic_strain_pct(na: Floats, stress_ratio: Floats) -> Floats:
    """γcy, for soil that liquefies. Its logarithm is linear in Na between the curves."""
    curves = [np.interp(stress_ratio, _STRESS_RATIOS, curve) for curve in _NA_AT_STRAIN_PCT.values()]
    doublings = np.zeros(len(na))
    for denser, looser in pairwise(curves):
        between = (denser - na) / np.maximum(denser - looser, 1e-12)  # the curves meet at L = 0.05
        doublings += np.where(na <= looser, 1, np.clip(between, 0, 1))
    return min(_NA_AT_STRAIN_PCT) * 2**doublings


def dcy_grade(dcy_cm: Floats) -> ExtensionArray:
    limits_cm = (0, 5, 10, 20, 40, np.inf)
    return first_label({grade: dcy_cm <= limit for grade, limit in zip(DCY_GRADES, limits_cm, strict=True)})

"""What a method of judgement is given, and what it gives.

A method never sees the PGA: L is proportional to it in all of them, which lets FL be rescaled to any other PGA without
judging again.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from transforms.base.frames import Booleans, Floats
from transforms.settings.scenario import Judgement

Terms = dict[str, Floats | float]
"""Columns of `liquefaction_depths`: `na`, `resistance_ratio`, `rd`, and whichever others the method has."""


@dataclass(frozen=True)
class Soil:
    """The ground at the depths to judge. Effective stress is positive, and only `d50_mm` may be NaN."""

    depth_m: Floats
    n_value: Floats
    fines_pct: Floats
    d50_mm: Floats
    effective_stress_kpa: Floats


@dataclass(frozen=True)
class Method:
    terms: Callable[[Soil, Judgement], Terms]
    admits: Callable[[Floats, Floats, Floats], Booleans]
    """Whether measured fines content, clay content and plasticity index show soil to judge. NaN shows nothing."""
    greatest_clay_pct: float = math.inf
    greatest_d50_mm: float = math.inf
    greatest_d10_mm: float = math.inf
    deepest_water_table_m: float = math.inf
    gives_dcy: bool = False

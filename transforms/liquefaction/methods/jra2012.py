"""Specifications for Highway Bridges (Japan Road Association, 2012), part V, chapter 8."""

import numpy as np

from transforms.base.frames import Booleans, Floats
from transforms.liquefaction.methods.method import Method, Soil, Terms
from transforms.settings.scenario import Judgement


def admits(fines_pct: Floats, clay_pct: Floats, plasticity_index: Floats) -> Booleans:
    return (fines_pct <= 35) | (plasticity_index <= 15)


def stress_reduction(depth_m: Floats) -> Floats:
    """rd"""
    return 1 - 0.015 * depth_m


def normalised_n(n_value: Floats, effective_stress_kpa: Floats) -> Floats:
    """N1"""
    return 170 * n_value / (effective_stress_kpa + 70)


def gravel_factor(d50_mm: Floats) -> Floats:
    """Na / N1 for gravel, and NaN for any other soil."""
    return np.where(d50_mm >= 2, 1 - 0.36 * np.log10(d50_mm / 2), np.nan)


def grading_factors(fines_pct: Floats, d50_mm: Floats) -> tuple[Floats, Floats]:
    """c1 and c2 of Na = c1 N1 + c2. Gravel's own factor takes the place of c1."""
    c1 = np.select([fines_pct < 10, fines_pct < 60], [1.0, (fines_pct + 40) / 50], fines_pct / 20 - 1)
    c2 = np.where(fines_pct < 10, 0.0, (fines_pct - 10) / 18)
    gravel = gravel_factor(d50_mm)
    return np.where(np.isnan(gravel), c1, gravel), np.where(np.isnan(gravel), c2, 0.0)


def triaxial_strength(na: Floats) -> Floats:
    """RL"""
    return 0.0882 * np.sqrt(na / 1.7) + 1.6e-6 * np.maximum(na - 14, 0) ** 4.5


def motion_factor(rl: Floats, judgement: Judgement) -> Floats | float:
    """cw"""
    if judgement.cw is not None and not judgement.design_motion:
        return judgement.cw
    if judgement.used_motion_type() == "I":
        return 1.0
    return np.select([rl <= 0.1, rl <= 0.4], [1.0, 3.3 * rl + 0.67], 2.0)


def resistance_terms(rl: Floats, depth_m: Floats, judgement: Judgement) -> Terms:
    """R = cw RL, and rd."""
    cw = motion_factor(rl, judgement)
    return {"rl": rl, "cw": cw, "resistance_ratio": cw * rl, "rd": stress_reduction(depth_m)}


def terms(soil: Soil, judgement: Judgement) -> Terms:
    n1 = normalised_n(soil.n_value, soil.effective_stress_kpa)
    c1, c2 = grading_factors(soil.fines_pct, soil.d50_mm)
    na = c1 * n1 + c2
    return {"n1": n1, "c1": c1, "c2": c2, "na": na} | resistance_terms(triaxial_strength(na), soil.depth_m, judgement)


METHOD = Method(
    terms,
    admits=admits,
    greatest_d50_mm=10,
    greatest_d10_mm=1,
    deepest_water_table_m=10,
)

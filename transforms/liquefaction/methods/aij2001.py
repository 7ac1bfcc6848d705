"""Recommendations for Design of Building Foundations (Architectural Institute of Japan, 2001)."""

import numpy as np

from transforms.base.frames import Booleans, Floats
from transforms.liquefaction.methods.method import Method, Soil, Terms
from transforms.settings.scenario import Judgement


def admits(fines_pct: Floats, clay_pct: Floats, plasticity_index: Floats) -> Booleans:
    return (fines_pct < 35) | (clay_pct <= 10) | (plasticity_index <= 15)


def stress_reduction(depth_m: Floats) -> Floats:
    """rd"""
    return 1 - 0.015 * depth_m


def cycles_factor(magnitude: float) -> float:
    """rn"""
    return 0.1 * (magnitude - 1)


def normalised_n(n_value: Floats, effective_stress_kpa: Floats, reference_kpa: float = 98) -> Floats:
    """N1"""
    return n_value * np.sqrt(reference_kpa / effective_stress_kpa)


def fines_increment(fines_pct: Floats) -> Floats:
    """ΔNf: the standard's chart, a line through these corners."""
    return np.interp(fines_pct, [5, 10, 20, 50], [0, 6, 8, 11])


def resistance_ratio(na: Floats, cs: float) -> Floats:
    """R: the standard's chart, on its curve for 5% shear strain."""
    density_pct = 16 * np.sqrt(na)
    return 0.45 * 0.57 * (density_pct / 100 + (density_pct / cs) ** 14)


def terms(soil: Soil, judgement: Judgement, reference_kpa: float = 98) -> Terms:
    assert judgement.magnitude is not None  # a Scenario without one is refused
    n1 = normalised_n(soil.n_value, soil.effective_stress_kpa, reference_kpa)
    delta_n = fines_increment(soil.fines_pct)
    na = n1 + delta_n
    return {
        "n1": n1,
        "delta_n": delta_n,
        "na": na,
        "resistance_ratio": resistance_ratio(na, judgement.cs),
        "rd": stress_reduction(soil.depth_m),
        "rn": cycles_factor(judgement.magnitude),
    }


METHOD = Method(terms, admits=admits, greatest_clay_pct=20, gives_dcy=True)

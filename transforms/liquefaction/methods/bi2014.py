"""Boulanger and Idriss (2014), the deterministic procedure for the SPT."""

import numpy as np

from transforms.base.frames import Floats
from transforms.liquefaction.methods import jra2012
from transforms.liquefaction.methods.method import Method, Soil, Terms
from transforms.settings.scenario import Judgement

ATMOSPHERE_KPA = 101.3
UNIFORM_CYCLES = 0.65
STEPS_BETWEEN_CHECKS = 4


def stress_reduction(depth_m: Floats, magnitude: float) -> Floats:
    """rd"""
    a = -1.012 - 1.126 * np.sin(depth_m / 11.73 + 5.133)
    b = 0.106 + 0.118 * np.sin(depth_m / 11.28 + 5.142)
    return np.exp(a + b * magnitude)


def fines_increment(fines_pct: Floats) -> Floats:
    """Δ(N1)60"""
    return np.exp(1.63 + 9.7 / (fines_pct + 0.01) - (15.7 / (fines_pct + 0.01)) ** 2)


def normalised_n(n60: Floats, delta_n: Floats, effective_stress_kpa: Floats) -> Floats:
    """(N1)60. Each depth stops iterating by itself, so that no result depends on the others."""
    n1 = n60.copy()
    moving, guess, log_ratio = np.arange(len(n60)), n60, np.log(ATMOSPHERE_KPA / effective_stress_kpa)
    while len(moving):  # a contraction for any σ'v under 4 MPa
        for _ in range(STEPS_BETWEEN_CHECKS):
            exponent = 0.784 - 0.0768 * np.sqrt(np.minimum(guess + delta_n, 46))
            last, guess = guess, np.minimum(1.7, np.exp(exponent * log_ratio)) * n60  # CN = (Pa / σ'v) ^ exponent
        n1[moving] = guess
        still = np.flatnonzero(np.abs(guess - last) > 1e-8)
        moving = moving[still]
        guess, n60, delta_n, log_ratio = (of[still] for of in (guess, n60, delta_n, log_ratio))
    return n1


def reference_resistance(na: Floats) -> Floats:
    """CRR at M 7.5 and one atmosphere, from (N1)60cs."""
    n = np.minimum(na, 46)
    return np.exp(n / 14.1 + (n / 126) ** 2 - (n / 23.6) ** 3 + (n / 25.4) ** 4 - 2.8)


def magnitude_factor(na: Floats, magnitude: float) -> Floats:
    """MSF"""
    greatest = np.minimum(2.2, 1.09 + (na / 31.5) ** 2)
    return 1 + (greatest - 1) * (8.64 * np.exp(-magnitude / 4) - 1.325)


def overburden_factor(na: Floats, effective_stress_kpa: Floats) -> Floats:
    """Kσ"""
    c_sigma = np.minimum(0.3, 1 / (18.9 - 2.55 * np.sqrt(np.minimum(na, 37))))
    return np.minimum(1.1, 1 - c_sigma * np.log(effective_stress_kpa / ATMOSPHERE_KPA))


def terms(soil: Soil, judgement: Judgement) -> Terms:
    assert judgement.magnitude is not None  # a Scenario without one is refused
    delta_n = fines_increment(soil.fines_pct)
    n1 = normalised_n(judgement.energy_factor * soil.n_value, delta_n, soil.effective_stress_kpa)
    na = n1 + delta_n
    rl = reference_resistance(na)
    msf = magnitude_factor(na, judgement.magnitude)
    k_sigma = overburden_factor(na, soil.effective_stress_kpa)
    return {
        "n1": n1,
        "delta_n": delta_n,
        "na": na,
        "rl": rl,
        "msf": msf,
        "k_sigma": k_sigma,
        "resistance_ratio": rl * msf * k_sigma,
        "rd": stress_reduction(soil.depth_m, judgement.magnitude),
        "rn": UNIFORM_CYCLES,
    }


METHOD = Method(terms, admits=jra2012.admits)

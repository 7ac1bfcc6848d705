"""Specifications for Highway Bridges (Japan Road Association, 2017), part V. The rest is as in 2012."""

from dataclasses import replace

import numpy as np

from transforms.base.frames import Floats
from transforms.liquefaction.methods import jra2012
from transforms.liquefaction.methods.method import Soil, Terms
from transforms.settings.scenario import Judgement


def fines_factor(fines_pct: Floats) -> Floats:
    """cFC"""
    return np.select([fines_pct < 10, fines_pct < 40], [1.0, (fines_pct + 20) / 30], (fines_pct - 16) / 12)


def triaxial_strength(na: Floats) -> Floats:
    """RL"""
    return np.where(na < 14, 0.0882 * np.sqrt((0.85 * na + 2.1) / 1.7), jra2012.triaxial_strength(na))


def terms(soil: Soil, judgement: Judgement) -> Terms:
    n1 = jra2012.normalised_n(soil.n_value, soil.effective_stress_kpa)
    gravel = jra2012.gravel_factor(soil.d50_mm)
    c_fc = np.where(np.isnan(gravel), fines_factor(soil.fines_pct), np.nan)
    na = np.where(np.isnan(gravel), np.maximum(c_fc * (n1 + 2.47) - 2.47, 0), gravel * n1)
    resistance = jra2012.resistance_terms(triaxial_strength(na), soil.depth_m, judgement)
    return {"n1": n1, "c1": gravel, "c_fc": c_fc, "na": na} | resistance


METHOD = replace(jra2012.METHOD, terms=terms)

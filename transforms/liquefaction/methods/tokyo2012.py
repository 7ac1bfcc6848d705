"""Tokyo's liquefaction map of 2012: the method of the highway bridge specifications, with Yasuda's fines correction."""

from dataclasses import replace

import numpy as np

from transforms.base.frames import Floats
from transforms.liquefaction.methods import jra2012
from transforms.liquefaction.methods.method import Soil, Terms
from transforms.settings.scenario import Judgement


def fines_increment(fines_pct: Floats) -> Floats:
    """ΔN"""
    return np.select([fines_pct < 8, fines_pct < 40], [0.0, 20.769 * np.log10(np.maximum(fines_pct, 8)) - 18], 15.27)


def terms(soil: Soil, judgement: Judgement) -> Terms:
    n1 = jra2012.normalised_n(soil.n_value, soil.effective_stress_kpa)
    gravel = jra2012.gravel_factor(soil.d50_mm)
    delta_n = np.where(np.isnan(gravel), fines_increment(soil.fines_pct), np.nan)
    na = np.where(np.isnan(gravel), n1 + delta_n, gravel * n1)
    resistance = jra2012.resistance_terms(jra2012.triaxial_strength(na), soil.depth_m, judgement)
    return {"n1": n1, "c1": gravel, "delta_n": delta_n, "na": na} | resistance


METHOD = replace(jra2012.METHOD, terms=terms)

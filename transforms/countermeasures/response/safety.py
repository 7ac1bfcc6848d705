"""FL, H1 and Dcy from computed shear stresses, with the resistance of `aij2001`."""

from dataclasses import dataclass

import numpy as np

from transforms.base.frames import Floats
from transforms.countermeasures.response.profile import Profile
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.liquefaction.dcy import cyclic_strain_pct
from transforms.liquefaction.methods import aij2001


@dataclass(frozen=True)
class Safety:
    """The arrays are at the middle of each layer, and NaN where it is not judged."""

    na: Floats
    resistance_ratio: Floats
    stress_ratio: Floats
    fl: Floats
    min_fl: float
    h1_m: float
    dcy_cm: float


def corrected_n(profile: Profile) -> Floats:
    """Na as given, else from N and the fines content; NaN above water, below 20 m and in a layer with neither."""
    depth_m = profile.middle_m
    from_n = aij2001.normalised_n(profile.n_value, profile.effective_stress_kpa(depth_m))
    na = np.where(np.isnan(profile.na), from_n + aij2001.fines_increment(profile.fines_pct), profile.na)
    return np.where((depth_m > profile.water_table_m) & (depth_m <= JUDGED_DEPTH_M), na, np.nan)


def judge_stresses(profile: Profile, peak_stress_kpa: Floats, magnitude: float, cs: float) -> Safety:
    """`profile` must come from `cut_at`, so that no layer spans the water table or 20 m."""
    na = corrected_n(profile)
    resistance = aij2001.resistance_ratio(na, cs)
    stress_ratio = aij2001.cycles_factor(magnitude) * peak_stress_kpa / profile.effective_stress_kpa(profile.middle_m)
    stress_ratio = np.where(np.isnan(na), np.nan, stress_ratio)
    fl = resistance / stress_ratio
    liquefied = fl <= 1
    return Safety(
        na,
        resistance,
        stress_ratio,
        fl,
        min_fl=float(np.fmin.reduce(fl)),
        h1_m=float(profile.top_m[liquefied].min(initial=JUDGED_DEPTH_M)),
        dcy_cm=float(cyclic_strain_pct(na[liquefied], stress_ratio[liquefied]) @ profile.thickness_m[liquefied]),
    )

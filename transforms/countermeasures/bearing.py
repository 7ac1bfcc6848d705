"""The bearing capacity of a house on a crust over liquefied ground (after Futaki and others)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transforms.base.frames import Booleans, Floats
from transforms.countermeasures.response.profile import Profile
from transforms.countermeasures.response.safety import Safety, corrected_n
from transforms.liquefaction.methods import aij2001
from transforms.settings.design import Compaction, House

# MLIT notification 1113 of 2001: φ in degrees, Nc, Nγ and Nq. The last row holds for any larger φ.
_FACTORS = np.array(
    [
        *((0, 5.1, 0.0, 1.0), (5, 6.5, 0.1, 1.6), (10, 8.3, 0.4, 2.5), (15, 11.0, 1.1, 3.9), (20, 14.8, 2.9, 6.4)),
        *((25, 20.7, 6.8, 10.7), (28, 25.8, 11.2, 14.7), (32, 35.5, 22.0, 23.2), (36, 50.6, 44.4, 37.8)),
        (40, 75.3, 93.7, 64.2),
    ]
)
SHORT_TERM = 2 / 3
ROUND_OFF_M = 1e-6


def pore_pressure_ratio(fl: Floats) -> Floats:
    """ru: 0 in soil that is not judged."""
    return np.nan_to_num(np.maximum(fl, 1) ** -7.0)


def local_shear_kpa(
    house: House,
    crust_m: float,
    softened_kn_m3: float,
    surcharge_kpa: float,
    friction_deg: Floats,
    cohesion_kpa: Floats,
) -> Floats:
    """qa of each layer, from γ' = (1 - ru) γ and the surcharge γ2 Df."""
    width_m, length_m = sorted((house.width_m, house.length_m))
    alpha, beta = 1 + 0.2 * width_m / length_m, 0.5 - 0.2 * width_m / length_m
    nc, ngamma, nq = (np.interp(friction_deg, _FACTORS[:, 0], factors) for factors in _FACTORS.T[1:])
    gamma1 = softened_kn_m3 * min(crust_m, width_m) / width_m
    return SHORT_TERM * (alpha * cohesion_kpa * nc + beta * gamma1 * width_m * ngamma + surcharge_kpa * nq)


def punching_kpa(
    house: House, thickness_m: Floats, softened_kpa: Floats, friction_deg: Floats, cohesion_kpa: Floats
) -> float:
    """Ra, over the footing's area. The arrays are by layer of the crust, with (1 - ru) σ' counted from the footing."""
    strength_kpa = cohesion_kpa + house.k0 * softened_kpa * np.tan(np.radians(friction_deg))
    perimeter_m, area_m2 = 2 * (house.width_m + house.length_m), house.width_m * house.length_m
    return float(SHORT_TERM * perimeter_m * (strength_kpa @ thickness_m) / area_m2)


def gives_strength(profile: Profile) -> Booleans:
    return ~np.isnan(profile.friction_deg) | (profile.cohesion_kpa > 0)


def layer_under(profile: Profile, house: House) -> int:
    return int(np.searchsorted(profile.bottom_m, house.footing_depth_m + ROUND_OFF_M))


def check_bearing(profile: Profile, safety: Safety, house: House) -> dict[str, float]:
    """`profile` must come from `cut_at`, and its layer under the footing must give a strength."""
    footing_m, liquefies = house.footing_depth_m, safety.min_fl <= 1
    in_crust_m = _thickness_between(profile, footing_m, safety.h1_m)
    in_reach_m = _thickness_between(profile, footing_m, footing_m + min(house.width_m, house.length_m))
    crust_m = float(in_crust_m.sum())
    surcharge_kpa = float(profile.effective_stress_kpa(footing_m))
    ru, weight_kn_m3 = 1.0, 0.0
    if crust_m:
        ru = min(float(pore_pressure_ratio(safety.fl) @ in_crust_m / crust_m), 1)
        weight_kn_m3 = float(profile.effective_stress_kpa(footing_m + crust_m) - surcharge_kpa) / crust_m

    is_known, friction_deg = gives_strength(profile), np.nan_to_num(profile.friction_deg)
    strength = friction_deg, profile.cohesion_kpa
    shear_kpa = local_shear_kpa(house, crust_m, (1 - ru) * weight_kn_m3, surcharge_kpa, *strength)
    weakest = np.where(is_known & (in_reach_m > 0), shear_kpa, np.inf).argmin()
    top_m = np.maximum(profile.top_m, footing_m)
    from_footing_kpa = profile.effective_stress_kpa(top_m + in_crust_m / 2) - surcharge_kpa
    in_use_m = np.maximum(in_reach_m, in_crust_m) if liquefies else in_reach_m
    return {
        "min_fl": safety.min_fl,
        "crust_m": crust_m,
        "ru": ru,
        "crust_weight_kn_m3": weight_kn_m3,
        "weakest_top_m": top_m[weakest],
        "friction_deg": friction_deg[weakest],
        "cohesion_kpa": profile.cohesion_kpa[weakest],
        "local_shear_kpa": shear_kpa[weakest],
        "punching_kpa": punching_kpa(house, in_crust_m, (1 - ru) * from_footing_kpa, *strength)
        if liquefies
        else np.nan,
        "pressure_kpa": house.pressure_kpa,
        "no_strength_m": round(in_use_m[~is_known].sum(), 6),
    }


def bears(check: dict[str, float]) -> bool:
    """Whether each check that applies allows the pressure."""
    return bool(np.fmin(check["local_shear_kpa"], check["punching_kpa"]) >= check["pressure_kpa"])


def _thickness_between(profile: Profile, top_m: float, bottom_m: float) -> Floats:
    """Of each layer. Round-off is no thickness."""
    thickness_m = np.minimum(profile.bottom_m, bottom_m) - np.maximum(profile.top_m, top_m)
    return np.where(thickness_m > ROUND_OFF_M, thickness_m, 0)


def compacted(profile: Profile, steps: Sequence[Compaction]) -> Profile:
    """Only Na changes, and it never falls. The profile must have a boundary at each step's bottom."""
    step = np.searchsorted([one.bottom_m for one in steps], profile.middle_m)
    n_value = np.array([*(one.n_value for one in steps), np.nan])[step]
    n1 = aij2001.normalised_n(n_value, profile.effective_stress_kpa(profile.middle_m))
    before = corrected_n(profile)
    after = n1 + aij2001.fines_increment(np.nan_to_num(profile.fines_pct))
    return replace(profile, na=np.where(after > before, after, before))

"""The bearing capacity of a house on a crust over liquefied ground (after Futaki and others)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transforms.countermeasures.profile import Profile
from transforms.countermeasures.safety import Safety, corrected_n
from transforms.frames import Floats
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


def pore_pressure_ratio(fl: Floats) -> Floats:
    """ru: 0 in soil that is not judged."""
    return np.nan_to_num(np.maximum(fl, 1) ** -7.0)


def local_shear_kpa(
    house: House, crust_m: float, softened_kn_m3: float, surcharge_kpa: float, friction_deg: float, cohesion_kpa: float
) -> float:
    """qa, from γ' = (1 - ru) γ and the surcharge γ2 Df."""
    width_m, length_m = sorted((house.width_m, house.length_m))
    alpha, beta = 1 + 0.2 * width_m / length_m, 0.5 - 0.2 * width_m / length_m
    nc, ngamma, nq = (float(np.interp(friction_deg, _FACTORS[:, 0], factors)) for factors in _FACTORS.T[1:])
    gamma1 = softened_kn_m3 * min(crust_m, width_m) / width_m
    return SHORT_TERM * (alpha * cohesion_kpa * nc + beta * gamma1 * width_m * ngamma + surcharge_kpa * nq)


def punching_kpa(house: House, crust_m: float, softened_kn_m3: float, friction_deg: float) -> float:
    """Ra, over the footing's area."""
    per_metre_kn = house.k0 * softened_kn_m3 * crust_m**2 * float(np.tan(np.radians(friction_deg))) / 2
    return SHORT_TERM * per_metre_kn * 2 * (house.width_m + house.length_m) / (house.width_m * house.length_m)


def layer_under(profile: Profile, house: House) -> int:
    return int(np.searchsorted(profile.bottom_m, house.footing_depth_m, side="right"))


def check_bearing(profile: Profile, safety: Safety, house: House) -> dict[str, float]:
    top_m = house.footing_depth_m
    bottom_m = min(safety.h1_m, profile.bottom_m[-1])
    if bottom_m < top_m + 1e-6:  # round-off is no crust
        bottom_m = top_m
    crust_m = bottom_m - top_m
    within_m = np.diff(np.clip(profile.bottom_m, top_m, bottom_m), prepend=top_m)
    surcharge_kpa, below_kpa = profile.effective_stress_kpa(np.array([top_m, bottom_m]))
    ru = float(pore_pressure_ratio(safety.fl) @ within_m / crust_m) if crust_m else 1.0
    weight_kn_m3 = (below_kpa - surcharge_kpa) / crust_m if crust_m else 0.0
    under = layer_under(profile, house)
    friction_deg, cohesion_kpa, softened = (
        profile.friction_deg[under],
        profile.cohesion_kpa[under],
        (1 - ru) * weight_kn_m3,
    )
    return {
        "min_fl": safety.min_fl,
        "crust_m": crust_m,
        "ru": ru,
        "crust_weight_kn_m3": weight_kn_m3,
        "friction_deg": friction_deg,
        "cohesion_kpa": cohesion_kpa,
        "local_shear_kpa": local_shear_kpa(house, crust_m, softened, surcharge_kpa, friction_deg, cohesion_kpa),
        "punching_kpa": punching_kpa(house, crust_m, softened, friction_deg),
        "pressure_kpa": house.pressure_kpa,
    }


def compacted(profile: Profile, steps: Sequence[Compaction]) -> Profile:
    """Only Na changes, and it never falls. The profile must have a boundary at each step's bottom."""
    step = np.searchsorted([one.bottom_m for one in steps], profile.middle_m)
    n_value = np.array([*(one.n_value for one in steps), np.nan])[step]
    n1 = aij2001.normalised_n(n_value, profile.effective_stress_kpa(profile.middle_m))
    before = corrected_n(profile)
    after = n1 + aij2001.fines_increment(np.nan_to_num(profile.fines_pct))
    return replace(profile, na=np.where(after > before, after, before))

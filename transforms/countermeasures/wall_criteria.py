"""What a cell must meet under each level of motion, and what its walls take to build."""

from dataclasses import replace

import numpy as np

from transforms.countermeasures.profile import Profile
from transforms.countermeasures.safety import Safety
from transforms.countermeasures.wall_elements import plane_strain_ratio
from transforms.frames import Booleans
from transforms.settings.design import Curve, GridWall

GREATEST_DCY_CM, LEAST_H1_M = 5, 5
SHEAR_PER_STRENGTH, ALLOWED_BELOW_LEVEL_2 = 0.3, 2 / 3
LIQUEFIED_RATIO, LIQUEFIED_DAMPING_PCT = 0.01, 20


def wall_limit_kpa(wall: GridWall, level: str) -> float:
    return round(1000 * wall.strength_mpa * SHEAR_PER_STRENGTH * (1 if level == "2" else ALLOWED_BELOW_LEVEL_2), 6)


def criterion_met(safety: Safety, level: str) -> str | None:
    """What a cell passes by, if its run converged and its walls bear their shear."""
    if level == "2":
        return "wall_shear"
    if not safety.min_fl <= 1:
        return "fl"
    if level == "target" and safety.dcy_cm <= GREATEST_DCY_CM and safety.h1_m >= LEAST_H1_M:
        return "dcy_h1"
    return None


def improved_volume_m3(wall: GridWall, bottom_m: float) -> float:
    """Of the row standing alone: all within its outline but the soil in the cells."""
    thickness_m, along_m = wall.thickness_m, sum(wall.widths_m)
    outline_m2 = (along_m + thickness_m) * (wall.length_m + thickness_m)
    soil_m2 = (along_m - len(wall.widths_m) * thickness_m) * (wall.length_m - thickness_m)
    return (outline_m2 - soil_m2) * (bottom_m - wall.top_m)


def liquefied(profile: Profile, layers: Booleans) -> Profile:
    """These layers keep a fixed share of G0 at any strain. Their water keeps them as hard to compress as before."""
    curve = Curve(strain_pct=(1, 2), modulus_ratio=(LIQUEFIED_RATIO,) * 2, damping_pct=(LIQUEFIED_DAMPING_PCT,) * 2)
    curves = profile.curve.copy()
    for layer in np.flatnonzero(layers):
        curves[layer] = curve
    lame_ratio = plane_strain_ratio(profile.poisson_ratio) / LIQUEFIED_RATIO
    poisson_ratio = np.where(layers, lame_ratio / (2 * lame_ratio + 2), profile.poisson_ratio)
    return replace(profile, curve=curves, poisson_ratio=poisson_ratio)

"""What a cell must meet under each level of motion, and what its walls take to build."""

from dataclasses import replace

import numpy as np
import pandas as pd

from transforms.base.frames import Booleans
from transforms.countermeasures.response.profile import Profile
from transforms.countermeasures.response.safety import Safety
from transforms.countermeasures.walls.elements import plane_strain_ratio
from transforms.settings.design import Curve, GridWall

GREATEST_DCY_CM, LEAST_H1_M = 5, 5
SHEAR_PER_STRENGTH, ALLOWED_BELOW_LEVEL_2 = 0.3, 2 / 3
LIQUEFIED_RATIO, LIQUEFIED_DAMPING_PCT = 0.01, 20


def wall_limit_kpa(wall: GridWall, level: str) -> float:
    return round(1000 * wall.strength_mpa * SHEAR_PER_STRENGTH * (1 if level == "2" else ALLOWED_BELOW_LEVEL_2), 6)


def criterion_met(safety: Safety, level: str) -> str | None:
    """The best that a cell meets, if its run converged and its walls bear their shear."""
    if level == "2":
        return "wall_shear"
    if not safety.min_fl <= 1:
        return "fl"
    if level == "target" and safety.dcy_cm <= GREATEST_DCY_CM and safety.h1_m >= LEAST_H1_M:
        return "dcy_h1"
    return None


def reaches_fl(cells: pd.DataFrame, tried: pd.DataFrame) -> pd.Series:
    """By row of `cells`: whether a row of `tried` gives its cell FL > 1 both ways under its motion.

    The walls' shear is not asked: walls that are too weak for the aim need more strength, not a lower aim.
    """
    keys = ["motion", "cell"]
    reached = tried.loc[(tried["min_fl"] > 1) & (tried["min_fl_across"] > 1), keys]
    return pd.Series(pd.MultiIndex.from_frame(cells[keys]).isin(pd.MultiIndex.from_frame(reached)), cells.index)


def with_verdicts(cells: pd.DataFrame, may_settle: bool | pd.Series) -> pd.DataFrame:
    """With `passes`, and `criterion` only where it may be used. Level 2 asks nothing of ground with no walls."""
    criterion = cells["criterion"].where((cells["criterion"] != "dcy_h1") | may_settle)
    is_not_asked = cells["wall_bottom_m"].isna() & (cells["level"] == "2")
    return cells.assign(criterion=criterion, passes=criterion.notna().astype("boolean").mask(is_not_asked))


def is_chosen(cells: pd.DataFrame) -> pd.Series:
    """The rows of the shallowest wall at which all cells pass under all motions."""
    passes = cells.groupby("wall_bottom_m")["passes"].all()
    return cells["wall_bottom_m"] == passes.index[passes].min()


def turned(wall: GridWall, width_m: float) -> GridWall:
    """The section across the row through a cell of this width. The row is one cell deep that way."""
    return wall.model_copy(update={"widths_m": (wall.length_m,), "length_m": width_m})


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

"""One wall bottom under one motion: each cell of the row, shaken along it and across it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from transforms.base.frames import Floats
from transforms.countermeasures.response.profile import Profile, Shaking
from transforms.countermeasures.response.safety import judge_stresses
from transforms.countermeasures.response.site_response import respond, sublayers
from transforms.countermeasures.walls import criteria
from transforms.countermeasures.walls.mesh import mesh_row
from transforms.countermeasures.walls.response import respond_row
from transforms.settings.design import GridWall


class Trial(NamedTuple):
    cells: pd.DataFrame
    """`criterion` is the best that the cell meets, whether or not the design may use it."""
    depths: pd.DataFrame


class Shaken(NamedTuple):
    """One cell in one direction."""

    soil_kpa: Floats
    """Peak shear stress down its centre, by layer."""
    parallel_kpa: Floats
    """The same in its parallel wall; NaN above and below the wall."""
    wall_kpa: float
    converged: bool


def try_untreated(profile: Profile, wall: GridWall, shaking: Shaking, cs: float) -> Trial:
    column = sublayers(profile)
    response = respond(column, shaking.acceleration_gal, shaking.time_step_s)
    no_wall = np.full(len(column.bottom_m), np.nan)
    alike = [Shaken(response.peak_stress_kpa, no_wall, np.nan, response.converged)] * len(wall.widths_m)
    cells, depths = _judged(column, wall, np.nan, shaking, alike, alike, cs)
    criterion = cells["criterion"].where(cells["converged"] & (shaking.level != "2"))
    return Trial(cells.assign(wall_limit_kpa=np.nan, improved_volume_m3=0.0, criterion=criterion), depths)


def try_walls(profile: Profile, wall: GridWall, bottom_m: float, shaking: Shaking, cs: float) -> Trial:
    column = sublayers(profile.cut_at([wall.top_m, bottom_m]))
    turned = [criteria.turned(wall, width_m) for width_m in wall.widths_m]
    sections = {one: shake_section(column, one, bottom_m, shaking, cs) for one in dict.fromkeys([wall, *turned])}
    cells, depths = _judged(column, wall, bottom_m, shaking, sections[wall], [sections[one][0] for one in turned], cs)
    cells["wall_limit_kpa"] = criteria.wall_limit_kpa(wall, shaking.level)
    cells["improved_volume_m3"] = criteria.improved_volume_m3(wall, bottom_m)
    is_sound = cells["converged"] & (cells["wall_stress_kpa"] <= cells["wall_limit_kpa"])
    return Trial(cells.assign(criterion=cells["criterion"].where(is_sound)), depths)


def shake_section(column: Profile, wall: GridWall, bottom_m: float, shaking: Shaking, cs: float) -> list[Shaken]:
    """The cells of one section, along its `widths_m`."""
    mesh = mesh_row(column, wall, bottom_m)
    response = respond_row(mesh, column, wall, shaking)
    stresses_kpa, converged = response.peak_stress_kpa, response.converged
    centres_kpa = stresses_kpa[mesh.centres]
    if shaking.level == "2":
        # Liquefied soil loads the walls within it and shields those above it, so either state may govern.
        fl = judge_stresses(column, response.free_field.peak_stress_kpa, shaking.magnitude, cs).fl
        after = respond_row(mesh, criteria.liquefied(column, fl <= 1), wall, shaking)
        stresses_kpa, converged = np.maximum(stresses_kpa, after.peak_stress_kpa), converged and after.converged
    walls_kpa = (mesh.walls_of_cell * stresses_kpa).max(axis=1)
    parallel_kpa = np.full(centres_kpa.shape, np.nan)
    cell, element = np.nonzero(mesh.walls_of_cell & mesh.is_sheet)
    np.fmax.at(parallel_kpa, (cell, mesh.layer[element]), stresses_kpa[element])
    by_cell = zip(centres_kpa, parallel_kpa, walls_kpa, strict=True)
    return [Shaken(soil_kpa, sheet_kpa, wall_kpa, converged) for soil_kpa, sheet_kpa, wall_kpa in by_cell]


def _judged(
    column: Profile,
    wall: GridWall,
    bottom_m: float,
    shaking: Shaking,
    along: list[Shaken],
    across: list[Shaken],
    cs: float,
) -> Trial:
    cells, depths = [], []
    for cell, (width_m, one, other) in enumerate(zip(wall.widths_m, along, across, strict=True), 1):
        safety, crosswise = (judge_stresses(column, way.soil_kpa, shaking.magnitude, cs) for way in (one, other))
        worse = replace(
            safety,
            min_fl=min(safety.min_fl, crosswise.min_fl),
            h1_m=min(safety.h1_m, crosswise.h1_m),
            dcy_cm=max(safety.dcy_cm, crosswise.dcy_cm),
        )
        run = {"motion": shaking.name, "level": shaking.level, "wall_bottom_m": bottom_m, "cell": cell}
        run["converged"] = one.converged and other.converged
        figures = {
            **{"width_m": width_m, "area_m2": width_m * wall.length_m},
            **{"min_fl": safety.min_fl, "min_fl_across": crosswise.min_fl, "h1_m": worse.h1_m, "dcy_cm": worse.dcy_cm},
            "wall_stress_kpa": np.maximum(one.wall_kpa, other.wall_kpa),
            "criterion": criteria.criterion_met(worse, shaking.level),
        }
        by_depth = {
            **{"depth_m": column.middle_m, "peak_stress_kpa": one.soil_kpa, "fl": safety.fl},
            **{"peak_stress_across_kpa": other.soil_kpa, "fl_across": crosswise.fl},
            **{"parallel_wall_kpa": one.parallel_kpa, "parallel_wall_across_kpa": other.parallel_kpa},
        }
        cells.append(run | figures)
        depths.append(pd.DataFrame(run | by_depth))
    return Trial(pd.DataFrame(cells), pd.concat(depths, ignore_index=True))

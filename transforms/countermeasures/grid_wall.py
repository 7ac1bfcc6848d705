"""The check of grid walls, and the search for the shallowest that will do."""

import logging
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from transforms.countermeasures import wall_criteria as criteria
from transforms.countermeasures.profile import Profile, Shaking
from transforms.countermeasures.safety import corrected_n, judge_stresses
from transforms.countermeasures.site_response import respond, sublayers
from transforms.countermeasures.wall_columns import CELL_COLUMNS, DEPTH_COLUMNS
from transforms.countermeasures.wall_mesh import mesh_row
from transforms.countermeasures.wall_response import respond_row
from transforms.errors import UsageError
from transforms.frames import Floats, Tables, typed_frame
from transforms.settings.design import GridWall

SEARCHED_BELOW_JUDGED_M = 5
_LOG = logging.getLogger("ekijo")
_Rows = tuple[pd.DataFrame, pd.DataFrame]
"""Of cells, and of depths."""


def design_walls(profile: Profile, wall: GridWall, shakings: Sequence[Shaking], cs: float) -> Tables:
    """`grid_wall_cells` and `grid_wall_depths`, for the untreated ground and each wall bottom tried."""
    bottoms_m = bottoms_to_try(profile, wall)
    chosen_m = np.nan
    # Small systems are faster on one thread, and their last digits then do not depend on the number of cores.
    with threadpool_limits(1, "blas"):
        runs = [_untreated(profile, wall, shaking, cs) for shaking in shakings]
        for bottom_m in bottoms_m:
            tried = [_treated(profile, wall, bottom_m, shaking, cs) for shaking in shakings]
            runs += tried
            cells = pd.concat(cells for cells, _ in tried)
            passing = cells.groupby("cell")["passes"].all()
            doubt = "" if cells["converged"].all() else "; a run did not converge"
            _LOG.info(f"Grid walls to {bottom_m:g} m: {passing.sum()} of {len(passing)} cells pass{doubt}.")
            if passing.all():
                chosen_m = bottom_m
                break
    if wall.bottom_m is None and np.isnan(chosen_m):
        _LOG.info(f"No wall down to {bottoms_m[-1]:g} m passes: try smaller cells, or thicker or stronger walls.")
    cells, depths = (pd.concat(frames, ignore_index=True) for frames in zip(*runs, strict=True))
    return {
        "grid_wall_cells": typed_frame(cells.assign(chosen=cells["wall_bottom_m"] == chosen_m), CELL_COLUMNS[1:]),
        "grid_wall_depths": typed_frame(depths, DEPTH_COLUMNS[1:]),
    }


def bottoms_to_try(profile: Profile, wall: GridWall) -> list[float]:
    """The one that is given, or whole metres down to a little below the deepest soil that is judged."""
    deepest_m = float(profile.bottom_m[-1])
    for key, depth_m in (("top_m", wall.top_m + 1e-6), ("bottom_m", wall.bottom_m or 0)):
        if depth_m > deepest_m:
            raise UsageError(
                f"grid_wall.{key} lies below the layers, which end at {deepest_m:g} m; raise it, or add layers."
            )
    if wall.bottom_m is not None:
        return [wall.bottom_m]
    cut = profile.cut_at()
    judged_m = cut.bottom_m[~np.isnan(corrected_n(cut))].max(initial=wall.top_m)
    first, last = math.ceil(wall.top_m + 0.5), math.ceil(judged_m + SEARCHED_BELOW_JUDGED_M)
    return sorted({min(float(bottom_m), deepest_m) for bottom_m in range(first, last + 1)})


def _untreated(profile: Profile, wall: GridWall, shaking: Shaking, cs: float) -> _Rows:
    column = sublayers(profile)
    response = respond(column, shaking.acceleration_gal, shaking.time_step_s)
    stresses_kpa = np.tile(response.peak_stress_kpa, (len(wall.widths_m), 1))
    cells, depths = _rows(column, wall, np.nan, shaking, stresses_kpa, cs, converged=response.converged)
    cells = cells.assign(wall_stress_kpa=np.nan, wall_limit_kpa=np.nan, improved_volume_m3=0.0)
    cells["criterion"] = cells["criterion"].where(cells["converged"] & (shaking.level != "2"))
    return cells.assign(passes=None if shaking.level == "2" else cells["criterion"].notna()), depths


def _treated(profile: Profile, wall: GridWall, bottom_m: float, shaking: Shaking, cs: float) -> _Rows:
    column = sublayers(profile.cut_at([wall.top_m, bottom_m]))
    mesh = mesh_row(column, wall, bottom_m)
    response = respond_row(mesh, column, wall, shaking)
    stresses_kpa, converged = response.peak_stress_kpa, response.converged
    centres_kpa = stresses_kpa[mesh.centres]
    if shaking.level == "2":
        # Liquefied soil loads the walls within it and shields those above it, so either state may govern.
        fl = judge_stresses(column, response.free_field.peak_stress_kpa, shaking.magnitude, cs).fl
        after = respond_row(mesh, criteria.liquefied(column, fl <= 1), wall, shaking)
        stresses_kpa, converged = np.maximum(stresses_kpa, after.peak_stress_kpa), converged and after.converged
    cells, depths = _rows(column, wall, bottom_m, shaking, centres_kpa, cs, converged=converged)
    cells["wall_stress_kpa"] = (mesh.walls_of_cell * stresses_kpa).max(axis=1)
    cells["wall_limit_kpa"] = criteria.wall_limit_kpa(wall, shaking.level)
    cells["improved_volume_m3"] = criteria.improved_volume_m3(wall, bottom_m)
    cells["criterion"] = cells["criterion"].where(converged & (cells["wall_stress_kpa"] <= cells["wall_limit_kpa"]))
    return cells.assign(passes=cells["criterion"].notna()), depths


def _rows(
    column: Profile, wall: GridWall, bottom_m: float, shaking: Shaking, stresses_kpa: Floats, cs: float, converged: bool
) -> _Rows:
    """What the stresses, by cell and layer, say of the soil."""
    safeties = [judge_stresses(column, of_cell, shaking.magnitude, cs) for of_cell in stresses_kpa]
    numbers, widths_m = np.arange(1, len(safeties) + 1), np.array(wall.widths_m)
    run = {"motion": shaking.name, "level": shaking.level, "wall_bottom_m": bottom_m, "converged": converged}
    cells = {
        **{"cell": numbers, "width_m": widths_m, "area_m2": widths_m * wall.length_m},
        **{name: [getattr(safety, name) for safety in safeties] for name in ("min_fl", "h1_m", "dcy_cm")},
        "criterion": [criteria.criterion_met(safety, shaking.level) for safety in safeties],
    }
    depths = {
        "cell": numbers.repeat(len(column.bottom_m)),
        "depth_m": np.tile(column.middle_m, len(numbers)),
        "peak_stress_kpa": stresses_kpa.ravel(),
        "fl": np.concatenate([safety.fl for safety in safeties]),
    }
    return pd.DataFrame(run | cells), pd.DataFrame(run | depths)

"""The check of grid walls, and the search for the shallowest that will do."""

import logging
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from transforms.base.errors import UsageError
from transforms.base.frames import Tables, typed_frame
from transforms.countermeasures.response.profile import Profile, Shaking
from transforms.countermeasures.response.safety import corrected_n
from transforms.countermeasures.walls import criteria
from transforms.countermeasures.walls.columns import CELL_COLUMNS, DEPTH_COLUMNS
from transforms.countermeasures.walls.trial import Trial, try_untreated, try_walls
from transforms.messages.message import Message, say
from transforms.settings.design import Block, GridWall, Walls

SEARCHED_BELOW_JUDGED_M = 5
_LOG = logging.getLogger("ekijo")


def design_walls(profile: Profile, wall: GridWall, shakings: Sequence[Shaking], cs: float) -> Tables:
    """`grid_wall_cells` and `grid_wall_depths`, for the untreated ground and each wall bottom tried."""
    bottoms_m = bottoms_to_try(profile, wall)
    is_asked = wall.criterion == "settlement"
    # Small systems are faster on one thread, and their last digits then do not depend on the number of cores.
    with threadpool_limits(1, "blas"):
        trials = [try_untreated(profile, wall, shaking, cs) for shaking in shakings]
        for bottom_m in bottoms_m:
            tried = [try_walls(profile, wall, bottom_m, shaking, cs) for shaking in shakings]
            trials += tried
            cells = criteria.with_verdicts(_cells_of(tried), may_settle=is_asked)
            passing = cells.groupby("cell")["passes"].all()
            counts = {"bottom_m": bottom_m, "passing": passing.sum(), "cells": len(passing)}
            _LOG.info(say("walls_tried" if cells["converged"].all() else "walls_tried_unconverged", **counts))
            if passing.all():
                break
        cells = _cells_of(trials)
        may_settle = is_asked or _fl_is_out_of_reach(cells, profile, wall, shakings, cs)
    cells = criteria.with_verdicts(cells, may_settle)
    cells["chosen"] = criteria.is_chosen(cells)
    if wall.bottom_m is None and not cells["chosen"].any():
        _LOG.info(_why_none_passes(cells, wall, bottoms_m[-1]))
    return {
        "grid_wall_cells": typed_frame(cells, CELL_COLUMNS[1:]),
        "grid_wall_depths": typed_frame(
            pd.concat([one.depths for one in trials], ignore_index=True), DEPTH_COLUMNS[1:]
        ),
    }


def bottoms_to_try(profile: Profile, wall: Walls) -> list[float]:
    """The one that is given, or whole metres down to a little below the deepest soil that is judged."""
    deepest_m = float(profile.bottom_m[-1])
    for key, depth_m in (("top_m", wall.top_m + 1e-6), ("bottom_m", wall.bottom_m or 0)):
        if depth_m > deepest_m:
            section = "block" if isinstance(wall, Block) else "grid_wall"
            raise UsageError(say("design_unusable.wall_too_deep", key=f"{section}.{key}", deepest_m=deepest_m))
    if wall.bottom_m is not None:
        return [wall.bottom_m]
    cut = profile.cut_at()
    judged_m = cut.bottom_m[~np.isnan(corrected_n(cut))].max(initial=wall.top_m)
    first, last = math.ceil(wall.top_m + 0.5), math.ceil(judged_m + SEARCHED_BELOW_JUDGED_M)
    return sorted({min(float(bottom_m), deepest_m) for bottom_m in range(first, last + 1)})


def _fl_is_out_of_reach(
    cells: pd.DataFrame, profile: Profile, wall: GridWall, shakings: Sequence[Shaking], cs: float
) -> pd.Series:
    """By row of `cells`. A search has tried all it needs. A given bottom has not, so others are tried, unpublished."""
    out_of_reach = ~criteria.reaches_fl(cells, cells)
    if wall.bottom_m is None:
        return out_of_reach
    searched_m = bottoms_to_try(profile, wall.model_copy(update={"bottom_m": None}))
    deeper_m = [bottom_m for bottom_m in searched_m if bottom_m > wall.bottom_m]
    for bottom_m in deeper_m + [bottom_m for bottom_m in searched_m if bottom_m < wall.bottom_m]:
        waiting = out_of_reach & (cells["criterion"] == "dcy_h1")
        if not waiting.any():
            break
        motions = set(cells.loc[waiting, "motion"])
        other = _cells_of([try_walls(profile, wall, bottom_m, one, cs) for one in shakings if one.name in motions])
        reached = criteria.reaches_fl(cells, other)
        if numbers := sorted(set(cells.loc[waiting & reached, "cell"])):
            _LOG.info(say("walls_reach_fl", bottom_m=bottom_m, cells=numbers))
        out_of_reach &= ~reached
    return out_of_reach


def _why_none_passes(cells: pd.DataFrame, wall: GridWall, deepest_m: float) -> Message:
    """Where only the walls' shear stands in the way, what it asks for."""
    is_met = cells["converged"] & ((cells["level"] == "2") | ((cells["min_fl"] > 1) & (cells["min_fl_across"] > 1)))
    by_bottom = cells.assign(is_met=is_met, load=cells["wall_stress_kpa"] / cells["wall_limit_kpa"])
    walls = by_bottom.groupby("wall_bottom_m").agg({"is_met": "all", "load": "max"}).query("is_met")
    if walls.empty:
        return say("walls_none_pass", deepest_m=deepest_m)
    strength_mpa = math.ceil(100 * wall.strength_mpa * walls["load"].iloc[0]) / 100
    return say("walls_too_weak", deepest_m=deepest_m, bottom_m=walls.index[0], strength_mpa=strength_mpa)


def _cells_of(trials: Sequence[Trial]) -> pd.DataFrame:
    return pd.concat([trial.cells for trial in trials], ignore_index=True)

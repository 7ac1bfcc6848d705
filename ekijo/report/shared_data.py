"""The segments and borings that several parts draw, sent to the page once."""

from typing import Any

import pandas as pd

from ekijo.report.release import Release, columns
from ekijo.report.scales import GROUND_SCALES, RANK_COLUMNS, grades

_SEGMENT_COLUMNS = (
    *("segment_id", "route", "district", "from_m", "to_m", "surveyed", *RANK_COLUMNS, "restriction", "damage_count"),
    *("max_vertical_cm", "max_horizontal_cm", "sand_boil", "has_pipe", "pipe_damage_count", "pavement_cm"),
    *("base_material", "subgrade_improved_cm", "design_cbr_pct", "reclaimed", "landfill_year", "surroundings"),
)
_JUDGED_COLUMNS = (
    *("method", "pga_gal", "pl", "min_fl", "h1_m", "h1_is_lower_bound", "h2_m", "water_table_m"),
    *("water_table_source", "dcy_cm", "untested_m", "skip_reason"),
)


def shared_data(release: Release) -> dict[str, Any]:
    return {
        "segments": _table(release.overlays, _SEGMENT_COLUMNS, tuple(GROUND_SCALES)),
        "borings": _table(release.judgements, ("boring", "survey", "district"), _JUDGED_COLUMNS),
    }


def _table(frames: list[pd.DataFrame], fixed: tuple[str, ...], varying: tuple[str, ...]) -> dict[str, Any]:
    return {"fixed": _graded(frames[0], fixed), "by_scenario": [_graded(frame, varying) for frame in frames]}


def _graded(frame: pd.DataFrame, names: tuple[str, ...]) -> dict[str, list[Any]]:
    coloured = [name for name in names if name in GROUND_SCALES or name in RANK_COLUMNS]
    return columns(frame, names) | {f"{name}_grade": grades(frame[name]) for name in coloured}

"""The segments and borings that several parts draw, sent to the page once."""

from typing import Any

import pandas as pd

from ekijo.report.release import Release, columns
from ekijo.report.scales import FORECAST_SCALES, GROUND_SCALES, RANK_COLUMNS, SCALES, grades
from ekijo.report.wording import percent

_ROAD_COLUMNS = (
    *("segment_id", "route", "district", "from_m", "to_m", "has_pipe", "pavement_cm", "base_material"),
    *("subgrade_improved_cm", "design_cbr_pct", "reclaimed", "landfill_year", "surroundings"),
)
_SURVEY_COLUMNS = (
    *("surveyed", "surveyed_source", *RANK_COLUMNS, "restriction", "damage_count", "pipe_damage_count"),
    *("max_vertical_cm", "max_horizontal_cm", "max_severity", "sand_boil", "crack"),
)
_JUDGED_COLUMNS = (
    *("method", "pga_gal", "pl", "pl_is_lower_bound", "min_fl", "h1_m", "h1_is_lower_bound", "h2_m"),
    *("water_table_m", "water_table_source", "dcy_cm", "untested_m", "skip_reason"),
)
_FORECAST_COLUMNS = (
    *(*FORECAST_SCALES, "forecast_skip_reason", "outside_learnt_range", "on_lower_bounds", "assumed_inputs"),
    *(f"{name}_{limit}" for name in ("p_damage", "p_large", "expected_settlement_cm") for limit in ("low", "high")),
)


def shared_data(release: Release) -> dict[str, Any]:
    forecasts = release.forecast.segments if release.forecast else []
    events = [coverage.event for coverage in release.coverages]
    return {
        "events": events,
        "is_first_version": release.is_first_version,
        "segments": {
            "fixed": columns(release.segments, _ROAD_COLUMNS)
            | columns(release.segments, ("from_kp_km", "to_kp_km"), 3),
            # Scenarios of one event share the survey of the first of them.
            "surveys": [
                _graded(overlay, _SURVEY_COLUMNS) if events.index(events[position]) == position else None
                for position, overlay in enumerate(release.overlays)
            ],
            "by_scenario": [
                _graded(overlay, (*GROUND_SCALES, "pga_gal", "skip_reason")) for overlay in release.overlays
            ],
            "forecasts": [_graded(segments, _FORECAST_COLUMNS) for segments in forecasts],
        },
        "borings": {
            "fixed": columns(release.borings, ("boring", "survey", "district")),
            "by_scenario": [
                _graded(judged, _JUDGED_COLUMNS) | {"pl_assumed_share": assumed_shares(judged)}
                for judged in release.judgements
            ],
        },
    }


def assumed_shares(judged: pd.DataFrame) -> list[str | None]:
    return [None if pd.isna(share) else percent(share, 1) for share in judged["pl_assumed_share"]]


def _graded(frame: pd.DataFrame, names: tuple[str, ...]) -> dict[str, list[Any]]:
    coloured = [name for name in names if name in SCALES or name in RANK_COLUMNS]
    return columns(frame, names) | {f"{name}_grade": grades(frame[name]) for name in coloured}

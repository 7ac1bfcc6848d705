"""The coverage stage: how much of the records and of the road each scenario's results rest on."""

import pandas as pd

from transforms.base.frames import Tables, is_among, typed_frame
from transforms.roads.columns import COVERAGE_COLUMNS
from transforms.roads.placing.events import of_event

COVERAGE_READS = {
    "segment_overlay": ["scenario", "length_m", "surveyed", "surveyed_source", "pl"],
    "damage_points": ["event", "segment_id"],
    "restrictions": ["event", "restriction_id"],
    "restriction_segments": ["restriction_id"],
    "source_files": ["source", "status", "records_rejected"],
}


def measure_coverage(
    segment_overlay: pd.DataFrame,
    damage_points: pd.DataFrame,
    restrictions: pd.DataFrame,
    restriction_segments: pd.DataFrame,
    source_files: pd.DataFrame,
    scenario_events: pd.DataFrame,
) -> Tables:
    damage = damage_points.assign(matched=damage_points["segment_id"].notna())
    restricted = restrictions.assign(
        matched=is_among(restrictions["restriction_id"], restriction_segments["restriction_id"])
    )
    without_event = damage["event"].isna().sum() + restricted["event"].isna().sum()
    rows = [
        {"scenario": scenario, "event": event, "records_without_event": 0 if pd.isna(event) else without_event}
        | _records(of_event(damage, event), source_files, "damage", "damage_files_rejected")
        | _records(of_event(restricted, event), source_files, "restrictions", "restriction_files_rejected")
        | _lengths(segment_overlay[segment_overlay["scenario"] == scenario])
        for scenario, event in scenario_events.set_index("scenario")["event"].items()
    ]
    return {"survey_coverage": typed_frame(pd.DataFrame(rows), COVERAGE_COLUMNS)}


def _records(records: pd.DataFrame, files: pd.DataFrame, source: str, files_column: str) -> dict[str, int]:
    files = files[files["source"] == source]
    return {
        f"{source}_matched": records["matched"].sum(),
        f"{source}_unmatched": (~records["matched"]).sum(),
        f"{source}_rejected": files["records_rejected"].sum(),
        files_column: (files["status"] == "rejected").sum(),
    }


def _lengths(segments: pd.DataFrame) -> dict[str, float]:
    surveyed, has_ground = segments["surveyed"], segments["pl"].notna()
    parts = {
        "road_m": segments,
        "surveyed_m": segments[surveyed],
        "assumed_surveyed_m": segments[surveyed & (segments["surveyed_source"] == "reach")],
        "ground_known_m": segments[has_ground],
        "surveyed_with_ground_m": segments[surveyed & has_ground],
    }
    return {name: round(part["length_m"].sum(), 3) for name, part in parts.items()}

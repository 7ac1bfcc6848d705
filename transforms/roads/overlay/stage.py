"""The survey and overlay stages: each earthquake's records on the segments, then each scenario's ground."""

import pandas as pd

from transforms.base.findings import join_findings
from transforms.base.frames import Tables, is_among, positions_among, typed_frame
from transforms.geo.coordinates import shapes_to_metres
from transforms.roads import columns as c
from transforms.roads.overlay.extent import assumed_extent, survey_extent
from transforms.roads.overlay.figures import damage_figures
from transforms.roads.overlay.segments import list_segments
from transforms.roads.placing.events import of_event
from transforms.roads.ranks import traffic_rank
from transforms.settings.roads import RoadSettings

SURVEY_READS = {
    "damage_points": ["damage_id", "segment_id", "event", "kinds", "displacement_cm", "severity", "action", "geometry"]
}
_PIPE_FIGURES = [column.name for column in c.PIPE_FIGURES]
_NEEDS_A_SURVEY = [
    *(column.name for column in c.DAMAGE_FIGURES),
    *_PIPE_FIGURES,
    "crack",
    "traffic_rank",
    "vertical_rank",
]


def survey_segments(
    road_segments: pd.DataFrame,
    segment_roadside: pd.DataFrame,
    survey_outlines: pd.DataFrame,
    damage_points: pd.DataFrame,
    damage_segments: pd.DataFrame,
    damage_over_pipes: pd.DataFrame,
    survey_files: pd.DataFrame,
    scenario_events: pd.DataFrame,
    roads_settings: RoadSettings,
    crs: str,
) -> Tables:
    """All about a segment that does not depend on the shaking, once for each event that a scenario names."""
    ids = road_segments["segment_id"]
    # Damage over a pipe shows that the segment has one.
    has_pipe = segment_roadside["has_pipe"] | is_among(ids, damage_over_pipes["segment_id"])
    setting = segment_roadside.assign(has_pipe=has_pipe)
    segments = road_segments.join(setting.drop(columns="segment_id"))
    files_are_empty = (
        len(survey_files) > 0 and (survey_files["status"].eq("read") & survey_files["records_read"].eq(0)).all()
    )

    surveys = []
    for event in scenario_events["event"].unique():
        damage = of_event(damage_points, event)
        is_own = survey_outlines["event"].isna() if pd.isna(event) else survey_outlines["event"] == event
        outline = survey_outlines[is_own].set_axis(segments.index)
        figures = damage_figures(_on_segments(damage, damage_segments), ids)
        pipe_figures = damage_figures(_on_segments(damage, damage_over_pipes), ids).add_prefix("pipe_")
        damaged, damage_m = figures["damage_count"] > 0, shapes_to_metres(damage["geometry"].dropna(), crs)
        extent = survey_extent(outline, damaged, damage_m, files_are_empty, roads_settings.survey_reach_m)
        survey = pd.concat([segments, outline[["event", "restriction"]], figures, pipe_figures, extent], axis=1)
        survey["traffic_rank"] = traffic_rank(survey["restriction"], survey["damage_action"], damaged)
        surveys.append(typed_frame(survey, (*c.SURVEY_COLUMNS, *c.SURVEY_DETAILS)))

    survey = pd.concat(surveys, ignore_index=True)
    survey.loc[~survey["surveyed"], _NEEDS_A_SURVEY] = None
    survey.loc[survey["has_pipe"].isna(), _PIPE_FIGURES] = None
    return {
        "segment_setting": setting,
        "segment_survey": survey,
        "segments": list_segments(survey, road_segments, damage_points),
        "findings": join_findings(assumed_extent(survey, roads_settings.survey_reach_m)),
    }


def overlay_segments(
    segment_survey: pd.DataFrame, segment_ground: pd.DataFrame, scenario_events: pd.DataFrame
) -> Tables:
    ground = segment_ground.join(scenario_events.set_index("scenario"), on="scenario")
    overlay = ground.merge(segment_survey, on=["event", "segment_id"])
    structure_cm = overlay["pavement_cm"] + overlay["subgrade_improved_cm"].fillna(0)
    overlay["h1_with_pavement_m"] = overlay["h1_m"] + structure_cm / 100
    return {"segment_overlay": typed_frame(overlay, c.OVERLAY_COLUMNS)}


def _on_segments(damage: pd.DataFrame, pairs: pd.DataFrame) -> pd.DataFrame:
    """A row for each of these records and each segment that it is paired with."""
    record = positions_among(pairs["damage_id"], damage["damage_id"])
    rows = damage.drop(columns=["damage_id", "segment_id", "geometry"]).take(record[record >= 0])
    return rows.reset_index(drop=True).assign(segment_id=pairs["segment_id"].array[record >= 0])

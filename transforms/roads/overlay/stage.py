"""The survey and overlay stages: each earthquake's records on the segments, then each scenario's ground."""

import pandas as pd
import shapely

from transforms.base.findings import join_findings
from transforms.base.frames import Tables, is_among, typed_frame
from transforms.geo.coordinates import shapes_to_metres, to_metres
from transforms.roads import columns as c
from transforms.roads.network.routes import line_values_at
from transforms.roads.overlay.extent import assumed_extent, survey_extent
from transforms.roads.overlay.figures import damage_figures
from transforms.roads.placing.events import of_event
from transforms.roads.ranks import gravest, traffic_rank
from transforms.settings.roads import RoadSettings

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
    road_lines: pd.DataFrame,
    segment_setting: pd.DataFrame,
    damage_points: pd.DataFrame,
    damage_segments: pd.DataFrame,
    damage_over_pipes: pd.DataFrame,
    restrictions: pd.DataFrame,
    restriction_segments: pd.DataFrame,
    survey_areas: pd.DataFrame,
    survey_files: pd.DataFrame,
    scenario_events: pd.DataFrame,
    roads_settings: RoadSettings,
    crs: str,
) -> Tables:
    """All about a segment that does not depend on the shaking, once for each event that a scenario names."""
    segments = road_segments.merge(segment_setting, on="segment_id")
    centres_m = shapely.points(to_metres(segments["lon"], segments["lat"], crs))
    stated = line_values_at(centres_m, segments["route"], road_lines, "surveyed", roads_settings.snap_m, crs)
    files_are_empty = (
        len(survey_files) > 0 and (survey_files["status"].eq("read") & survey_files["records_read"].eq(0)).all()
    )

    surveys = []
    for event in scenario_events["event"].unique():
        damage, restricted = (
            of_event(damage_points, event).drop(columns="segment_id"),
            of_event(restriction_segments, event),
        )
        survey = _with_records(segments, damage_segments.merge(damage, on="damage_id"), restricted)
        survey = survey.join(damage_figures(damage_over_pipes.merge(damage), survey["segment_id"]).add_prefix("pipe_"))

        on_roads = segments.loc[is_among(segments["segment_id"], restricted["segment_id"]), "geometry"]
        shapes = pd.concat([damage["geometry"], of_event(restrictions, event)["geometry"], on_roads]).dropna()
        own_areas = of_event(survey_areas, event)
        # What names no event says where surveys go, and not that this earthquake had one.
        took_place = pd.isna(event) or len(shapes) > 0 or len(own_areas) > 0
        areas = pd.concat([own_areas, survey_areas[survey_areas["event"].isna() & took_place]])
        extent = survey_extent(
            survey.assign(
                centre_m=centres_m, stated=stated if took_place else pd.NA, damaged=survey["damage_count"] > 0
            ),
            areas,
            shapes_to_metres(shapes, crs),
            files_are_empty and pd.isna(event),
            roads_settings.survey_reach_m,
        )
        surveys.append(typed_frame(survey.join(extent).assign(event=event), (*c.SURVEY_COLUMNS, *c.SURVEY_DETAILS)))

    survey = pd.concat(surveys, ignore_index=True)
    survey.loc[~survey["surveyed"], _NEEDS_A_SURVEY] = None
    survey.loc[survey["has_pipe"].isna(), _PIPE_FIGURES] = None
    return {"segment_survey": survey, "findings": join_findings(assumed_extent(survey, roads_settings.survey_reach_m))}


def overlay_segments(
    segment_survey: pd.DataFrame, segment_ground: pd.DataFrame, scenario_events: pd.DataFrame
) -> Tables:
    ground = segment_ground.join(scenario_events.set_index("scenario"), on="scenario")
    overlay = ground.merge(segment_survey, on=["event", "segment_id"])
    structure_cm = overlay["pavement_cm"] + overlay["subgrade_improved_cm"].fillna(0)
    overlay["h1_with_pavement_m"] = overlay["h1_m"] + structure_cm / 100
    return {"segment_overlay": typed_frame(overlay, c.OVERLAY_COLUMNS)}


def _with_records(segments: pd.DataFrame, damage: pd.DataFrame, restricted: pd.DataFrame) -> pd.DataFrame:
    survey = segments.join(damage_figures(damage, segments["segment_id"]))
    restriction = gravest(restricted["kind"], restricted["segment_id"]).reindex(segments["segment_id"])
    restriction = restriction.set_axis(segments.index)
    rank = traffic_rank(restriction, survey["damage_action"], survey["damage_count"] > 0)
    return survey.assign(restriction=restriction, traffic_rank=rank)

"""Which roads were surveyed. A road that nobody looked at is not an undamaged road."""

import numpy as np
import pandas as pd
import shapely

from transforms.base.findings import study_finding
from transforms.base.frames import Tables, positions_among
from transforms.geo.coordinates import shapes_to_metres, to_metres
from transforms.geo.nearness import Shapes, has_any_within, polygons_over
from transforms.messages.message import say
from transforms.roads.network.routes import line_values_at
from transforms.roads.placing.events import of_event
from transforms.roads.ranks import gravest
from transforms.settings.roads import RoadSettings


def outline_surveys(
    road_segments: pd.DataFrame,
    road_lines: pd.DataFrame,
    restrictions: pd.DataFrame,
    restriction_segments: pd.DataFrame,
    survey_areas: pd.DataFrame,
    scenario_events: pd.DataFrame,
    roads_settings: RoadSettings,
    crs: str,
) -> Tables:
    """The stage that gives what is known of each event's survey without its damage, in the order of `road_segments`.

    `stated` is the line's own value. `in_area` is NULL where there is no survey area. `has_records` is whether any
    restriction of the event has a place, and `has_own_area` whether an area names the event.
    """
    ids, lon, lat = (road_segments[name] for name in ("segment_id", "lon", "lat"))
    centres_m = to_metres(lon, lat, crs)
    routes, snap_m = road_segments["route"], roads_settings.snap_m
    stated = line_values_at(shapely.points(centres_m), routes, road_lines, "surveyed", snap_m, crs).astype("boolean")
    outlines = []
    for event in scenario_events["event"].unique():
        restricted = of_event(restriction_segments, event)
        segment = positions_among(restricted["segment_id"], ids)
        on_roads = road_segments["geometry"].take(np.unique(segment))
        shapes_m = shapes_to_metres(pd.concat([of_event(restrictions, event)["geometry"], on_roads]).dropna(), crs)
        own_areas = of_event(survey_areas, event)
        areas = pd.concat([own_areas, survey_areas[survey_areas["event"].isna()]])
        in_area = ids.index.isin(polygons_over(lon, lat, areas).index) if len(areas) else pd.NA
        outline = {
            "event": pd.Series(event, ids.index, "str"),
            "east_m": centres_m[:, 0],
            "north_m": centres_m[:, 1],
            "restriction": gravest(restricted["kind"], segment, len(ids)),
            "stated": stated,
            "in_area": pd.Series(in_area, ids.index, "boolean"),
            "near_restriction": has_any_within(centres_m, shapes_m, roads_settings.survey_reach_m),
            "has_records": len(shapes_m) > 0,
            "has_own_area": len(own_areas) > 0,
        }
        outlines.append(pd.DataFrame(outline))
    return {"survey_outlines": pd.concat(outlines, ignore_index=True)}


def survey_extent(
    outline: pd.DataFrame, damaged: pd.Series, damage_m: Shapes, files_are_empty: bool, reach_m: float
) -> pd.DataFrame:
    """`surveyed` and `surveyed_source` in one event, from the first of these that says."""
    takes_all, has_records = outline["event"].isna().all(), len(damage_m) > 0 or outline["has_records"].any()
    # What names no event says where surveys go, and not that this earthquake had one.
    took_place = takes_all or has_records or outline["has_own_area"].any()
    if took_place and outline["in_area"].notna().any():
        source, covered = "survey_area", outline["in_area"]
    elif files_are_empty and takes_all:
        source, covered = "empty_survey", pd.Series(True, outline.index)
    else:
        near_damage = has_any_within(outline[["east_m", "north_m"]].to_numpy(), damage_m, reach_m)
        source, covered = "reach" if has_records else "no_survey", outline["near_restriction"] | near_damage
    stated = outline["stated"] if took_place else pd.Series(pd.NA, outline.index, "boolean")
    sources = pd.array(["damage", "road_line", source], "str")[np.select([damaged, stated.notna()], [0, 1], 2)]
    return pd.DataFrame({"surveyed": damaged | stated.fillna(covered), "surveyed_source": sources})


def assumed_extent(survey: pd.DataFrame, reach_m: float) -> list[pd.DataFrame]:
    assumed = survey[["event", "length_m"]][survey["surveyed"] & (survey["surveyed_source"] == "reach")]
    return [
        study_finding(
            say("survey_extent_assumed", length_km=length_m / 1000, reach_m=reach_m),
            None if pd.isna(event) else str(event),
        )
        for event, length_m in assumed.groupby("event", dropna=False)["length_m"].sum().items()
    ]

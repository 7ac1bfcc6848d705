"""The roadside and place stages: what lies under and beside each segment, then the segments of each damage record.

Damage arrives night after night, so all that does not depend on it is in the first.
"""

import pandas as pd
import shapely

from transforms.base.findings import join_findings
from transforms.base.frames import Tables, typed_frame
from transforms.geo.coordinates import shapes_to_metres
from transforms.roads import columns as c
from transforms.roads.placing.damage import place_damage
from transforms.roads.placing.events import event_findings, with_event_names
from transforms.roads.placing.pavement import place_pavement
from transforms.roads.placing.restrictions import place_restrictions
from transforms.roads.placing.roadside import damage_over_pipes, has_pipe, landfill_at_centres, surroundings_of
from transforms.settings.roads import RoadSettings

_TO_PLACE_BY = ["segment_id", "route", "from_m", "to_m", "from_kp_km", "to_kp_km"]


def place_roadside(
    road_segments: pd.DataFrame,
    pavement_records: pd.DataFrame,
    restriction_records: pd.DataFrame,
    survey_polygons: pd.DataFrame,
    pipe_lines: pd.DataFrame,
    landfill_polygons: pd.DataFrame,
    surrounding_features: pd.DataFrame,
    district_polygons: pd.DataFrame,
    scenario_events: pd.DataFrame,
    roads_settings: RoadSettings,
    crs: str,
) -> Tables:
    segments = road_segments.assign(shape_m=shapes_to_metres(road_segments["geometry"], crs))
    events = scenario_events.set_index("scenario")["event"]
    restrictions, along, restriction_findings = place_restrictions(restriction_records, segments, roads_settings, crs)
    pavement, structure, pavement_findings = place_pavement(pavement_records, segments, roads_settings, crs)
    restrictions, areas = (with_event_names(one, events) for one in (restrictions, survey_polygons))
    along = along.join(restrictions.drop(columns="route"), on="record").join(
        segments[["segment_id", "route"]], "segment"
    )
    roadside = structure.join(landfill_at_centres(segments, landfill_polygons)).assign(
        segment_id=segments["segment_id"],
        has_pipe=has_pipe(shapes_to_metres(pipe_lines["geometry"], crs), segments, roads_settings),
        surroundings=surroundings_of(segments, surrounding_features, roads_settings.surroundings_m, crs),
    )
    published = {
        "pavement": pavement,
        "restrictions": restrictions,
        "survey_areas": areas,
        "pipes": pipe_lines,
        "landfill": landfill_polygons,
        "surroundings": surrounding_features,
        "districts": district_polygons,
    }
    return {
        "segment_shapes": segments[_TO_PLACE_BY].assign(wkb_m=shapely.to_wkb(segments["shape_m"].to_numpy(object))),
        "segment_roadside": roadside,
        "restriction_segments": typed_frame(along, c.RESTRICTION_SEGMENT_COLUMNS),
        **{name: typed_frame(published[name], columns) for name, columns in c.RECORD_COLUMNS_BY_TABLE.items()},
        "findings": join_findings([pavement_findings, restriction_findings]),
    }


def place_records(
    segment_shapes: pd.DataFrame,
    damage_records: pd.DataFrame,
    restriction_records: pd.DataFrame,
    pipe_lines: pd.DataFrame,
    survey_files: pd.DataFrame,
    scenario_events: pd.DataFrame,
    roads_settings: RoadSettings,
    crs: str,
) -> Tables:
    segments = segment_shapes[_TO_PLACE_BY].assign(shape_m=shapely.from_wkb(segment_shapes["wkb_m"].to_numpy(object)))
    events = scenario_events.set_index("scenario")["event"]
    damage, on_segments, findings = place_damage(damage_records, segments, roads_settings, crs)
    damage, restrictions = (with_event_names(one, events) for one in (damage, restriction_records))

    pipes_m = shapes_to_metres(pipe_lines["geometry"], crs)
    damage["over_pipe"], over_pipe = damage_over_pipes(pipes_m, segments, damage, on_segments, roads_settings)
    file_dates = pd.to_datetime(survey_files.set_index("file_id")["file_date"]).dt.date
    damage["file_date"] = file_dates.reindex(damage["file_id"]).to_numpy()
    on_segments = on_segments.join(damage["damage_id"], on="record").join(segments["segment_id"], on="segment")
    recorded = pd.concat(
        [one[["event", "file_id", "source_file"]] for one in (damage, restrictions)], ignore_index=True
    )
    return {
        "damage_points": typed_frame(damage, c.DAMAGE_COLUMNS),
        "damage_segments": typed_frame(on_segments, c.DAMAGE_SEGMENT_COLUMNS),
        "damage_over_pipes": typed_frame(on_segments[over_pipe], (c.DAMAGE_ID, c.SEGMENT_ID)),
        "findings": join_findings([findings, *event_findings(recorded, events)]),
    }

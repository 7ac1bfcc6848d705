"""The road stages: cut the routes, lay the surveys on the segments, then add each scenario's ground."""

import pandas as pd
import shapely

from transforms.coordinates import shapes_to_degrees, shapes_to_metres, to_degrees, to_metres
from transforms.findings import join_findings
from transforms.frames import Tables, typed_frame
from transforms.roads import columns as c
from transforms.roads.districts import districts_at
from transforms.roads.nearness import Shapes, pairs_within, polygons_over
from transforms.roads.network.routes import join_lines, line_values_at, route_table, with_route_names
from transforms.roads.network.segments import cut_parts
from transforms.roads.placing.alongside import crossed_by, segments_along
from transforms.roads.placing.chainage import pavement_at_centres
from transforms.roads.placing.damage import damage_figures, match_damage
from transforms.roads.placing.restrictions import gravest_restrictions
from transforms.roads.ranks import traffic_rank
from transforms.settings.roads import RoadSettings

_NEEDS_A_SURVEY = [
    *(column.name for column in (*c.DAMAGE_FIGURES, *c.PIPE_FIGURES)),
    *("traffic_rank", "vertical_rank"),
]


def cut_segments(
    road_lines: pd.DataFrame,
    district_polygons: pd.DataFrame,
    pavement_records: pd.DataFrame,
    roads_settings: RoadSettings,
    crs: str,
) -> Tables:
    parts, findings = join_lines(road_lines, roads_settings.snap_m, crs)
    segments = cut_parts(parts, roads_settings.segment_m)
    shapes_m = segments["shape_m"].to_numpy(object)
    centres_m = shapely.line_interpolate_point(shapes_m, 0.5, normalized=True)
    lon, lat = to_degrees(shapely.get_coordinates(centres_m), crs).T
    district = line_values_at(centres_m, segments["route"], road_lines, "district", roads_settings.snap_m, crs)
    segments = segments.assign(
        lon=lon,
        lat=lat,
        district=district.fillna(districts_at(lon, lat, district_polygons)),
        geometry=shapes_to_degrees(shapes_m, crs),
    )
    return {
        "road_segments": typed_frame(segments, c.SEGMENT_COLUMNS),
        "routes": route_table(parts, pavement_records, roads_settings.uniform_cbr_ratio),
        "findings": findings,
    }


def survey_segments(
    road_segments: pd.DataFrame,
    road_lines: pd.DataFrame,
    pavement_records: pd.DataFrame,
    damage_records: pd.DataFrame,
    restriction_records: pd.DataFrame,
    pipe_lines: pd.DataFrame,
    landfill_polygons: pd.DataFrame,
    surrounding_features: pd.DataFrame,
    district_polygons: pd.DataFrame,
    survey_files: pd.DataFrame,
    roads_settings: RoadSettings,
    crs: str,
) -> Tables:
    """Everything about a segment that does not depend on the scenario, and the records that it came from."""
    segments = road_segments.assign(shape_m=shapes_to_metres(road_segments["geometry"], crs))
    pavement, restrictions, damage = (
        with_route_names(records, segments["route"])
        for records in (pavement_records, restriction_records, damage_records)
    )
    pipes_m = shapes_to_metres(pipe_lines["geometry"], crs)
    damage, damage_findings = match_damage(damage, segments, pipes_m, roads_settings, crs)
    structure, pavement_findings = pavement_at_centres(segments, pavement)
    restriction, restriction_findings = gravest_restrictions(segments, restrictions, roads_settings, crs)

    survey = road_segments.join(damage_figures(damage, segments)).join(structure)
    survey = survey.join(_pipes(segments, damage, pipes_m, roads_settings)).join(_landfill(segments, landfill_polygons))
    damaged = survey["damage_count"] > 0
    centres_m = shapely.points(to_metres(segments["lon"], segments["lat"], crs))
    stated = line_values_at(centres_m, segments["route"], road_lines, "surveyed", roads_settings.snap_m, crs)
    survey = survey.assign(
        surveyed=stated.fillna(len(survey_files) > 0) | damaged,
        restriction=restriction,
        traffic_rank=traffic_rank(restriction, survey["damage_action"], damaged),
        surroundings=_surroundings(segments, surrounding_features, roads_settings.surroundings_m, crs),
    )
    survey = typed_frame(survey, c.SURVEY_COLUMNS)
    survey.loc[~survey["surveyed"], _NEEDS_A_SURVEY] = None

    published = {
        "pavement": pavement,
        "restrictions": restrictions,
        "pipes": pipe_lines,
        "landfill": landfill_polygons,
        "surroundings": surrounding_features,
        "districts": district_polygons,
    }
    return {
        "segment_survey": survey,
        "damage_points": typed_frame(damage, c.DAMAGE_COLUMNS),
        **{name: typed_frame(published[name], columns) for name, columns in c.RECORD_COLUMNS_BY_TABLE.items()},
        "findings": join_findings([damage_findings, pavement_findings, restriction_findings]),
    }


def overlay_segments(segment_survey: pd.DataFrame, segment_ground: pd.DataFrame) -> Tables:
    ground = segment_ground[["scenario", "segment_id", "pl", "water_table_m", "h1_m", "h2_m", "nearest_boring_m"]]
    overlay = ground.merge(segment_survey, on="segment_id")
    structure_cm = overlay["pavement_cm"] + overlay["subgrade_improved_cm"].fillna(0)
    overlay["h1_with_pavement_m"] = overlay["h1_m"] + structure_cm / 100
    return {"segment_overlay": typed_frame(overlay, c.OVERLAY_COLUMNS)}


def _pipes(segments: pd.DataFrame, damage: pd.DataFrame, pipes_m: Shapes, settings: RoadSettings) -> pd.DataFrame:
    """A study with no pipes does not know where they are, so all is NULL."""
    figures = damage_figures(damage[damage["over_pipe"].fillna(False)], segments).add_prefix("pipe_")
    along = segments_along(
        pd.DataFrame({"shape_m": pipes_m, "route": None}).astype({"route": "str"}), segments, settings
    )
    figures["has_pipe"] = (
        segments.index.isin(along["segment"])
        | crossed_by(pipes_m, segments, settings)
        | (figures["pipe_damage_count"] > 0)
    )
    return figures if len(pipes_m) else figures.iloc[:0]


def _landfill(segments: pd.DataFrame, polygons: pd.DataFrame) -> pd.DataFrame:
    over = polygons_over(segments["lon"], segments["lat"], polygons)
    reclaimed = segments.index.isin(over.index) if len(polygons) else pd.NA
    return pd.DataFrame({"reclaimed": reclaimed, "landfill_year": over["year"].groupby(level=0).min()}, segments.index)


def _surroundings(segments: pd.DataFrame, features: pd.DataFrame, within_m: float, crs: str) -> pd.Series:
    near = pairs_within(shapes_to_metres(features["geometry"], crs), segments["shape_m"].to_numpy(object), within_m)
    kinds = pd.DataFrame({"segment": near["other"], "kind": features["kind"].array[near["shape"]]})
    kinds = kinds.drop_duplicates().sort_values("kind")
    listed = (kinds["kind"] + ", ").groupby(kinds["segment"]).sum()
    return listed.astype("str").str.removesuffix(", ").reindex(segments.index)

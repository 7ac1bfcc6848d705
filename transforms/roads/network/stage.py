"""The segments stage: from road lines and posts to routes and their segments."""

import pandas as pd
import shapely

from transforms.base.findings import join_findings, study_finding
from transforms.base.frames import Tables, typed_frame
from transforms.geo.coordinates import shapes_to_degrees, to_degrees
from transforms.geo.districts import districts_at
from transforms.messages.message import say
from transforms.roads import columns as c
from transforms.roads.network.names import Fit, fitting_routes
from transforms.roads.network.posts import place_posts
from transforms.roads.network.routes import join_lines, line_values_at, route_table
from transforms.roads.network.segments import cut_parts
from transforms.settings.roads import RoadSettings


def cut_segments(
    road_lines: pd.DataFrame,
    post_records: pd.DataFrame,
    district_polygons: pd.DataFrame,
    pavement_records: pd.DataFrame,
    roads_settings: RoadSettings,
    crs: str,
) -> Tables:
    parts, line_findings = join_lines(road_lines, roads_settings.snap_m, crs)
    segments = cut_parts(parts, roads_settings.segment_m)
    post_values, posts, post_findings = place_posts(post_records, parts, segments, roads_settings, crs)
    shapes_m = segments["shape_m"].to_numpy(object)
    centres_m = shapely.line_interpolate_point(shapes_m, 0.5, normalized=True)
    lon, lat = to_degrees(shapely.get_coordinates(centres_m), crs).T
    district = line_values_at(centres_m, segments["route"], road_lines, "district", roads_settings.snap_m, crs)
    segments = segments.join(post_values).assign(
        lon=lon,
        lat=lat,
        district=district.fillna(districts_at(lon, lat, district_polygons)),
        geometry=shapes_to_degrees(shapes_m, crs),
    )
    return {
        "road_segments": typed_frame(segments, c.SEGMENT_COLUMNS),
        "routes": route_table(parts, pavement_records, roads_settings),
        "posts": typed_frame(posts, c.POST_COLUMNS),
        "findings": join_findings([line_findings, post_findings, *_idle_aliases(parts["route"], roads_settings)]),
    }


def _idle_aliases(routes: pd.Series, settings: RoadSettings) -> list[pd.DataFrame]:
    fits = fitting_routes(pd.Series(list(settings.aliases), dtype="str"), routes, settings.aliases)
    at_work = set(fits.loc[fits["fit"] == Fit.ALIAS, "name"])
    return [
        study_finding(say("alias_unknown"), f"{name} = {route}")
        for name, route in settings.aliases.items()
        if name not in at_work and len(routes)
    ]

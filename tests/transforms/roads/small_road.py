"""Studies drawn in metres east and north of a point in Urayasu, and handed to the stages in degrees."""

import inspect

import numpy as np
import pandas as pd
import shapely

from tests.records import records
from transforms.base.findings import join_findings
from transforms.geo.coordinates import shapes_to_degrees, shapes_to_metres
from transforms.roads.network.stage import cut_segments
from transforms.roads.overlay.extent import outline_surveys
from transforms.roads.overlay.stage import survey_segments
from transforms.roads.placing.events import name_events
from transforms.roads.placing.stage import place_records, place_roadside
from transforms.settings.roads import RoadSettings
from transforms.settings.scenario import Scenario

CRS = "EPSG:6677"
ORIGIN_M = np.array([6000.0, -39000.0])
SOURCES = {
    "pavement": "pavement_records",
    "damage": "damage_records",
    "restrictions": "restriction_records",
    "areas": "survey_polygons",
    "pipes": "pipe_lines",
    "landfill": "landfill_polygons",
    "surroundings": "surrounding_features",
    "districts": "district_polygons",
}


def in_degrees(shape):
    return shapes_to_degrees([shapely.transform(shape, lambda points: points + ORIGIN_M)], CRS)[0]


def vertices_m(shape):
    return (shapely.get_coordinates(shapes_to_metres([shape], CRS)) - ORIGIN_M).round(2).tolist()


def line(*points, **values):
    return {"geometry": in_degrees(shapely.LineString(points))} | values


def road(*points, route="A", **values):
    return line(*points, route=route, **values)


def box(*bounds, **values):
    return {"geometry": in_degrees(shapely.box(*bounds))} | values


def spot(east, north=0, kind="other", **values):
    point = in_degrees(shapely.Point(east, north))
    return {"lon": point.x, "lat": point.y, "geometry": point, "kind": kind.split(", ")[0], "kinds": kind} | values


def drawn_damage(shape, kind="other", **values):
    point = shape["geometry"].representative_point()
    return shape | {"lon": point.x, "lat": point.y, "kind": kind, "kinds": kind} | values


def post(kp_km, east, north=0, route="A"):
    point = in_degrees(shapely.Point(east, north))
    return {"route": route, "kp_km": kp_km, "lon": point.x, "lat": point.y}


def scenarios(*events):
    return tuple(Scenario(name=f"s{n}", method="jra2012", pga_gal=200, event=event) for n, event in enumerate(events))


def cut(*roads, pavement=(), districts=(), posts=(), **settings):
    return cut_segments(
        records("road_lines", *roads),
        records("post_records", *posts),
        records("district_polygons", *districts),
        records("pavement_records", *pavement),
        RoadSettings(**settings),
        CRS,
    )


def survey(*roads, files=(("read", 0),), posts=(), events=(None,), settings=None, **sources):
    """The stages from lines to `segment_survey`. `files` are the damage files' status and records read."""
    if "damage" in sources and files == (("read", 0),):
        files = [("read", len(sources["damage"]))]
    files = pd.DataFrame(files, columns=["status", "records_read"]).assign(file_date="2011-03-14")
    tables = cut(*roads, posts=posts, **settings or {}) | {
        "road_lines": records("road_lines", *roads),
        **{table: records(table, *sources.get(source, ())) for source, table in SOURCES.items()},
        "survey_files": files.assign(file_id=[f"f{n + 1}" for n in range(len(files))]),
        **name_events(scenarios(*events)),
        "roads_settings": RoadSettings(**settings or {}),
        "crs": CRS,
    }
    findings = {}
    for stage in (place_roadside, outline_surveys, place_records, survey_segments):
        tables |= stage(**{name: tables[name] for name in inspect.signature(stage).parameters})
        findings[stage.__name__] = tables["findings"]
    return tables | {
        "findings": join_findings([findings["place_records"], findings["place_roadside"]]),
        "survey_findings": findings["survey_segments"],
    }


def values(frame, column):
    return [None if pd.isna(value) else value for value in frame[column]]


def reported(tables):
    return list(zip(tables["findings"]["code"], tables["findings"]["place"], strict=True))

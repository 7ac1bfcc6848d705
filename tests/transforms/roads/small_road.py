"""Studies drawn in metres east and north of a point in Urayasu, and handed to the stages in degrees."""

import numpy as np
import pandas as pd
import shapely

from tests.records import records
from transforms.coordinates import shapes_to_degrees, shapes_to_metres
from transforms.roads.stages import cut_segments, survey_segments
from transforms.settings.roads import RoadSettings

CRS = "EPSG:6677"
ORIGIN_M = np.array([6000.0, -39000.0])
SOURCES = {
    "pavement": "pavement_records",
    "damage": "damage_records",
    "restrictions": "restriction_records",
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
    return {"lon": point.x, "lat": point.y, "kind": kind} | values


def cut(*roads, pavement=(), districts=(), **settings):
    return cut_segments(
        records("road_lines", *roads),
        records("district_polygons", *districts),
        records("pavement_records", *pavement),
        RoadSettings(**settings),
        CRS,
    )


def survey(*roads, files=("damage/survey.csv",), **sources):
    return survey_segments(
        road_segments=cut(*roads)["road_segments"],
        road_lines=records("road_lines", *roads),
        **{table: records(table, *sources.get(source, ())) for source, table in SOURCES.items()},
        survey_files=pd.DataFrame({"path": list(files)}),
        roads_settings=RoadSettings(),
        crs=CRS,
    )


def values(frame, column):
    return [None if pd.isna(value) else value for value in frame[column]]


def reported(tables):
    return list(zip(tables["findings"]["code"], tables["findings"]["place"], strict=True))

"""Where the study lies: its metric coordinate system, and the district of each boring."""

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Proj

from transforms.base.findings import join_findings, study_finding
from transforms.base.frames import Floats, Tables
from transforms.geo.districts import districts_at
from transforms.messages.message import say
from transforms.settings.study import StudySettings

PLANE_ZONES = range(6669, 6688)  # EPSG codes of JGD2011's zones I to XIX
ZONE_OF_AN_EMPTY_STUDY = "EPSG:6677"
MAX_SCALE_ERROR = 0.002


def locate_study(sites: pd.DataFrame, road_lines: pd.DataFrame, study_settings: StudySettings) -> Tables:
    # Roads choose the zone where there are any, so that a new boring never moves a segment's ends.
    points = shapely.get_coordinates(road_lines["geometry"].to_numpy())
    if not len(points):
        points = sites[["lon", "lat"]].to_numpy(float)
    crs = study_settings.crs or (fitting_crs(*np.median(points, axis=0)) if len(points) else ZONE_OF_AN_EMPTY_STUDY)
    return {"study_area": pd.DataFrame({"crs": [crs]}), "findings": join_findings(_distortion(points, crs))}


def name_districts(sites: pd.DataFrame, district_polygons: pd.DataFrame) -> Tables:
    districts = sites["district"].fillna(districts_at(sites["lon"], sites["lat"], district_polygons))
    return {"sites": sites.assign(district=districts)}


def fitting_crs(lon: float, lat: float) -> str:
    """Of the plane zones whose area holds the point, the one with the nearest meridian; outside Japan, UTM."""
    offsets = {}
    for code in PLANE_ZONES:
        zone = CRS.from_epsg(code)
        area, projection = zone.area_of_use, zone.coordinate_operation
        if area and projection and area.west <= lon <= area.east and area.south <= lat <= area.north:
            meridian = next(p.value for p in projection.params if p.name == "Longitude of natural origin")
            offsets[code] = abs(lon - float(meridian))
    utm = (32601 if lat >= 0 else 32701) + int((lon + 180) // 6) % 60
    return f"EPSG:{min(offsets, key=offsets.__getitem__, default=utm)}"


def _distortion(points: Floats, crs: str) -> list[pd.DataFrame]:
    if not len(points):
        return []
    corners = np.percentile(points, [5, 95], axis=0)  # a stray point is reported on its own
    factors = Proj(crs).get_factors(corners[:, 0], corners[:, 1])
    error = float(np.max(np.abs(np.array([factors.meridional_scale, factors.parallel_scale]) - 1)))
    if error <= MAX_SCALE_ERROR:
        return []
    return [study_finding(say("crs_distorts_lengths", crs=crs, error=error), crs)]

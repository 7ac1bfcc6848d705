"""The stages that put the tiles together: `ground_grid` a strip at a time, `segment_ground` and `surface_fits`."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from transforms.base.findings import join_findings, study_finding
from transforms.base.frames import Floats, Tables, is_among, positions_among, typed_frame
from transforms.geo.coordinates import to_metres
from transforms.geo.lattice import search_tree
from transforms.messages.message import say
from transforms.settings.scenario import Scenario
from transforms.settings.study import SurfaceSettings
from transforms.surfaces.columns import GRID_COLUMNS, QUANTITIES, SEGMENT_GROUND_COLUMNS
from transforms.surfaces.fits import describe_fits
from transforms.surfaces.tiles.layers import column_of, positions_m
from transforms.surfaces.tiles.places import own_pga_gal, stacked, with_districts, with_reasons

OFF_THE_EARTH_M = 1e9  # where a segment that the CRS cannot place is put: beyond any reach


def number_areas(tile_nodes: pd.DataFrame, strip_areas: pd.DataFrame) -> Tables:
    """A boring can change the numbers of areas far away, which so costs no tile."""
    place = pd.Index(strip_areas["area_key"].to_numpy(np.int64)).get_indexer(tile_nodes["area_key"].to_numpy(np.int64))
    area = strip_areas["area"].astype("Int64").array.take(place, allow_fill=True)
    return {"ground_grid": typed_frame(tile_nodes.assign(area=area), GRID_COLUMNS)}


def join_tiles(
    tile_ground: pd.DataFrame,
    tile_scores: pd.DataFrame,
    tile_sites: pd.DataFrame,
    surface_areas: pd.DataFrame,
    road_segments: pd.DataFrame,
    district_polygons: pd.DataFrame,
    motion_records: pd.DataFrame,
    mesh_pga_records: pd.DataFrame,
    scenario_settings: tuple[Scenario, ...],
    surfaces_settings: SurfaceSettings,
    crs: str,
) -> Tables:
    """It adds the segments beyond reach of every boring, whose nearest may stand in any tile."""
    far = road_segments[~is_among(road_segments["segment_id"], tile_ground["segment_id"])].reset_index(drop=True)
    parts = [tile_ground]
    if len(far):
        far_m = to_metres(far["lon"], far["lat"], crs)
        far_m[~np.isfinite(far_m)] = OFF_THE_EARTH_M
        far = far.assign(east_m=far_m[:, 0], north_m=far_m[:, 1], **dict.fromkeys(QUANTITIES, np.nan))
        far = with_districts(far, scenario_settings, district_polygons, tile_sites)
        for one in scenario_settings:
            pga_gal = own_pga_gal(far, one, motion_records, mesh_pga_records)
            rows = far.assign(
                scenario=one.name, pga_gal=pga_gal, nearest_boring_m=_nearest_m(far_m, tile_sites, one.name)
            )
            parts.append(with_reasons(rows, surfaces_settings.reach_m, False))
    ground = stacked(parts, SEGMENT_GROUND_COLUMNS)
    segment, scenario = positions_among(ground["segment_id"], road_segments["segment_id"]), ground["scenario"]
    segment_ground = ground.take(np.lexsort((segment, pd.factorize(scenario, sort=True)[0]))).reset_index(drop=True)
    return {
        "segment_ground": segment_ground,
        "surface_fits": describe_fits(tile_scores, surface_areas),
        "findings": join_findings(_report_unshaken(segment_ground)),
    }


def _nearest_m(places_m: Floats, sites: pd.DataFrame, scenario: str) -> Floats:
    used_m = positions_m(sites)[sites[column_of(scenario, "pl")].notna().to_numpy()]
    distance_m = search_tree(used_m).query(places_m, workers=-1)[0]
    return np.where(distance_m < OFF_THE_EARTH_M / 2, distance_m, np.nan)


def _report_unshaken(segment_ground: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for name, count in Counter(segment_ground["scenario"][segment_ground["skip_reason"] == "no_shaking"]).items():
        yield study_finding(say("surface_no_shaking", scenario=name), f"{count}")

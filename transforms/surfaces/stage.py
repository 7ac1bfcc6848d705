"""The surfaces stage: PL, water table, H1 and H2, spread from the borings to a grid and to the road segments."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from transforms.base.batches import OnceEach, each_afresh
from transforms.base.columns import Column
from transforms.base.findings import findings_for, join_findings, study_finding
from transforms.base.frames import Booleans, Floats, Tables, empty_frame, typed_frame
from transforms.geo.coordinates import to_degrees, to_metres
from transforms.geo.districts import districts_at
from transforms.geo.lattice import affordable_spacing_m, nodes_within_reach, search_tree
from transforms.ground.properties import first_label
from transforms.messages.message import say
from transforms.settings.scenario import Scenario
from transforms.settings.study import SurfaceSettings
from transforms.shaking.stage import pga_at, shaken_as_borings, shaking_varies
from transforms.surfaces.columns import GRID_COLUMNS, QUANTITIES, SEGMENT_GROUND_COLUMNS
from transforms.surfaces.fits import describe_fits
from transforms.surfaces.neighbours import chained_groups
from transforms.surfaces.pga_curves import AS_JUDGED
from transforms.surfaces.scales import LINEAR_H1
from transforms.surfaces.selection import JUDGED, usable_values
from transforms.surfaces.spreading import OFF_THE_EARTH_M, Layer, Spread, VaryingShaking, spread_layers

TWINS_WITHIN_M = 1.0


def fit_surfaces(
    borings: pd.DataFrame,
    liquefaction_borings: pd.DataFrame,
    road_segments: pd.DataFrame,
    boring_curves: pd.DataFrame,
    district_polygons: pd.DataFrame,
    motion_records: pd.DataFrame,
    mesh_pga_records: pd.DataFrame,
    scenario_settings: tuple[Scenario, ...],
    surfaces_settings: SurfaceSettings,
    crs: str,
    once_each: OnceEach = each_afresh,
) -> Tables:
    reach_m = surfaces_settings.reach_m
    scenarios = sorted(scenario_settings, key=lambda scenario: scenario.name)
    projects = np.isfinite(to_metres(borings["lon"], borings["lat"], crs)).all(axis=1)
    sites = borings[projects].sort_values("boring_id", ignore_index=True)
    sites_m = to_metres(sites["lon"], sites["lat"], crs)
    # Areas lie more than two reaches apart, so no point is within reach of two.
    area, spot = chained_groups(sites_m, 2 * reach_m, TWINS_WITHIN_M)
    sites = sites.assign(area=area + 1, spot=spot)
    provenance = sites.filter(["boring_id", "area", "file_id", "source_file", "source_place"])
    usable, left_out = usable_values(provenance.merge(liquefaction_borings[JUDGED]))

    cell_m = affordable_spacing_m(sites_m, surfaces_settings.cell_m, reach_m)
    nodes = nodes_within_reach(sites_m, cell_m, reach_m)
    nodes_m = nodes.astype(np.float64) * cell_m
    lon, lat = to_degrees(nodes_m, crs).T
    grid = pd.DataFrame({"east_index": nodes[:, 0], "north_index": nodes[:, 1], "lon": lon, "lat": lat})
    targets_m = np.vstack([nodes_m, to_metres(road_segments["lon"], road_segments["lat"], crs)])
    np.nan_to_num(targets_m, copy=False, nan=OFF_THE_EARTH_M, posinf=OFF_THE_EARTH_M, neginf=OFF_THE_EARTH_M)
    places = pd.concat([grid[["lon", "lat"]], road_segments[["lon", "lat", "district"]]], ignore_index=True)
    if any(scenario.districts and shaking_varies(scenario) for scenario in scenarios):
        places["district"] = _districts(places, targets_m, district_polygons, sites, sites_m)

    observed: dict[Layer, Floats] = {}
    pga_gal, varying = {}, {}
    for scenario in scenarios:
        name = scenario.name
        rows = usable[usable["scenario"] == name].set_index("boring_id").reindex(sites["boring_id"])
        observed |= {(name, quantity): rows[quantity].to_numpy(float) for quantity in QUANTITIES}
        observed[name, LINEAR_H1] = observed[name, "h1_m"]
        if shaking_varies(scenario):
            pga_gal[name] = pga_at(places, scenario, motion_records, mesh_pga_records)
            targets_gal = np.where(shaken_as_borings(places, scenario), AS_JUDGED, pga_gal[name])
            varying[name] = VaryingShaking(boring_curves, rows["pga_gal"].to_numpy(float), targets_gal)
        else:
            pga_gal[name] = pga_at(places[:1], scenario, motion_records, mesh_pga_records).repeat(len(places))
    # Small systems are faster on one thread, and their last digits then do not depend on the number of cores.
    with threadpool_limits(1, "blas"):
        spread = spread_layers(sites, sites_m, observed, targets_m, varying, surfaces_settings, once_each)

    on_grid = _read(spread, pga_gal, grid.assign(area=spread.area[: len(nodes)]), slice(len(nodes)))
    on_roads = _read(spread, pga_gal, road_segments[["segment_id"]], slice(len(nodes), None))
    roads, roads_m = places[len(nodes) :], targets_m[len(nodes) :]
    unshaken = (np.isnan(pga_gal[one.name][len(nodes) :]) & ~shaken_as_borings(roads, one) for one in scenarios)
    by_a_boring = (_within_reach(chosen, roads_m, sites_m, reach_m) for chosen in unshaken)
    segment_ground = _stack(map(partial(_with_reasons, reach_m), on_roads, by_a_boring), SEGMENT_GROUND_COLUMNS)
    findings = [left_out, _report_strays(borings[~projects], crs), *_report_spacing(cell_m, surfaces_settings)]
    return {
        "ground_grid": _stack((rows.dropna(subset=list(QUANTITIES), how="all") for rows in on_grid), GRID_COLUMNS),
        "segment_ground": segment_ground,
        "surface_fits": describe_fits(spread.scores, sites, usable),
        "findings": join_findings([*findings, *_report_unshaken(segment_ground)]),
    }


def _districts(
    places: pd.DataFrame, places_m: Floats, polygons: pd.DataFrame, sites: pd.DataFrame, sites_m: Floats
) -> pd.Series:
    """A segment's own; else, as for a mesh cell, that of the polygons or, with none, that of the nearest boring."""
    own = places["district"].astype("str")
    if len(polygons) or sites.empty:
        return own.fillna(districts_at(places["lon"], places["lat"], polygons))
    return own.fillna(pd.Series(sites["district"].array.take(search_tree(sites_m).query(places_m, workers=-1)[1])))


def _read(spread: Spread, pga_gal: dict[str, Floats], places: pd.DataFrame, targets: slice) -> Iterator[pd.DataFrame]:
    for name, own_gal in pga_gal.items():
        yield places.assign(
            scenario=name,
            nearest_boring_m=spread.nearest_m[name, "pl"][targets],
            pga_gal=own_gal[targets],
            **{quantity: spread.values[name, quantity][targets] for quantity in QUANTITIES},
        )


def _within_reach(chosen: Booleans, points_m: Floats, sites_m: Floats, reach_m: float) -> Booleans:
    """Those of the chosen points that have any boring within reach, judged or not."""
    near = np.zeros(len(chosen), bool)
    if chosen.any() and len(sites_m):
        near[chosen] = search_tree(sites_m).query(points_m[chosen])[0] <= reach_m
    return near


def _with_reasons(reach_m: float, segments: pd.DataFrame, unshaken_by_a_boring: Booleans) -> pd.DataFrame:
    """Outside the shaking's data the borings are not judged either, yet it is not borings that are lacking."""
    in_reach = (segments["nearest_boring_m"].to_numpy() <= reach_m) | unshaken_by_a_boring
    has_no_pl = segments["pl"].isna().to_numpy()
    reasons = {"no_boring_in_reach": ~in_reach, "no_shaking": has_no_pl & segments["pga_gal"].isna().to_numpy()}
    return segments.assign(reach_m=reach_m, skip_reason=first_label(reasons))


def _stack(parts: Iterator[pd.DataFrame], columns: tuple[Column, ...]) -> pd.DataFrame:
    return pd.concat([empty_frame(columns), *(typed_frame(part, columns) for part in parts)], ignore_index=True)


def _report_unshaken(segment_ground: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for name, rows in segment_ground[segment_ground["skip_reason"] == "no_shaking"].groupby("scenario"):
        yield study_finding(say("surface_no_shaking", scenario=name), f"{len(rows)}")


def _report_strays(strays: pd.DataFrame, crs: str) -> pd.DataFrame:
    return findings_for(strays, say("surface_outside_crs", crs=crs), strays["boring_id"])


def _report_spacing(cell_m: float, settings: SurfaceSettings) -> list[pd.DataFrame]:
    if cell_m == settings.cell_m:
        return []
    return [study_finding(say("surface_grid_coarsened", asked_m=settings.cell_m, cell_m=cell_m), f"{cell_m:g}")]

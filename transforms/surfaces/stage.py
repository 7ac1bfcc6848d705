"""The surfaces stage: PL, water table, H1 and H2, spread from the borings to a grid and to the road segments."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from transforms.batches import OnceEach, each_afresh
from transforms.coordinates import to_degrees, to_metres
from transforms.findings import findings_for, join_findings, study_finding
from transforms.frames import Booleans, Floats, Integers, Tables, empty_frame, typed_frame
from transforms.schema import Column
from transforms.settings.scenario import Scenario
from transforms.settings.surfaces import SurfaceSettings
from transforms.surfaces.columns import FIT_COLUMNS, GRID_COLUMNS, QUANTITIES, SEGMENT_GROUND_COLUMNS
from transforms.surfaces.interpolation import interpolate
from transforms.surfaces.lattice import affordable_spacing_m, nodes_within_reach, search_tree
from transforms.surfaces.neighbours import chained_groups, members_of
from transforms.surfaces.selection import usable_values

TWINS_WITHIN_M = 1.0
OFF_THE_EARTH_M = 1e9  # where a segment that the CRS cannot place is put: beyond any reach
JUDGED = ["scenario", "boring_id", *QUANTITIES, "untested_m", "judged_depth_m", "ends_in_firm_ground"]

Layer = tuple[str, str]
"""A scenario and a quantity."""


@dataclass(frozen=True)
class Spread:
    """At each target: the values and the distance to a usable boring for each layer, and the area (0: none)."""

    values: dict[Layer, Floats]
    nearest_m: dict[Layer, Floats]
    area: Integers
    fits: pd.DataFrame


def fit_surfaces(
    borings: pd.DataFrame,
    liquefaction_borings: pd.DataFrame,
    road_segments: pd.DataFrame,
    scenario_settings: tuple[Scenario, ...],
    surfaces_settings: SurfaceSettings,
    crs: str,
    once_each: OnceEach = each_afresh,
) -> Tables:
    reach_m = surfaces_settings.reach_m
    scenarios = sorted(scenario.name for scenario in scenario_settings)
    projects = np.isfinite(to_metres(borings["lon"], borings["lat"], crs)).all(axis=1)
    sites = borings[projects].sort_values("boring_id", ignore_index=True)
    sites_m = to_metres(sites["lon"], sites["lat"], crs)
    # Areas lie more than two reaches apart, so no point is within reach of two.
    area, spot = chained_groups(sites_m, 2 * reach_m, TWINS_WITHIN_M)
    sites = sites.assign(area=area + 1, spot=spot)
    provenance = sites.filter(["boring_id", "area", "file_id", "source_file", "source_place"])
    usable, left_out = usable_values(provenance.merge(liquefaction_borings[[*JUDGED, "water_table_source"]]))

    cell_m = affordable_spacing_m(sites_m, surfaces_settings.cell_m, reach_m)
    nodes = nodes_within_reach(sites_m, cell_m, reach_m)
    nodes_m = nodes.astype(np.float64) * cell_m
    targets_m = np.vstack([nodes_m, to_metres(road_segments["lon"], road_segments["lat"], crs)])
    np.nan_to_num(targets_m, copy=False, nan=OFF_THE_EARTH_M, posinf=OFF_THE_EARTH_M, neginf=OFF_THE_EARTH_M)
    observed = _observations(usable, sites, scenarios)
    # Small systems are faster on one thread, and their last digits then do not depend on the number of cores.
    with threadpool_limits(1, "blas"):
        spread = _spread(sites, sites_m, observed, targets_m, surfaces_settings, once_each)

    lon, lat = to_degrees(nodes_m, crs).T
    area = spread.area[: len(nodes)]
    grid = pd.DataFrame({"east_index": nodes[:, 0], "north_index": nodes[:, 1], "lon": lon, "lat": lat, "area": area})
    on_grid = _read(spread, scenarios, grid, slice(len(nodes)))
    on_roads = _read(spread, scenarios, road_segments[["segment_id"]], slice(len(nodes), None))
    return {
        "ground_grid": _stack((rows.dropna(subset=list(QUANTITIES), how="all") for rows in on_grid), GRID_COLUMNS),
        "segment_ground": _stack(on_roads, SEGMENT_GROUND_COLUMNS),
        "surface_fits": _describe_fits(spread.fits, sites, usable),
        "findings": join_findings(
            [left_out, _report_strays(borings[~projects], crs), *_report_spacing(cell_m, surfaces_settings)]
        ),
    }


def _observations(usable: pd.DataFrame, sites: pd.DataFrame, scenarios: list[str]) -> dict[Layer, Floats]:
    """For each layer, a value or NaN for each site."""
    observed: dict[Layer, Floats] = {}
    for name in scenarios:
        rows = usable[usable["scenario"] == name].set_index("boring_id").reindex(sites["boring_id"])
        observed |= {(name, quantity): rows[quantity].to_numpy(float) for quantity in QUANTITIES}
    return observed


def _sharing_borings(observed: dict[Layer, Floats]) -> Iterator[tuple[Booleans, list[Layer]]]:
    """Layers that use the same borings share their searches, patches and factorisations."""
    layers = defaultdict(list)
    for layer, values in observed.items():
        layers[np.isfinite(values).tobytes()].append(layer)
    return ((np.frombuffer(used, bool), sharing) for used, sharing in layers.items())


def _spread(
    sites: pd.DataFrame,
    sites_m: Floats,
    observed: dict[Layer, Floats],
    targets_m: Floats,
    settings: SurfaceSettings,
    once_each: OnceEach,
) -> Spread:
    site_area, site_spot = sites["area"].to_numpy(), sites["spot"].to_numpy()
    areas = site_area.max(initial=0) + 1
    values = {layer: np.full(len(targets_m), np.nan) for layer in observed}
    nearest_m = dict.fromkeys(observed, np.full(len(targets_m), np.nan))
    target_area = np.zeros(len(targets_m), np.int64)
    fits = []
    for used, layers in _sharing_borings(observed):
        if not used.any():
            continue
        distance_m, nearest = search_tree(sites_m[used]).query(targets_m, workers=-1)
        nearest_m |= dict.fromkeys(layers, np.where(distance_m < OFF_THE_EARTH_M, distance_m, np.nan))
        reached_from = np.where(distance_m <= settings.reach_m, site_area[used][nearest], 0)
        target_area = np.maximum(target_area, reached_from)
        members = zip(members_of(site_area * used, areas), members_of(reached_from, areas), strict=True)
        for area, (own, targets) in enumerate(members):
            if area == 0 or not len(own):
                continue
            known = np.array([observed[layer][own] for layer in layers])
            surfaces = interpolate(
                sites_m[own], site_spot[own], known, targets_m[targets], settings.reach_m, settings.exact, once_each
            )
            for layer, fit in zip(layers, surfaces, strict=True):
                values[layer][targets] = fit.values
                fits.append((*layer, area, len(own), fit.smoothing, fit.tension_length_m, fit.cv_rmse, fit.idw_cv_rmse))
    names = ["scenario", "quantity", "area", "borings", "smoothing", "tension_length_m", "cv_rmse", "idw_cv_rmse"]
    return Spread(values, nearest_m, target_area, pd.DataFrame(fits, columns=names))


def _read(spread: Spread, scenarios: list[str], places: pd.DataFrame, targets: slice) -> Iterator[pd.DataFrame]:
    for name in scenarios:
        yield places.assign(
            scenario=name,
            nearest_boring_m=spread.nearest_m[name, "pl"][targets],
            **{quantity: spread.values[name, quantity][targets] for quantity in QUANTITIES},
        )


def _stack(parts: Iterator[pd.DataFrame], columns: tuple[Column, ...]) -> pd.DataFrame:
    return pd.concat([empty_frame(columns), *(typed_frame(part, columns) for part in parts)], ignore_index=True)


def _describe_fits(fits: pd.DataFrame, sites: pd.DataFrame, usable: pd.DataFrame) -> pd.DataFrame:
    if fits.empty:
        return empty_frame(FIT_COLUMNS)
    by_size = sites.groupby(["area", "district"]).size().sort_values(ascending=False, kind="stable")
    districts = by_size.index.to_frame(index=False).drop_duplicates("area")
    water = usable[["scenario", "area", "uses_default_water"]].drop_duplicates().assign(quantity="water_table_m")
    described = fits.merge(districts, how="left").merge(water, how="left")
    # Defaults predict each other perfectly, which says nothing about the ground.
    described.loc[described["uses_default_water"].eq(True), ["cv_rmse", "idw_cv_rmse"]] = np.nan
    return typed_frame(described.sort_values(["scenario", "area", "quantity"], ignore_index=True), FIT_COLUMNS)


def _report_strays(strays: pd.DataFrame, crs: str) -> pd.DataFrame:
    message = f"The boring is left out of every surface: it is too far away to be placed in {crs}. Check its position."
    return findings_for(strays, "warning", "surface_outside_crs", message, strays["boring_id"])


def _report_spacing(cell_m: float, settings: SurfaceSettings) -> list[pd.DataFrame]:
    if cell_m == settings.cell_m:
        return []
    message = (
        f"A grid of {settings.cell_m:g} m would not fit in memory, so ground_grid has a spacing of {cell_m:g} m. "
        "Values on roads are not affected. Raise cell_m or lower reach_m under [surfaces]."
    )
    return [study_finding("warning", "surface_grid_coarsened", message, f"{cell_m:g}")]

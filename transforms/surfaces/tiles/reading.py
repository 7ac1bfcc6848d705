"""The stage for each tile: every layer, spread from the borings to the nodes and segments within their reach."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from transforms.base.frames import Floats, Integers, Tables
from transforms.geo.coordinates import to_degrees
from transforms.geo.lattice import nodes_within_reach, search_tree
from transforms.settings.scenario import Scenario
from transforms.settings.study import SurfaceSettings
from transforms.shaking.stage import shaken_as_borings
from transforms.surfaces.columns import AREA, GRID_COLUMNS, QUANTITIES, SEGMENT_GROUND_COLUMNS
from transforms.surfaces.fits import score, score_table
from transforms.surfaces.neighbours import members_of
from transforms.surfaces.pga_curves import AS_JUDGED
from transforms.surfaces.scales import LINEAR_H1, from_scale
from transforms.surfaces.spline.interpolation import Plan, plan_surfaces, read_surfaces
from transforms.surfaces.spline.patches import patches_at
from transforms.surfaces.spline.spots import NO_PGA, Spots
from transforms.surfaces.tiles.layers import Group, groups_of, positions_m
from transforms.surfaces.tiles.layout import EDGES, inside
from transforms.surfaces.tiles.places import own_pga_gal, stacked, with_districts, with_reasons
from transforms.surfaces.tiles.planning import CHOICE, SQUARE

NODE_COLUMNS = tuple(replace(column, name="area_key") if column is AREA else column for column in GRID_COLUMNS)


def read_tile(
    tiles: pd.DataFrame,
    tile_sites: pd.DataFrame,
    tile_curves: pd.DataFrame,
    tile_patches: pd.DataFrame,
    tile_choices: pd.DataFrame,
    tile_segments: pd.DataFrame,
    surface_layers: pd.DataFrame,
    district_polygons: pd.DataFrame,
    motion_records: pd.DataFrame,
    mesh_pga_records: pd.DataFrame,
    scenario_settings: tuple[Scenario, ...],
    surfaces_settings: SurfaceSettings,
    crs: str,
) -> Tables:
    """`tile_ground` has the segments within reach of any boring, and `tile_scores` sums over the tile's own spots."""
    scenarios = sorted(scenario_settings, key=lambda scenario: scenario.name)
    (edges_m,), sites_m, reach_m = tiles[EDGES].to_numpy(), positions_m(tile_sites), surfaces_settings.reach_m
    nodes = _nodes(sites_m, edges_m, tiles["cell_m"].item(), reach_m, crs)
    segments = tile_segments[search_tree(sites_m).query(positions_m(tile_segments))[0] <= reach_m]
    places = pd.concat([nodes, segments], ignore_index=True)[["lon", "lat", "east_m", "north_m", "district"]]
    places = with_districts(places, scenarios, district_polygons, tile_sites)
    pga_gal = {one.name: own_pga_gal(places, one, motion_records, mesh_pga_records) for one in scenarios}
    targets_gal = {
        one.name: np.where(shaken_as_borings(places, one), AS_JUDGED, pga_gal[one.name]) for one in scenarios
    }
    tile = _Tile(edges_m, tile_sites, positions_m(places), tile_patches, tile_choices, surfaces_settings)
    # Small systems are faster on one thread, and their last digits then do not depend on the number of cores.
    with threadpool_limits(1, "blas"):
        for group in groups_of(surface_layers, tile_sites, tile_curves):
            tile.spread(group, targets_gal[group.layers[0][0]] if group.shaking else NO_PGA)

    def rows(own: pd.DataFrame, targets: slice) -> Iterator[pd.DataFrame]:
        unknown, columns = np.full(len(places), np.nan), {name: own[name].array for name in own}
        for name, own_gal in pga_gal.items():
            read = {one: tile.values.get((name, one), unknown)[targets] for one in (*QUANTITIES, "nearest_boring_m")}
            yield pd.DataFrame(columns | read | {"scenario": name, "pga_gal": own_gal[targets]})

    on_grid = rows(nodes.assign(area_key=tile.target_area_key[: len(nodes)]), slice(len(nodes)))
    unshaken = (np.isnan(own_gal[len(nodes) :]) for own_gal in targets_gal.values())
    on_roads = map(with_reasons, rows(segments[["segment_id"]], slice(len(nodes), None)), repeat(reach_m), unshaken)
    return {
        "tile_nodes": stacked((own.dropna(subset=list(QUANTITIES), how="all") for own in on_grid), NODE_COLUMNS),
        "tile_ground": stacked(on_roads, SEGMENT_GROUND_COLUMNS),
        "tile_scores": score_table(tile.scores),
    }


def _nodes(sites_m: Floats, edges_m: Floats, cell_m: float, reach_m: float, crs: str) -> pd.DataFrame:
    nodes = nodes_within_reach(sites_m[inside(edges_m, sites_m[:, 0], sites_m[:, 1], reach_m + 1)], cell_m, reach_m)
    nodes = nodes[inside(edges_m, *(nodes * cell_m).T)]
    nodes_m = nodes.astype(np.float64) * cell_m
    names = ["east_index", "north_index", "east_m", "north_m", "lon", "lat"]
    return pd.DataFrame(dict(zip(names, [*nodes.T, *nodes_m.T, *to_degrees(nodes_m, crs).T], strict=True)))


class _Tile:
    """Gathers the values of each layer at the targets, their areas, and the scores."""

    def __init__(
        self,
        edges_m: Floats,
        sites: pd.DataFrame,
        targets_m: Floats,
        patches: pd.DataFrame,
        choices: pd.DataFrame,
        settings: SurfaceSettings,
    ) -> None:
        self._edges_m, self._targets_m, self._settings = edges_m, targets_m, settings
        self._area_keys, self._area = np.unique(sites["area_key"].to_numpy(np.int64), return_inverse=True)
        self._squares, self._choices = _by_plan(patches, SQUARE), _by_plan(choices, CHOICE)
        self.values: dict[tuple[str, str], Floats] = {}
        self.target_area_key = np.zeros(len(targets_m), np.int64)
        self.scores: list[dict[str, object]] = []

    def spread(self, group: Group, targets_gal: Floats) -> None:
        used, areas = group.used, len(self._area_keys)
        distance_m, nearest = search_tree(group.sites_m[used]).query(self._targets_m)
        in_reach, area = distance_m <= self._settings.reach_m, self._area[used][nearest]
        self.target_area_key[in_reach] = self._area_keys[area[in_reach]]
        for scenario, quantity in group.layers:
            self.values[scenario, quantity] = np.full(len(distance_m), np.nan)
            if quantity == "pl":
                self.values[scenario, "nearest_boring_m"] = distance_m
        is_target = in_reach & ~np.isnan(targets_gal) if group.shaking else in_reach
        sites_of = members_of(np.where(used, self._area, areas), areas)
        targets_of = members_of(np.where(is_target, area, areas), areas)
        is_own = inside(self._edges_m, *group.sites_m.T)
        for key, sites, targets in zip(self._area_keys.tolist(), sites_of, targets_of, strict=True):
            if len(targets) or is_own[sites].any():
                self._spread_area(group, key, sites, targets, targets_gal[targets] if group.shaking else NO_PGA)

    def _spread_area(self, group: Group, key: int, sites: Integers, targets: Integers, targets_gal: Floats) -> None:
        spots, spot = group.spots(sites)
        is_read = [quantity != LINEAR_H1 for _, quantity in group.layers]
        plan = self._plan(group, key, spots)
        surfaces = read_surfaces(spots, spot, plan, self._targets_m[targets], targets_gal, is_read)
        scored = inside(self._edges_m, *spots.points_m.T)[spot]
        for (scenario, quantity), observed, surface in zip(group.layers, group.observed, surfaces, strict=True):
            if quantity != LINEAR_H1:
                self.values[scenario, quantity][targets] = from_scale(quantity, surface.values)
            if scored.any():
                sums = score(quantity, observed[sites], surface, scored)
                self.scores.append({"scenario": scenario, "area_key": key} | sums)

    def _plan(self, group: Group, key: int, spots: Spots) -> Plan:
        if (squares := self._squares.get((group.number, key))) is None:  # it is one patch, and was dealt whole
            return plan_surfaces(spots, self._settings.reach_m, self._settings.exact)
        return Plan(patches_at(squares[:, :2], squares[:, 2], spots.points_m), self._choices[group.number, key])


def _by_plan(rows: pd.DataFrame, columns: list[str]) -> dict[tuple[int, int], Floats]:
    if rows.empty:
        return {}
    values = rows[columns].to_numpy(float)
    return {plan: values[own] for plan, own in rows.groupby(["group", "area_key"]).indices.items()}

"""The stage that sees all borings: it finds areas, patches and weights, and deals each tile what bears on it.

What a tile is dealt holds no count and no rank, so it stays the same when a boring is added elsewhere.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from transforms.base.batches import OnceEach, each_afresh
from transforms.base.findings import findings_for, join_findings, study_finding
from transforms.base.frames import Booleans, Floats, Integers, Tables, positions_among
from transforms.geo.coordinates import to_metres
from transforms.geo.lattice import affordable_spacing_m, search_tree
from transforms.messages.message import say
from transforms.settings.scenario import Scenario
from transforms.settings.study import SurfaceSettings
from transforms.surfaces.columns import QUANTITIES
from transforms.surfaces.neighbours import chained_groups, members_of
from transforms.surfaces.pga_curves import runs
from transforms.surfaces.selection import JUDGED, usable_values
from transforms.surfaces.spline import patches
from transforms.surfaces.spline.interpolation import plan_surfaces
from transforms.surfaces.spline.inverse_distance import nearest_others, others_within_m
from transforms.surfaces.spline.spots import TWINS_WITHIN_M
from transforms.surfaces.tiles.layers import Group, column_of, group_layers, groups_of, positions_m
from transforms.surfaces.tiles.layout import EDGES, deal, inside, lay_out_tiles

PROVENANCE = ["source_file", "source_place"]
PLANNED_FROM = {"borings": ["boring_id", "lon", "lat", "district", *PROVENANCE], "liquefaction_borings": JUDGED}
SQUARE = ["centre_east_m", "centre_north_m", "half_width_m"]
CHOICE = ["tension_length_m", "smoothing", "least", "greatest"]
_OF_SITES = ("boring_id", "district", "east_m", "north_m", "area", "area_key", "spot", "spot_key")
_PLAN = ["tile", "group", "area_key"]


class _Share(NamedTuple):
    """What one tile needs of one group's surfaces in one area."""

    tile: int
    """Its row in `tiles`."""
    group: int
    area: int
    sites: Integers
    squares: Floats
    choices: Floats


def plan_tiles(
    borings: pd.DataFrame,
    liquefaction_borings: pd.DataFrame,
    boring_curves: pd.DataFrame,
    scenario_settings: tuple[Scenario, ...],
    surfaces_settings: SurfaceSettings,
    crs: str,
    once_each: OnceEach = each_afresh,
) -> Tables:
    reach_m, scenarios = surfaces_settings.reach_m, sorted(scenario_settings, key=lambda scenario: scenario.name)
    sites, strays = _place(borings, reach_m, crs)
    sites, areas, left_out = _with_values(sites, liquefaction_borings, scenarios)
    sites_m, area = positions_m(sites), sites["area"].to_numpy()
    spot = sites["spot"].to_numpy()
    cell_m = affordable_spacing_m(sites_m, surfaces_settings.cell_m, reach_m)
    tiles, layers = lay_out_tiles(sites_m).assign(cell_m=float(cell_m)), group_layers(sites, scenarios)
    edges_m = tiles[EDGES].to_numpy()

    shares, in_one_patch, to_pl_m = [], np.zeros(len(sites), bool), np.zeros(len(sites))
    for group in groups_of(layers, sites, boring_curves):
        if any(quantity == "pl" for _, quantity in group.layers):
            to_pl_m = np.maximum(to_pl_m, _to_nearest_used_m(sites_m, group.used))
        for own in _large_areas(area * group.used):
            shares += _share_out(group, own, area[own[0]], edges_m, surfaces_settings, once_each)
        in_one_patch |= group.used & ~np.isin(area, [share.area for share in shares if share.group == group.number])

    east_m, north_m = sites_m.T.copy()
    wanted, areas_near = [], []
    for tile, own_m in enumerate(edges_m):
        near = np.flatnonzero(inside(own_m, east_m, north_m, reach_m + 1))
        is_near = np.bincount(area[near], minlength=len(sites) + 1) > 0
        # A place within reach of a boring that has no PL is told how far off the nearest is that has one.
        is_wanted = inside(own_m, east_m, north_m, reach_m + 1 + to_pl_m[near].max(initial=0))
        is_wanted |= in_one_patch & is_near[area]
        for share in shares:
            if share.tile == tile:
                is_wanted[share.sites] = True
        wanted.append(np.flatnonzero(np.bincount(spot[is_wanted], minlength=len(sites)).astype(bool)[spot]))
        areas_near.append(near[np.unique(area[near], return_index=True)[1]])

    numbered = deal(sites[["area_key", "area"]], tiles.assign(tile=tiles["strip"]), areas_near)
    findings = [left_out, findings_for(strays, say("surface_outside_crs", crs=crs), strays["boring_id"])]
    if cell_m != surfaces_settings.cell_m:
        message = say("surface_grid_coarsened", asked_m=surfaces_settings.cell_m, cell_m=cell_m)
        findings.append(study_finding(message, f"{cell_m:g}"))
    keys = np.zeros(len(sites) + 1, np.int64)
    keys[area] = sites["area_key"]
    return {
        "tiles": tiles.drop(columns="strip"),
        "tile_sites": deal(sites.drop(columns=["area", "spot"]), tiles, wanted),
        "tile_curves": _deal_curves(boring_curves, sites, tiles, wanted),
        "tile_patches": _listed(shares, [share.squares for share in shares], SQUARE, tiles, keys),
        "tile_choices": _listed(shares, [share.choices for share in shares], CHOICE, tiles, keys),
        "surface_layers": layers,
        "surface_areas": areas,
        "strip_areas": numbered.rename(columns={"tile": "strip"}).drop_duplicates(ignore_index=True),
        "findings": join_findings(findings),
    }


def _place(borings: pd.DataFrame, reach_m: float, crs: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The borings that the CRS can place, with their areas and spots, and the others."""
    borings = borings.filter(PLANNED_FROM["borings"]).sort_values("boring_id")
    borings_m = to_metres(borings["lon"], borings["lat"], crs)
    projects = np.isfinite(borings_m).all(axis=1)
    sites_m = borings_m[projects]
    # Areas lie more than two reaches apart, so no point is within reach of two.
    area, spot = chained_groups(sites_m, 2 * reach_m, TWINS_WITHIN_M)
    # A group's key is a hash of where its first boring stands: unlike its number, no other group can change it.
    key = pd.util.hash_pandas_object(pd.DataFrame(sites_m), index=False).to_numpy().view(np.int64)
    area_key, spot_key = (key[np.unique(group, return_index=True)[1]][group] for group in (area, spot))
    placed = {"east_m": sites_m[:, 0], "north_m": sites_m[:, 1], "area_key": area_key, "spot_key": spot_key}
    return borings[projects].assign(area=area + 1, spot=spot, **placed).reset_index(drop=True), borings[~projects]


def _with_values(
    sites: pd.DataFrame, judged: pd.DataFrame, scenarios: list[Scenario]
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The sites with a column for each layer, a row for each scenario and area, and the findings."""
    site = positions_among(judged["boring_id"], sites["boring_id"])
    judged = judged[JUDGED].assign(site=site)[site >= 0].sort_values("site", kind="stable", ignore_index=True)
    of_sites = sites.filter(["area", "area_key", *PROVENANCE]).take(judged["site"]).reset_index(drop=True)
    usable, left_out = usable_values(pd.concat([judged, of_sites], axis=1))
    values = {name: sites[name] for name in _OF_SITES}
    for scenario in scenarios:
        rows = np.flatnonzero(usable["scenario"] == scenario.name)
        for name in ("pga_gal", *QUANTITIES):
            values[column_of(scenario.name, name)] = own = np.full(len(sites), np.nan)
            own[usable["site"].to_numpy()[rows]] = usable[name].to_numpy(float)[rows]
    areas = usable[["scenario", "area", "area_key", "uses_default_water"]].drop_duplicates(["scenario", "area"])
    # The district with the most borings comes last, and of equals the first by name.
    by_size = sites.groupby(["area", "district"]).size()[::-1].sort_values(kind="stable")
    districts = dict(by_size.index.tolist())
    return pd.DataFrame(values), areas.assign(district=areas["area"].map(districts).astype("str")), left_out


def _to_nearest_used_m(sites_m: Floats, used: Booleans) -> Floats:
    distance_m = np.zeros(len(sites_m))
    if not used.all():
        distance_m[~used] = search_tree(sites_m[used]).query(sites_m[~used])[0]
    return distance_m


def _large_areas(area: Integers) -> list[Integers]:
    """The sites of each area that may need several patches. Any other is planned by the tiles that it reaches."""
    return [own for own in members_of(area, area.max(initial=0) + 1)[1:] if len(own) > patches.PATCH_SPOTS]


def _share_out(
    group: Group, sites: Integers, area: int, edges_m: Floats, settings: SurfaceSettings, once_each: OnceEach
) -> list[_Share]:
    """A tile needs the spots of each patch that has a say in it, and those that IDW takes for its own spots."""
    spots, spot = group.spots(sites)
    if len(spots.counts) <= patches.PATCH_SPOTS:
        return []
    with threadpool_limits(1, "blas"):
        plan = plan_surfaces(spots, settings.reach_m, settings.exact, once_each)
    squares = np.array([(*patch.centre_m, patch.half_width_m) for patch in plan.patches])
    members, tree = np.array([patch.spots for patch in plan.patches]), search_tree(spots.points_m)
    leeway_m = np.minimum(settings.reach_m - others_within_m(tree), 0)  # all within reach of a tile is dealt to it
    east_m, north_m = spots.points_m.T.copy()
    shares = []
    for tile, own_m in enumerate(edges_m):
        if (has_say := inside(own_m, squares[:, 0], squares[:, 1], patches.RIM * squares[:, 2])).any():
            is_needed = np.zeros(len(spots.counts), bool)
            is_needed[members[has_say]] = True
            own = np.flatnonzero(inside(own_m, east_m, north_m))
            by_an_edge = own[~inside(own_m, east_m[own], north_m[own], leeway_m[own])]
            is_needed[nearest_others(tree, spots.points_m[by_an_edge])[1]] = True
            shares.append(_Share(tile, group.number, area, sites[is_needed[spot]], squares[has_say], plan.choices))
    return shares


def _listed(
    shares: list[_Share], rows: list[Floats], columns: list[str], tiles: pd.DataFrame, area_keys: Integers
) -> pd.DataFrame:
    """In the order of the keys, since that of the areas' numbers changes with their sizes."""
    numbers = tiles["tile"].to_numpy()
    plans = np.array([(numbers[one.tile], one.group, area_keys[one.area]) for one in shares], np.int64).reshape(-1, 3)
    plans, values = plans.repeat([len(own) for own in rows], axis=0), np.vstack([np.empty((0, len(columns))), *rows])
    order = np.lexsort(plans.T[::-1])
    return pd.DataFrame(dict(zip([*_PLAN, *columns], [*plans[order].T, *values[order].T], strict=True)))


def _deal_curves(
    curves: pd.DataFrame, sites: pd.DataFrame, tiles: pd.DataFrame, wanted: list[Integers]
) -> pd.DataFrame:
    site = positions_among(curves["boring_id"], sites["boring_id"])
    order = np.argsort(site, kind="stable")
    firsts = np.searchsorted(site[order], np.arange(len(sites) + 1))
    return deal(curves, tiles, [order[runs(firsts[own], firsts[own + 1] - firsts[own])] for own in wanted])

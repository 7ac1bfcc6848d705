"""The map: segments by forecast, survey or ground, with contours, borings, damage and where to bore next."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from ekijo.report.base_maps import base_maps
from ekijo.report.map_records import map_records, packed_records
from ekijo.report.release import Part, Release, columns, listed
from ekijo.report.scales import DAMAGE_CHANCES, FORECAST_SCALES, GROUND_SCALES, RANK_COLUMNS
from ekijo.report.shapes import geometries, paths, places
from ekijo.words import Words
from transforms.surfaces.contours import contour_lines

CONTOURED = ("pl", "h1_m", "h2_m", "water_table_m")
MOST_PROFILES = 5000
_ROAD_VERTICES, _BACKGROUND_VERTICES = 1_000_000, 30_000
_ROUTE_COLUMNS = (
    *("route", "length_m", "assessed_m", "expected_damaged_m", "damaged_low_m", "damaged_high_m"),
    *("expected_large_m", "large_low_m", "large_high_m"),
)
_NEXT_COLUMNS = (
    *("priority", "route", "chainage_m", "lon", "lat", "doubt_settled_share", "newly_in_reach_m", "nearest_boring_m"),
)


def build(release: Release, words: Words) -> Part | None:
    found = map_records(release)
    placed = found[found["lon"].notna()]
    if release.segments.empty and release.borings.empty and placed.empty:
        return None
    lines = release.frame("SELECT geometry FROM road_segments ORDER BY route, from_m")
    districts = geometries(release.frame("SELECT geometry FROM districts"))
    outlines = shapely.get_rings(shapely.get_parts(districts))
    contours = [_contours(release, scenario) for scenario in release.scenarios]
    named = sorted({*release.segments["district"].dropna(), *release.borings["district"].dropna()})
    # The map opens on something known, but damage and PL can always be chosen, to see where they are not.
    known = [name for name in (*FORECAST_SCALES, *RANK_COLUMNS, *GROUND_SCALES) if _is_known(release, name)]
    layers = [*known, *(["traffic_rank"] * bool(len(release.segments))), "pl"]
    beside = "p_damage" in known and "traffic_rank" in known
    forecast = release.forecast
    rank = (forecast and forecast.basis["rank"]) or "traffic_rank"
    routes, next_borings = (forecast.routes, forecast.next_borings) if forecast else ([], [])
    return Part(
        view={
            "layers": {name: _layer_name(name, words) for name in layers},
            "opening_layers": {"layer": layers[0], "second_layer": rank if beside else "pl"},
            "opens_twin": beside,
            "has_next_borings": any(len(each) for each in next_borings),
            "contours": {name: words["columns"][name] for name in CONTOURED if any(name in each for each in contours)},
            "districts": dict(enumerate(named)),
            "has_borings": not release.borings.empty,
            "has_damage": placed["matched"].any(),
            "extents": {name: words["extents"][name] for name in _extents(release, placed)},
        },
        data={
            "roads": paths(geometries(lines), _ROAD_VERTICES),
            "base_maps": base_maps(),
            "borings": places(release.borings),
            "records": packed_records(release, found),
            "outlines": paths(outlines, _BACKGROUND_VERTICES),
            "districts": named,
            "contours": contours,
            "damage_chances": DAMAGE_CHANCES,
            "route_forecasts": [columns(each, _ROUTE_COLUMNS) for each in routes],
            "next_borings": [columns(each, _NEXT_COLUMNS, 6) | places(each) for each in next_borings],
            "profiles": [_profiles(release, judged) for judged in release.judgements],
        },
        shows_damage=bool(len(release.segments) or len(found)),
    )


def _extents(release: Release, placed: pd.DataFrame) -> list[str]:
    """Unmatched records may lie so far off that the whole shows neither them nor the roads well."""
    return [] if placed["matched"].all() else ["roads"] * bool(len(release.segments)) + ["unmatched"]


def _layer_name(name: str, words: Words) -> str:
    source = "forecast" if name in FORECAST_SCALES else "survey" if name in RANK_COLUMNS else "ground"
    return str(words["layer_sources"][source].format(name=words["columns"][name]))


def _is_known(release: Release, name: str) -> bool:
    if name in FORECAST_SCALES:
        return bool(release.forecast and any(each[name].notna().any() for each in release.forecast.segments))
    if name in RANK_COLUMNS:
        return any(overlay["surveyed"].any() for overlay in release.overlays)
    return any(name in frame and frame[name].notna().any() for frame in (*release.overlays, *release.judgements))


def _contours(release: Release, scenario: str) -> dict[str, Any]:
    grid = release.frame("SELECT * FROM ground_grid WHERE scenario = ?", scenario)
    contours = {}
    for quantity in CONTOURED:
        found = contour_lines(grid, quantity)
        lines, owners = shapely.get_parts(np.asarray(found["geometry"], dtype=object), return_index=True)
        if len(lines):
            levels = listed(found["level"].iloc[owners])
            contours[quantity] = {"paths": paths(lines, _BACKGROUND_VERTICES), "levels": levels}
    return contours


def _profiles(release: Release, judged: pd.DataFrame) -> dict[str, list[Any]]:
    """The tests of the borings with the highest PL, each with its boring's position."""
    chosen = judged.sort_values("pl", ascending=False, kind="stable").head(MOST_PROFILES).dropna(subset="scenario")
    tests = release.frame(
        """SELECT boring_id, depth_m, soil, n_value, fl, fl <= 1 AS liquefies FROM liquefaction_depths
        WHERE scenario = ? AND boring_id IN (SELECT unnest(?::VARCHAR[])) ORDER BY boring_id, depth_m""",
        next(iter(chosen["scenario"]), None),
        chosen["boring_id"].tolist(),
    )
    tests["boring"] = pd.Index(judged["boring_id"]).get_indexer(tests["boring_id"])
    return columns(tests, ("boring", "depth_m", "soil", "n_value", "fl", "liquefies"))

"""The stages of the surfaces on tables in memory, one after the other."""

import inspect
from collections.abc import Callable
from typing import Any

import pandas as pd

from transforms.base.findings import join_findings
from transforms.base.frames import Tables
from transforms.settings.scenario import Scenario
from transforms.settings.study import SurfaceSettings
from transforms.surfaces.tiles.joining import join_tiles, number_areas
from transforms.surfaces.tiles.layout import deal_segments
from transforms.surfaces.tiles.planning import plan_tiles
from transforms.surfaces.tiles.reading import read_tile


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
) -> Tables:
    given: dict[str, Any] = dict(locals())
    made = _call(plan_tiles, given)
    made |= _call(deal_segments, given | made)
    read = [_call(read_tile, given | dealt_to(tile, made)) for tile in made["tiles"]["tile"]]
    made |= {name: pd.concat([tables[name] for tables in read], ignore_index=True) for name in read[0]}
    grid = number_areas(made["tile_nodes"], made["strip_areas"].drop_duplicates("area_key"))["ground_grid"]
    joined = _call(join_tiles, given | made)
    joined["ground_grid"] = grid.sort_values(["scenario", "east_index", "north_index"], ignore_index=True)
    return made | joined | {"findings": join_findings([made["findings"], joined["findings"]])}


def dealt_to(tile: int, tables: Tables) -> Tables:
    return {
        name: rows[rows["tile"] == tile].reset_index(drop=True) if "tile" in rows else rows
        for name, rows in tables.items()
    }


def _call(stage: Callable[..., Tables], known: dict[str, Any]) -> Tables:
    return stage(**{name: known[name] for name in inspect.signature(stage).parameters if name in known})

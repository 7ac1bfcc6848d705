"""The stage that lays out the cells of the map, each with its landform and its shaking."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from transforms.base.columns import Column
from transforms.base.errors import UsageError
from transforms.base.findings import join_findings, study_finding
from transforms.base.frames import Integers, Tables, empty_frame, typed_frame
from transforms.geo.coordinates import to_metres
from transforms.geo.districts import districts_at
from transforms.geo.lattice import search_tree
from transforms.geo.mesh_codes import FINEST_M, cell_bounds, cell_indices, has_code, mesh_codes, rows_holding
from transforms.geo.mesh_tables import by_mesh_code
from transforms.messages.message import say
from transforms.settings.hazard import HazardSettings
from transforms.settings.scenario import Scenario
from transforms.shaking.columns import PGA, SCENARIO
from transforms.shaking.stage import pga_at, shaken_as_borings
from transforms.sources import columns as c
from transforms.sources.ground.landforms import LANDFORM
from transforms.sources.mesh_fields import MESH_CODE

MOST_CELLS = 500_000
BORINGS_IN_CELL = Column(
    "borings", "integer", "Borings inside the cell.", "メッシュ内のボーリング数", None, 0, nullable=False
)
CELL_COLUMNS = (
    *(MESH_CODE, c.LON, c.LAT),
    Column("east_m", "float", "Easting of the centre.", "中心の東距", "m"),
    Column("north_m", "float", "Northing of the centre.", "中心の北距", "m"),
    LANDFORM,
    Column("assessed", "boolean", "Whether its landform is a target, or unknown.", "判定対象かどうか"),
    *(c.DISTRICT, BORINGS_IN_CELL, c.GEOMETRY),
)
CELL_SHAKING_COLUMNS = (
    *(SCENARIO, MESH_CODE, PGA),
    Column("shaken_as_borings", "boolean", "Whether its shaking needs a log.", "地震動の算定に柱状図が必要か"),
)


def lay_out_mesh(
    borings: pd.DataFrame,
    district_polygons: pd.DataFrame,
    landform_records: pd.DataFrame,
    motion_records: pd.DataFrame,
    mesh_pga_records: pd.DataFrame,
    scenario_settings: tuple[Scenario, ...],
    hazard_settings: HazardSettings | None,
    crs: str,
) -> Tables:
    if hazard_settings is None or borings.empty:
        return {"mesh_cells": empty_frame(CELL_COLUMNS), "mesh_shaking": empty_frame(CELL_SHAKING_COLUMNS)}
    cells = cells_near(borings, hazard_settings, crs)
    if len(district_polygons):  # else the nearest boring's
        cells["district"] = districts_at(cells["lon"], cells["lat"], district_polygons)
    quarters = _quarters(cells, hazard_settings.mesh_m)
    landforms, findings = by_mesh_code(landform_records, "landform")
    cells = cells.assign(**_landforms(quarters, landforms, hazard_settings.target_landforms))
    shaking = [
        cells[["mesh_code"]].assign(
            scenario=scenario.name,
            pga_gal=np.fmax.reduce([pga_at(part, scenario, motion_records, mesh_pga_records) for part in quarters]),
            shaken_as_borings=shaken_as_borings(cells, scenario),
        )
        for scenario in scenario_settings
    ]
    return {
        "mesh_cells": typed_frame(cells, CELL_COLUMNS),
        "mesh_shaking": typed_frame(pd.concat(shaking, ignore_index=True), CELL_SHAKING_COLUMNS),
        "findings": join_findings([findings, *_gaps(cells, len(landforms))]),
    }


def cells_near(borings: pd.DataFrame, settings: HazardSettings, crs: str) -> pd.DataFrame:
    """Those whose centre is within reach of a boring, and those that hold one; by code."""
    mesh_m = settings.mesh_m
    held = np.column_stack(cell_indices(borings["lon"], borings["lat"], mesh_m))
    coded = has_code(held[:, 0], held[:, 1], mesh_m)  # a stray boring is reported elsewhere
    if not coded.any():
        raise UsageError(say("hazard_outside_meshes"))
    borings, held = borings[coded], held[coded]
    tree = search_tree(to_metres(borings["lon"], borings["lat"], crs))
    own = pd.Series(mesh_codes(held[:, 0], held[:, 1], mesh_m)).value_counts()

    parts, count = [], 0
    for north, east in _candidates(held, settings):
        west_deg, south_deg, east_deg, north_deg = cell_bounds(north, east, mesh_m)
        lon, lat, code = (west_deg + east_deg) / 2, (south_deg + north_deg) / 2, mesh_codes(north, east, mesh_m)
        east_m, north_m = to_metres(lon, lat, crs).T
        distance_m, nearest = tree.query(np.column_stack([east_m, north_m]))
        cells = pd.DataFrame({"code": code, "north": north, "east": east, "lon": lon, "lat": lat, "nearest": nearest})
        near = ((distance_m <= settings.reach_m) | np.isin(code, own.index)) & has_code(north, east, mesh_m)
        if (count := count + int(near.sum())) <= MOST_CELLS:
            parts.append(cells.assign(east_m=east_m, north_m=north_m)[near])
    if count > MOST_CELLS:
        raise UsageError(
            say(
                "hazard_too_many_cells.fine_mesh" if mesh_m < 500 else "hazard_too_many_cells",
                count=count,
                mesh_m=mesh_m,
                most=MOST_CELLS,
            )
        )
    cells = pd.concat(parts).sort_values("code", ignore_index=True)
    return cells.assign(
        mesh_code=cells["code"].astype("str"),
        district=borings["district"].array.take(cells["nearest"].to_numpy()),
        borings=own.reindex(cells["code"], fill_value=0).to_numpy(),
        geometry=shapely.box(*cell_bounds(cells["north"].to_numpy(), cells["east"].to_numpy(), mesh_m)),
    )


def _candidates(held: Integers, settings: HazardSettings) -> Iterator[Integers]:
    """Batches of north and east indices, from square blocks of cells around the borings."""
    narrowest_m = settings.mesh_m * min(
        0.92, 1.39 * np.cos(np.radians(held[:, 0].max() * settings.mesh_m / 120_000 + 1))
    )
    side = int(settings.reach_m / narrowest_m / 2) + 2
    around = np.indices((5, 5)).reshape(2, -1).T - 2
    blocks = np.unique((np.unique(held // side, axis=0)[:, None] + around).reshape(-1, 2), axis=0)
    within = np.indices((side, side)).reshape(2, -1).T
    for batch in np.array_split(blocks, -(-len(blocks) * side**2 // MOST_CELLS)):
        yield (batch[:, None] * side + within).reshape(-1, 2).T


def _quarters(cells: pd.DataFrame, mesh_m: int) -> list[pd.DataFrame]:
    """The centres of the 250 m cells that make up each cell."""
    side = mesh_m // FINEST_M
    north, east = cells["north"].to_numpy() * side, cells["east"].to_numpy() * side
    bounds = (cell_bounds(north + up, east + right, FINEST_M) for up, right in np.ndindex(side, side))
    return [cells[["district"]].assign(lon=(w + e) / 2, lat=(s + n) / 2) for w, s, e, n in bounds]


def _landforms(quarters: list[pd.DataFrame], listed: pd.DataFrame, targets: tuple[str, ...]) -> dict[str, object]:
    """A cell is assessed if any quarter is, and takes the commonest landform among those."""
    codes, names = pd.factorize(listed["landform"])
    rows = np.column_stack([rows_holding(part["lon"], part["lat"], listed.index.to_numpy()) for part in quarters])
    kinds = np.append(codes, -1)[rows]
    assessed = np.append(names.isin(targets), True)[kinds]
    votes = (kinds[:, :, None] == kinds[:, None, :]).sum(axis=2) + 20 * assessed + 10 * (kinds >= 0)
    chosen = kinds[np.arange(len(kinds)), votes.argmax(axis=1)]
    return {"landform": pd.array(names, "str").take(chosen, allow_fill=True), "assessed": assessed.any(axis=1)}


def _gaps(cells: pd.DataFrame, listed: int) -> list[pd.DataFrame]:
    unknown = int(cells["landform"].isna().sum())
    message = say("landform_unknown" if listed else "landform_unknown.no_table")
    return [study_finding(message, f"{unknown}")] if unknown else []

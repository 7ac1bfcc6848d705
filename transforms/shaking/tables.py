"""The PGA from the file that `pga_mesh` or `pga_grid` names: a mesh, a ShakeMap or stations, as its rows tell."""

from functools import partial

import numpy as np
import pandas as pd

from transforms.base.errors import UsageError
from transforms.base.findings import findings_for, study_finding
from transforms.base.frames import Floats
from transforms.geo.mesh_codes import rows_holding
from transforms.geo.mesh_tables import by_mesh_code
from transforms.ground.layers import by_name
from transforms.intake.captures import split_date
from transforms.messages.message import say
from transforms.settings.choices.record_names import names_record
from transforms.settings.scenario import Judgement
from transforms.shaking.columns import gal_from_log
from transforms.shaking.groups import Shaken
from transforms.shaking.interpolation import FAR_STATION_KM, between_stations, on_grid

LEAST_PEAK_OF_A_TABLE_GAL = 20  # a table in g or m/s² has nothing but values under this


def from_table(points: pd.DataFrame, scenario: str, judgement: Judgement, records: pd.DataFrame) -> Shaken:
    name = str(judgement.pga_mesh or judgement.pga_grid)
    rows = records[by_name(records["source_file"], partial(names_record, name), False)]
    if rows.empty:
        message = say("outside_pga_mesh.no_table", table=name, scenario=scenario)
        if judgement.pga_grid:
            message = say("pga_grid_unusable", table=name, scenario=scenario)
        return Shaken(None, [study_finding(message, f"{len(points)}")])
    paths = sorted({split_date(path)[1] for path in rows["source_file"].unique()})
    is_mesh = rows["mesh_code"].notna().all()
    if len(paths) > 1 and not is_mesh:  # meshes join cell by cell, and report what they contradict
        message = say("pga_grid_unusable.several", table=name, scenario=scenario)
        return Shaken(None, [study_finding(message, ", ".join(paths))])
    if is_mesh:
        shaken = _from_mesh(points, scenario, name, rows, judgement.intensity_to_pga)
    elif rows["shakemap_event"].notna().any():
        shaken = _from_shakemap(points, scenario, name, rows)
    else:
        shaken = _from_stations(points, scenario, name, rows[rows["mesh_code"].isna()])
    if judgement.intensity_to_pga and rows["intensity"].isna().all():
        shaken.findings.append(study_finding(say("intensity_to_pga_idle", table=name, scenario=scenario)))
    return shaken


def _from_mesh(
    points: pd.DataFrame, scenario: str, name: str, cells: pd.DataFrame, relation: tuple[float, ...] | None
) -> Shaken:
    cells = cells.assign(pga_source=cells["source_file"])
    if (by_intensity := cells["intensity"].notna()).any():
        if relation is None:
            raise UsageError(say("intensity_without_relation", table=name, scenario=scenario))
        a, b = relation
        intensity = cells["intensity"].where(cells["intensity"] > 0)  # 0 stands for a cell that was not computed
        cells["pga_gal"] = cells["pga_gal"].mask(by_intensity, gal_from_log(a + b * intensity.to_numpy()))
        cells.loc[by_intensity, "pga_source"] += f", log PGA = {a:g} + {b:g} I"
        cells = cells[cells["pga_gal"].notna()]
    elif cells["pga_gal"].max() < LEAST_PEAK_OF_A_TABLE_GAL:
        message = say("pga_mesh_not_in_gal", scenario=scenario, least_gal=LEAST_PEAK_OF_A_TABLE_GAL)
        return Shaken(None, [study_finding(message, name)])
    listed, repeats = by_mesh_code(cells, "pga_gal")
    rows = rows_holding(points["lon"], points["lat"], listed.index.to_numpy())
    shaking = listed[["pga_gal", "pga_source"]].reset_index(drop=True).reindex(rows)
    findings = [repeats]
    if outside := (rows < 0).sum():
        findings.append(study_finding(say("outside_pga_mesh", table=name, scenario=scenario), f"{outside}"))
    if zeros := (listed["pga_gal"] == 0).sum():
        findings.append(study_finding(say("pga_mesh_zero", table=name), f"{zeros}"))
    return Shaken(shaking.reset_index(drop=True).assign(pga_station_km=np.nan), findings)


def _from_shakemap(points: pd.DataFrame, scenario: str, name: str, nodes: pd.DataFrame) -> Shaken:
    # No XML file is replaced by its path, so every version of the map is here, in the order of their dates.
    nodes = nodes[nodes["file_id"] == nodes["file_id"].iloc[-1]]
    nodes = nodes[nodes["source_file"] == nodes["source_file"].iloc[-1]]  # of a zip file's members
    log_gal = on_grid(nodes, points[["lon", "lat"]].to_numpy(float))
    findings = []
    if outside := np.isnan(log_gal).sum():
        findings.append(study_finding(say("outside_pga_grid", table=name, scenario=scenario), f"{outside}"))
    source = f"{nodes['source_file'].iloc[0]}, {nodes['shakemap_event'].iloc[0]}"
    return Shaken(_shaking(log_gal, source, np.full(len(points), np.nan)), findings)


def _from_stations(points: pd.DataFrame, scenario: str, name: str, rows: pd.DataFrame) -> Shaken:
    if rows["pga_gal"].max() < LEAST_PEAK_OF_A_TABLE_GAL:
        message = say("pga_mesh_not_in_gal.stations", scenario=scenario, least_gal=LEAST_PEAK_OF_A_TABLE_GAL)
        return Shaken(None, [study_finding(message, name)])
    strongest_gal = rows.groupby(["lon", "lat"])["pga_gal"].transform("max")
    is_weaker = rows["pga_gal"] < strongest_gal
    findings = [findings_for(rows[is_weaker], say("station_repeated"), strongest_gal[is_weaker])]
    stations = rows[~is_weaker].drop_duplicates(["lon", "lat"])
    log_gal, nearest_km = between_stations(stations, points[["lon", "lat"]].to_numpy(float))
    if outside := np.isnan(log_gal).sum():
        message = say("outside_pga_grid.stations", table=name, scenario=scenario, far_km=FAR_STATION_KM)
        findings.append(study_finding(message, f"{outside}"))
    return Shaken(_shaking(log_gal, rows["source_file"].iloc[-1], nearest_km), findings)


def _shaking(log_gal: Floats, source: str, distance_km: Floats) -> pd.DataFrame:
    return pd.DataFrame(
        {"pga_gal": gal_from_log(log_gal), "pga_source": source, "pga_station_km": distance_km.round(3)}
    )

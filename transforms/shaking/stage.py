"""The stage that gives each boring its PGA, where a scenario takes that from records or a mesh."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from transforms.base.findings import findings_for, join_findings, study_finding
from transforms.base.frames import Booleans, Floats, Tables, empty_frame, typed_frame
from transforms.geo.globe import on_globe_km
from transforms.geo.mesh_codes import rows_holding
from transforms.geo.mesh_tables import by_mesh_code
from transforms.ground.district_settings import district_groups
from transforms.ground.layers import by_name
from transforms.messages.message import Message, say
from transforms.settings.choices.record_names import NEAREST, names_record
from transforms.settings.scenario import SHAKING_FILE_SETTINGS, Judgement, Scenario
from transforms.shaking.columns import PGA, SCENARIO, SHAKING_SOURCE_COLUMNS
from transforms.sources.columns import BORING_ID

SHAKING_COLUMNS = (SCENARIO, BORING_ID, PGA, *SHAKING_SOURCE_COLUMNS)
FAR_STATION_KM = 30
LEAST_JUDGED_GAL = 0.1  # far below what can be felt; under no shaking at all FL would be infinite
LEAST_PEAK_OF_A_TABLE_GAL = 20  # a table in g or m/s² has nothing but values under this


def assign_shaking(
    borings: pd.DataFrame,
    motion_records: pd.DataFrame,
    mesh_pga_records: pd.DataFrame,
    scenario_settings: tuple[Scenario, ...],
) -> Tables:
    """`boring_shaking` has no row for a boring whose PGA is a setting, or for which none could be found."""
    parts, findings = [empty_frame(SHAKING_COLUMNS)], []
    for scenario in scenario_settings:
        for members, judgement, _ in district_groups(borings, scenario):
            shaking, found = _from_files(borings[members], scenario.name, judgement, motion_records, mesh_pga_records)
            findings += found
            if shaking is not None:
                shaking = shaking.assign(scenario=scenario.name, boring_id=borings["boring_id"][members].to_numpy())
                shaking["pga_gal"] = shaking["pga_gal"].clip(lower=LEAST_JUDGED_GAL)
                parts.append(typed_frame(shaking[shaking["pga_gal"].notna()], SHAKING_COLUMNS))
    varying = pd.DataFrame({"scenario": [scenario.name for scenario in scenario_settings if shaking_varies(scenario)]})
    return {
        "motions": motion_records,
        "varying_scenarios": typed_frame(varying, [SCENARIO]),
        "boring_shaking": pd.concat(parts, ignore_index=True),
        "findings": join_findings(findings).drop_duplicates(ignore_index=True),
    }


def pga_at(points: pd.DataFrame, scenario: Scenario, records: pd.DataFrame, mesh_records: pd.DataFrame) -> Floats:
    """For points with `lon`, `lat` and `district`; NaN where the scenario gives none, as under a bedrock record."""
    pga_gal = np.full(len(points), np.nan)
    for members, judgement, _ in district_groups(points, scenario):
        shaking, _ = _from_files(points[members], scenario.name, judgement, records, mesh_records)
        pga_gal[members] = judgement.stated_pga_gal() or np.nan if shaking is None else shaking["pga_gal"]
    return pga_gal


def shaking_varies(scenario: Scenario) -> bool:
    """Whether the PGA can differ from place to place: by mesh, by station or by district."""
    judgements = scenario.judgements()
    if all(judgement.shaking_needs_a_log() for judgement in judgements):
        return False
    given = {
        (one.stated_pga_gal(), one.record_date, *(getattr(one, name) for name in SHAKING_FILE_SETTINGS))
        for one in judgements
    }
    return len(given) > 1 or scenario.pga_mesh is not None or scenario.pga_record == NEAREST


def shaken_as_borings(points: pd.DataFrame, scenario: Scenario) -> Booleans:
    """The points whose shaking needs a log, and so is taken to be that of the borings around."""
    groups = district_groups(points, scenario)
    return np.asarray(np.any([members & judgement.shaking_needs_a_log() for members, judgement, _ in groups], axis=0))


def on_record_date(records: pd.DataFrame, judgement: Judgement) -> pd.DataFrame:
    if judgement.record_date is None:
        return records
    return records[records["origin_time"].str.startswith(judgement.record_date.isoformat(), na=True)]


def named_records(name: str, records: pd.DataFrame) -> pd.DataFrame:
    """Those of inbox/motions, and not those beside a design."""
    paths = records["source_file"]
    return records[by_name(paths, lambda path: path.startswith("motions/") and names_record(name, path), False)]


def _from_files(
    points: pd.DataFrame, scenario: str, judgement: Judgement, records: pd.DataFrame, mesh_records: pd.DataFrame
) -> tuple[pd.DataFrame | None, list[pd.DataFrame]]:
    if points.empty:
        return None, []
    if judgement.pga_mesh:
        return _from_mesh(points, scenario, judgement.pga_mesh, mesh_records)
    if judgement.pga_record is None:
        return None, []
    peaks, fault = _peaks_for(scenario, judgement, records)
    if fault:
        return None, [study_finding(fault, judgement.pga_record)]
    shaking = _nearest(points, peaks)
    return shaking, list(_doubts(scenario, shaking))


def _from_mesh(
    points: pd.DataFrame, scenario: str, name: str, records: pd.DataFrame
) -> tuple[pd.DataFrame | None, list[pd.DataFrame]]:
    named = by_name(records["source_file"], partial(names_record, name), False)
    listed, repeats = by_mesh_code(records[named], "pga_gal")
    if listed["pga_gal"].max() < LEAST_PEAK_OF_A_TABLE_GAL:
        message = say("pga_mesh_not_in_gal", scenario=scenario, least_gal=LEAST_PEAK_OF_A_TABLE_GAL)
        return None, [study_finding(message, name)]
    rows = rows_holding(points["lon"], points["lat"], listed.index.to_numpy())
    shaking = listed.reset_index(drop=True).reindex(rows).rename(columns={"source_file": "pga_source"})
    findings = [repeats]
    if outside := (rows < 0).sum():
        message = say("outside_pga_mesh" if named.any() else "outside_pga_mesh.no_table", table=name, scenario=scenario)
        findings.append(study_finding(message, f"{outside}"))
    if zeros := (listed["pga_gal"] == 0).sum():
        findings.append(study_finding(say("pga_mesh_zero", table=name), f"{zeros}"))
    return shaking.reset_index(drop=True).assign(pga_station_km=np.nan), findings


def _peaks_for(scenario: str, judgement: Judgement, records: pd.DataFrame) -> tuple[pd.DataFrame, Message | None]:
    """The larger horizontal component of each recording that the scenario may use, or why there is none."""
    records = records[records["source_file"].str.startswith("motions/")]  # not those beside a design
    # A record that names no station, as PEER's do not, is a recording of its own.
    recording = (records["station"] + " " + records["origin_time"] + " " + records["sensor"]).fillna(
        records["source_file"]
    )
    records = on_record_date(records.assign(recording=recording), judgement)
    name = str(judgement.pga_record)
    if name == NEAREST:
        named = records[records["lon"].notna() & records["lat"].notna()]
    else:
        named = named_records(name, records)
    usable = records[records["recording"].isin(named["recording"]) & (records["sensor"] != "borehole")]
    horizontal = usable[usable["component"] != "UD"].sort_values("peak_gal", ascending=False, kind="stable")
    peaks = horizontal.assign(components=horizontal.groupby("recording")["component"].transform("nunique"))
    peaks = peaks.drop_duplicates("recording")
    if named.empty:
        return peaks, say("pga_record_unusable", scenario=scenario)
    if peaks.empty:
        return peaks, say("pga_record_unusable.not_at_surface", scenario=scenario)
    if name != NEAREST and len(peaks) > 1:
        return peaks, say("pga_record_unusable.several", scenario=scenario)
    return peaks, None


def _nearest(points: pd.DataFrame, peaks: pd.DataFrame) -> pd.DataFrame:
    """Of two recordings at one station, the stronger."""
    peaks = peaks.drop_duplicates(["lon", "lat"])
    distance_km, nearest = np.full(len(points), np.nan), np.zeros(len(points), int)
    if peaks[["lon", "lat"]].notna().all(axis=None):
        stations, sites = (on_globe_km(rows[["lon", "lat"]].to_numpy(float)) for rows in (peaks, points))
        distance_km, nearest = KDTree(stations).query(sites)
    chosen = peaks.iloc[nearest].reset_index(drop=True)
    return chosen.assign(
        pga_gal=chosen["peak_gal"],
        pga_source=chosen["source_file"],
        pga_station_km=distance_km.round(3),
    )


def _doubts(scenario: str, shaking: pd.DataFrame) -> Iterator[pd.DataFrame]:
    used = shaking.sort_values("pga_station_km", kind="stable").drop_duplicates("recording", keep="last")
    yield findings_for(used[used["components"] == 1], say("one_component"))
    far = used[used["pga_station_km"] > FAR_STATION_KM]
    yield findings_for(far, say("station_far", scenario=scenario), far["pga_station_km"].round())
    if len(earthquakes := sorted(used["origin_time"].dropna().unique())) > 1:
        yield study_finding(say("earthquakes_mixed", scenario=scenario), ", ".join(earthquakes))

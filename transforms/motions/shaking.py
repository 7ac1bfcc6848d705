"""The stage that gives each boring its PGA, where a scenario takes that from records."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from transforms.findings import findings_for, join_findings, study_finding
from transforms.frames import Tables, empty_frame, typed_frame
from transforms.globe import on_globe_km
from transforms.liquefaction.columns import PGA, SCENARIO
from transforms.liquefaction.groups import district_groups
from transforms.motions.columns import SHAKING_SOURCE_COLUMNS
from transforms.motions.naming import NEAREST, names_record
from transforms.settings.scenario import Judgement, Scenario
from transforms.sources.columns import BORING_ID

SHAKING_COLUMNS = (SCENARIO, BORING_ID, PGA, *SHAKING_SOURCE_COLUMNS)
FAR_STATION_KM = 30


def assign_shaking(
    borings: pd.DataFrame, motion_records: pd.DataFrame, scenario_settings: tuple[Scenario, ...]
) -> Tables:
    """`boring_shaking` has no row for a boring whose PGA is a setting, or for which no record could be found."""
    parts, findings = [empty_frame(SHAKING_COLUMNS)], []
    for scenario in scenario_settings:
        for members, judgement, _ in district_groups(borings, scenario):
            if judgement.pga_record is None or not members.any():
                continue
            peaks, fault = _peaks_for(judgement, motion_records)
            if fault:
                message = f"Scenario {scenario.name} leaves its borings without a result, because {fault}."
                findings.append(study_finding("warning", "pga_record_unusable", message, judgement.pga_record))
                continue
            shaking = _nearest(borings[members], peaks).assign(scenario=scenario.name)
            parts.append(typed_frame(shaking, SHAKING_COLUMNS))
            findings += _doubts(scenario.name, shaking)
    return {
        "motions": motion_records,
        "boring_shaking": pd.concat(parts, ignore_index=True),
        "findings": join_findings(findings).drop_duplicates(ignore_index=True),
    }


def _peaks_for(judgement: Judgement, records: pd.DataFrame) -> tuple[pd.DataFrame, str | None]:
    """The larger horizontal component of each recording that the scenario may use, or why there is none."""
    # A record that names no station, as PEER's do not, is a recording of its own.
    recording = (records["station"] + " " + records["origin_time"] + " " + records["sensor"]).fillna(
        records["source_file"]
    )
    records = records.assign(recording=recording)
    if judgement.record_date:
        records = records[records["origin_time"].str.startswith(judgement.record_date.isoformat(), na=True)]
    name = str(judgement.pga_record)
    if name == NEAREST:
        named = records[records["lon"].notna() & records["lat"].notna()]
    else:
        named = records.loc[np.array([names_record(name, path) for path in records["source_file"]], bool)]
    usable = records[records["recording"].isin(named["recording"]) & (records["sensor"] != "borehole")]
    horizontal = usable[usable["component"] != "UD"].sort_values("peak_gal", ascending=False, kind="stable")
    peaks = horizontal.assign(components=horizontal.groupby("recording")["component"].transform("nunique"))
    peaks = peaks.drop_duplicates("recording")
    if named.empty:
        return peaks, "no record in inbox/motions fits pga_record: add it, or correct the setting"
    if peaks.empty:
        return peaks, "its record is vertical or from down the hole: add a horizontal one at the surface (.NS2, .EW2)"
    if name != NEAREST and len(peaks) > 1:
        return peaks, "pga_record fits several recordings: give the whole name of one file, or set record_date"
    return peaks, None


def _nearest(borings: pd.DataFrame, peaks: pd.DataFrame) -> pd.DataFrame:
    """Of two recordings at one station, the stronger."""
    from scipy.spatial import KDTree

    peaks = peaks.drop_duplicates(["lon", "lat"])
    distance_km, nearest = np.full(len(borings), np.nan), np.zeros(len(borings), int)
    if peaks[["lon", "lat"]].notna().all(axis=None):
        stations, sites = (on_globe_km(rows[["lon", "lat"]].to_numpy(float)) for rows in (peaks, borings))
        distance_km, nearest = KDTree(stations).query(sites)
    chosen = peaks.iloc[nearest].reset_index(drop=True)
    return chosen.assign(
        boring_id=borings["boring_id"].to_numpy(),
        pga_gal=chosen["peak_gal"],
        pga_source=chosen["source_file"],
        pga_station_km=distance_km.round(3),
    )


def _doubts(scenario: str, shaking: pd.DataFrame) -> Iterator[pd.DataFrame]:
    used = shaking.sort_values("pga_station_km", kind="stable").drop_duplicates("recording", keep="last")
    alone = "Only this horizontal component of the recording is in the study, so its peak was taken: add the other."
    yield findings_for(used[used["components"] == 1], "assumed", "one_component", alone)
    far = used[used["pga_station_km"] > FAR_STATION_KM]
    message = f"Scenario {scenario} takes this record's PGA for borings up to this many km away: add a nearer station."
    yield findings_for(far, "warning", "station_far", message, far["pga_station_km"].round())
    if len(earthquakes := sorted(used["origin_time"].dropna().unique())) > 1:
        message = (
            f"Scenario {scenario} mixes records of several earthquakes: set its record_date, or withdraw the rest."
        )
        yield study_finding("warning", "earthquakes_mixed", message, ", ".join(earthquakes))

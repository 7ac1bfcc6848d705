"""The PGA from strong-motion records: those of one station, or of the nearest."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from transforms.base.findings import findings_for, study_finding
from transforms.geo.globe import on_globe_km
from transforms.ground.layers import by_name
from transforms.messages.message import Message, say
from transforms.settings.choices.record_names import NEAREST, names_record
from transforms.settings.scenario import Judgement
from transforms.shaking.groups import Shaken
from transforms.shaking.interpolation import FAR_STATION_KM


def from_records(points: pd.DataFrame, scenario: str, judgement: Judgement, records: pd.DataFrame) -> Shaken:
    peaks, refusal = _peaks_for(scenario, judgement, records)
    if refusal:
        return Shaken(None, [study_finding(refusal, judgement.pga_record)])
    shaking = _nearest(points, peaks)
    return Shaken(shaking, list(_doubts(scenario, shaking)))


def on_record_date(records: pd.DataFrame, judgement: Judgement) -> pd.DataFrame:
    if judgement.record_date is None:
        return records
    return records[records["origin_time"].str.startswith(judgement.record_date.isoformat(), na=True)]


def named_records(name: str, records: pd.DataFrame) -> pd.DataFrame:
    """Those of inbox/motions, and not those beside a design."""
    paths = records["source_file"]
    return records[by_name(paths, lambda path: path.startswith("motions/") and names_record(name, path), False)]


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

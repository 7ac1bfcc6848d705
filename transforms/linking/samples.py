"""Which boring a sample of soil-test XML is from, and which of two reports of a sample counts."""

import numpy as np
import pandas as pd

from transforms.base.frames import positions_among
from transforms.base.names import name_key
from transforms.linking.dropped import Ledger
from transforms.linking.identity import attach_by_name, file_numbers, name_keys
from transforms.messages.message import say

SAME_SPOT_M = 50.0
_METRES_PER_DEGREE = 111_200.0
_MEASURES = ["fines_pct", "clay_pct", "d50_mm", "d10_mm", "plasticity_index", "wet_density_g_cm3"]


def attach_samples(samples: pd.DataFrame, logs: pd.DataFrame, sites: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Samples that are in no log, with `site`. `logs` are all records of sites: a delivery's may have been replaced."""
    listed = samples["from_xml"].astype(bool)
    attached = [attach_by_name(samples[~listed], sites, ledger)]
    if listed.any():
        logs = logs.assign(site=positions_among(logs["boring_id"], sites["boring_id"]))
        attached.append(_attach_listed(samples[listed], logs, ledger))
    return pd.concat(attached)


def _attach_listed(samples: pd.DataFrame, logs: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    folders = name_keys(samples["folder"])
    samples = ledger.reject(samples, folders.str.startswith("sit"), say("not_from_a_boring"), "folder")
    delivery = samples["source_file"].str.lower().str.extract(r"^(.*/|)test/[^/]+$", expand=False)
    number = folders.loc[samples.index].str.extract(r"^brg([0-9]+)$", expand=False)
    wanted = _keys(samples).assign(path=delivery + "data/bed" + number + ".xml").reset_index(names="sample")
    known = _keys(logs).assign(path=logs["source_file"].str.lower(), **logs[["site", "lon", "lat"]])
    known = known.reset_index(names="log")

    delivered = _in_delivery(wanted, known)
    named = _by_name(wanted[~wanted["sample"].isin(delivered.index)], known)
    found = pd.concat([delivered.assign(fits=1), named]).reindex(samples.index)
    samples = samples.assign(site=found["site"].fillna(-1).astype(int), fits=found["fits"].fillna(0))
    apart = samples[found["apart_m"] > SAME_SPOT_M].drop_duplicates(["file_id", "source_file", "site"])
    ledger.report(apart, say("sample_position_differs", apart_m=SAME_SPOT_M), "boring")
    samples = ledger.reject(samples, samples["fits"] == 0, say("unknown_boring.of_sample"), "boring")
    return ledger.reject(samples, samples["fits"] > 1, say("ambiguous_boring.of_sample"), "boring").drop(columns="fits")


def _keys(rows: pd.DataFrame) -> pd.DataFrame:
    keys = rows[["file_id", "logged_east", "logged_north"]]
    names = {"name": name_keys(rows["boring"]), "spelling": name_keys(rows["boring"], name_key)}
    return keys.assign(**names, survey=name_keys(rows["survey"]))


def _in_delivery(wanted: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    """BRG0001 means DATA/BED0001.XML. Where that was overwritten: the log in the same zip, else the nearest."""
    pairs = _pairs(wanted.dropna(subset="path"), known, ["path"])
    same_name, same_zip = pairs["name"] == pairs["name_log"], pairs["file_id"] == pairs["file_id_log"]
    same_survey, far = pairs["survey"] == pairs["survey_log"], pairs["apart_m"] > SAME_SPOT_M
    ranks = {"same_zip": same_zip, "nearness": -pairs["apart_m"], "same_survey": same_survey, "same_name": same_name}
    ranked = pairs.assign(**ranks)[~far | (same_name & (same_survey | same_zip))]
    best = ranked.sort_values([*ranks, "log"], ascending=False).drop_duplicates("sample")
    return best.set_index("sample")[["site", "apart_m"]]


def _by_name(wanted: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    """Every survey has its B-1, so the position must agree too, or where the sample has none, the survey's title."""
    wanted = wanted[wanted["name"] != ""]
    placed = wanted["logged_east"].notna() & wanted["logged_north"].notna()
    in_survey = _pairs(wanted[~placed & (wanted["survey"] != "")], known, ["name", "survey"])
    # Bands of latitude, 0.001° or 111 m wide, keep each B-1 from being paired with every other.
    bands = pd.concat(
        known.assign(band=(known[north] * 1000).round() + step)
        for north in ("lat", "logged_north")
        for step in (-1, 0, 1)
    ).drop_duplicates(["log", "band"])
    near = _pairs(wanted.assign(band=(wanted["logged_north"] * 1000).round())[placed], bands, ["name", "band"])
    near = near[near["apart_m"] <= SAME_SPOT_M]
    same_survey = near["survey"] == near["survey_log"]
    near = near[same_survey | ~same_survey.groupby(near["sample"]).transform("any")]
    pairs = pd.concat([in_survey, near], ignore_index=True)
    spelt_alike = pairs["spelling"] == pairs["spelling_log"]
    pairs = pairs[spelt_alike | ~spelt_alike.groupby(pairs["sample"]).transform("any")]
    return pairs.groupby("sample")["site"].agg(site="first", fits="nunique")


def _pairs(wanted: pd.DataFrame, known: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Samples and logs that share the keys, with their distance: to the log's position as written, or as converted."""
    pairs = wanted.merge(known, on=keys, suffixes=("", "_log"))
    east, north = pairs["logged_east"], pairs["logged_north"]
    as_written, converted = (
        np.hypot((east - pairs[lon]) * np.cos(np.radians(north)), north - pairs[lat])
        for lon, lat in (("logged_east_log", "logged_north_log"), ("lon", "lat"))
    )
    return pairs.assign(apart_m=np.fmin(as_written, converted) * _METRES_PER_DEGREE)


def latest_reports(samples: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """XML lists all samples of a boring, so the latest file counts. A table repeats a sample's depths and tests."""
    if samples.empty:
        return samples
    in_table = ~samples["from_xml"].astype(bool)
    subject = samples[["top_m", "bottom_m"]].join(samples[_MEASURES].notna()).astype(float).where(in_table, -1, axis=0)
    files = file_numbers(samples)
    replaced = files != files.groupby([samples["site"], *(subject[name] for name in subject)]).transform("last")
    content = pd.util.hash_pandas_object(samples[["site", "top_m", "bottom_m", *_MEASURES]], index=False)
    changed = samples[replaced & ~content.isin(content[~replaced])]
    ledger.report(changed, say("sample_replaced"), "top_m")
    ledger.absorb(samples[replaced], replaced=True)
    return samples[~replaced].sort_values(["site", "top_m", "bottom_m"])

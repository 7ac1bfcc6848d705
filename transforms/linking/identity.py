"""Which records are the same boring, and which boring a row belongs to."""

from collections.abc import Callable, Sequence
from hashlib import sha256

import numpy as np
import pandas as pd

from transforms.base.frames import Tables, is_among, positions_among
from transforms.base.names import loose_key, name_key
from transforms.linking.dropped import Ledger
from transforms.messages.message import say
from transforms.sources.ground.logged import LOGGED_TABLES

Key = Callable[[pd.Series], pd.Series]
NAMING_TABLES = ("logged_layers", "logged_tests", "logged_samples")
"""Those with rows that are in no log's XML, and so can only name their boring."""


def with_log_ids(tables: Tables) -> Tables:
    """The logged tables among these, with `boring_id` for each site and each row of a log's XML; else NULL."""
    logged = {name: rows for name, rows in tables.items() if name in LOGGED_TABLES}
    if "logged_sites" not in logged:
        return {name: rows.assign(boring_id=pd.Series(dtype="str")) for name, rows in logged.items()}
    sites = logged["logged_sites"].assign(boring_id=boring_ids(logged["logged_sites"]))
    logs = sites[sites["from_xml"]]
    keys, ids = file_keys(logs), logs["boring_id"].array
    return {
        name: rows.assign(boring_id=ids.take(positions_among(file_keys(rows), keys), allow_fill=True))
        for name, rows in logged.items()
        if name != "logged_sites"
    } | {"logged_sites": sites}


def boring_ids(sites: pd.DataFrame) -> pd.Series:
    """A hash of survey, name and position; without a name, of elevation and total depth as well.

    The position is the one written, so an id outlasts a corrected datum and a new release of PROJ.
    """
    surveys, names = (name_key(sites[column]).fillna("").tolist() for column in ("survey", "boring"))
    numbers = sites[["logged_east", "logged_north", "elevation_m", "total_depth_m"]].to_numpy(float).tolist()
    identities = (
        f"{survey}\n{name}\n{east:.6f}\n{north:.6f}" + ("" if name else f"\n{elevation_m:.3f}\n{depth_m:.3f}")
        for survey, name, (east, north, elevation_m, depth_m) in zip(surveys, names, numbers, strict=True)
    )
    return pd.Series([sha256(text.encode()).hexdigest()[:16] for text in identities], sites.index, "str")


def file_keys(rows: pd.DataFrame) -> pd.Series:
    """What tells one file from another. The members of a zip file share their `file_id`."""
    return rows["file_id"] + rows["source_file"]


def file_numbers(rows: pd.DataFrame) -> pd.Series:
    return rows.groupby(["file_id", "source_file"], sort=False).ngroup()


def current_sites(sites: pd.DataFrame, parts: Sequence[pd.DataFrame], ledger: Ledger) -> pd.DataFrame:
    """The last record of each boring. `parts` are the logs' other rows, which tell whether two records differ."""
    repeated = sites[sites["boring_id"].duplicated(keep=False)]
    if repeated.empty:
        return sites
    content = _row_hashes(repeated.drop(columns=["boring", "survey"]))
    for part in parts:
        rows = part[part["from_xml"] & is_among(part["file_id"], repeated["file_id"])]
        by_file = _row_hashes(rows).groupby(file_keys(rows)).sum()
        content += by_file.reindex(file_keys(repeated), fill_value=0).to_numpy(np.uint64)
    latest = repeated.assign(content=content).groupby("boring_id")[["content", "source_file"]].transform("last")
    differing = content != latest["content"]
    ledger.report(repeated[differing], say("boring_replaced", file=latest["source_file"]), "boring")
    replaced = sites["boring_id"].duplicated(keep="last")
    ledger.absorb(sites[replaced], replaced=True)
    return sites[~replaced]


def _row_hashes(rows: pd.DataFrame) -> pd.Series:
    content = rows.drop(columns=["file_id", "source_file", "source_place", "from_xml"])
    return pd.util.hash_pandas_object(content, index=False)


def attach(rows: pd.DataFrame, logs: pd.DataFrame, sites: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """The rows with `site`, the label of their row in `sites`, but for those of the `logs` that were replaced."""
    rows = rows.assign(site=positions_among(rows["boring_id"], sites["boring_id"]))
    if len(logs) == len(sites):
        return rows
    outdated = logs[logs["from_xml"] & logs["boring_id"].duplicated(keep="last")]
    replaced = is_among(file_keys(rows), file_keys(outdated))
    ledger.absorb(rows[replaced], replaced=True)
    return rows[~replaced]


def attach_by_name(rows: pd.DataFrame, sites: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """The rows whose name and survey fit one site, with `site`, the label of its row in `sites`."""
    if rows.empty:
        return rows.assign(site=0)
    fits = _sites_by_name(rows, sites)
    rows = rows.assign(site=fits["site"].astype(int), fits=fits["fits"])
    rows = ledger.reject(rows, rows["fits"] == 0, say("unknown_boring"), "boring")
    return ledger.reject(rows, rows["fits"] > 1, say("ambiguous_boring"), "boring").drop(columns="fits")


def _sites_by_name(rows: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """For each row, how many sites fit it, and one of them. Sites that differ only in a dash keep their own rows."""
    fits = _sites_by_key(rows, sites, name_key)
    if (lost := fits["fits"] == 0).any():
        fits.loc[lost] = _sites_by_key(rows[lost], sites, loose_key)
    return fits


def _sites_by_key(rows: pd.DataFrame, sites: pd.DataFrame, key: Key) -> pd.DataFrame:
    """A survey left blank on either side fits any."""
    wanted, known = _keys(rows, key), _keys(sites, key).assign(site=sites.index)

    def look_up(candidates: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
        found = candidates.groupby(keys)["site"].agg(site="first", fits="size")
        return wanted.join(found, on=keys)[["site", "fits"]].astype(float)

    in_survey = look_up(known, ["name", "survey"]).fillna(look_up(known[known["survey"] == ""], ["name"]))
    return in_survey.where(wanted["survey"] != "", look_up(known, ["name"])).fillna({"site": -1, "fits": 0})


def _keys(rows: pd.DataFrame, key: Key) -> pd.DataFrame:
    return pd.DataFrame({"name": name_keys(rows["boring"], key), "survey": name_keys(rows["survey"], key)})


def name_keys(names: pd.Series, key: Key = loose_key) -> pd.Series:
    codes, distinct = pd.factorize(names.fillna(""))
    return key(pd.Series(distinct)).take(codes).set_axis(names.index)

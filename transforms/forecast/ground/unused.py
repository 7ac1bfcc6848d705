"""A log that is too short or too little tested to be used can still prove bad ground, which must not go unsaid."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from transforms.base.findings import study_finding
from transforms.geo.coordinates import to_metres
from transforms.geo.lattice import search_tree
from transforms.hazard.variogram import SITE_M
from transforms.messages.message import say

_POSITION = ["east_m", "north_m"]


def unused_in_bad_ground(borings: pd.DataFrame, judged: pd.DataFrame, usable: pd.DataFrame, crs: str) -> pd.DataFrame:
    """`scenario, boring_id, pl, east_m, north_m` of those with a PL over 15."""
    key = ["scenario", "boring_id"]
    rows = judged.loc[judged["pl"] > 15, [*key, "pl"]].merge(usable[key], "left", indicator=True)
    rows = rows[rows.pop("_merge") == "left_only"].merge(borings[["boring_id", "lon", "lat"]]).sort_values(key)
    east_m, north_m = to_metres(rows["lon"], rows["lat"], crs).T
    return rows.assign(east_m=east_m, north_m=north_m)[np.isfinite(east_m + north_m)]


def contradictions(scenario: str, spread: pd.DataFrame, unused: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """A finding for each of those borings whose nearest segment is close, and has less than an even chance."""
    segments = spread.loc[spread["p_pl_over_15"].notna(), ["route", "p_pl_over_15", *_POSITION]]
    if segments.empty or unused.empty:
        return
    distance_m, nearest = search_tree(segments[_POSITION].to_numpy()).query(unused[_POSITION].to_numpy())
    pairs = unused.assign(**{name: segments[name].to_numpy()[nearest] for name in ("route", "p_pl_over_15")})
    for one in pairs[(distance_m <= SITE_M) & (pairs["p_pl_over_15"] < 0.5)].to_dict("records"):
        figures = {"pl": one["pl"], "route": one["route"], "percent": 100 * one["p_pl_over_15"], "within_m": SITE_M}
        yield study_finding(say("forecast_milder_than_unused_log", scenario=scenario, **figures), one["boring_id"])

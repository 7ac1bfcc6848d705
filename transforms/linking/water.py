"""The measured water table, from a log's readings."""

import pandas as pd

from transforms.linking.dropped import Ledger
from transforms.messages.message import say

SENTINEL_M = 99.0


def water_tables(sites: pd.DataFrame, readings: pd.DataFrame, log_bottom_m: pd.Series, ledger: Ledger) -> pd.Series:
    """For each site its stated level, else the shallowest usable reading; a confined one only if there is no other."""
    level_m = readings["level_m"]
    undated_zero = (level_m == 0) & readings["dated"].isna()
    readings = readings[(level_m.abs() < SENTINEL_M) & (readings["kind"] != "no_water") & ~undated_zero]

    below_log = readings["level_m"] > log_bottom_m.reindex(readings["site"]).to_numpy()
    ledger.report(readings[below_log], say("water_below_log"), "level_m")

    usable = readings.assign(confined=readings["kind"] == "confined")[~below_log]
    chosen = usable.sort_values(["confined", "level_m"]).drop_duplicates("site").set_index("site")["level_m"]
    sites = sites.assign(water_table_m=sites["water_table_m"].fillna(chosen.reindex(sites.index)))
    ledger.report(sites[sites["water_table_m"] < 0], say("water_above_ground"), "water_table_m")
    return sites["water_table_m"].clip(lower=0)

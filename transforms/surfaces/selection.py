"""Which borings each surface uses, and a finding for each that it leaves out."""

import numpy as np
import pandas as pd

from transforms.base.findings import findings_for, join_findings
from transforms.messages.message import Message, say

MOST_UNTESTED_M = 2.0
SHORTEST_LOG_M = 10.0
ROUND_OFF_M = 1e-6
JUDGED = [
    *("scenario", "boring_id", "pga_gal", "pl", "water_table_m", "h1_m", "h2_m"),
    *("untested_m", "judged_depth_m", "ends_in_firm_ground", "water_table_source"),
]
"""The columns of `liquefaction_borings` that the surfaces and the mesh read."""


def usable_values(judged: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`liquefaction_borings` (with `area` and provenance) with NULL for each value left out, and the findings."""
    ground_code = np.select(
        [
            judged["pl"].isna(),
            judged["untested_m"] > MOST_UNTESTED_M + ROUND_OFF_M,
            (judged["judged_depth_m"] < SHORTEST_LOG_M - ROUND_OFF_M)
            & ~judged["ends_in_firm_ground"].fillna(False).astype(bool),
        ],
        ["surface_not_judged", "surface_untested_soil", "surface_short_log"],
        "",
    )
    measured = ((judged["water_table_source"] == "measured") & judged["water_table_m"].notna()).to_numpy()
    is_default = ~measured & (judged["water_table_source"] != "setting").to_numpy()
    area = judged.groupby(["scenario", "area"]).ngroup().to_numpy()
    area_is_measured, area_has_default = (np.bincount(area, rows)[area] > 0 for rows in (measured, is_default))
    water_code = np.where(area_is_measured & is_default, "surface_default_water", "")
    usable = judged.assign(
        **{quantity: judged[quantity].where(ground_code == "") for quantity in ("pl", "h1_m", "h2_m")},
        water_table_m=judged["water_table_m"].where(water_code == ""),
        uses_default_water=area_has_default & ~area_is_measured,
    )
    messages = (
        say("surface_not_judged", scenarios=None),
        say("surface_untested_soil", most_m=MOST_UNTESTED_M, scenarios=None),
        say("surface_short_log", shortest_m=SHORTEST_LOG_M, scenarios=None),
        say("surface_default_water", scenarios=None),
    )
    left_out = ((one, (ground_code == one.code) | (water_code == one.code)) for one in messages)
    findings = (_report(judged[rows], one) for one, rows in left_out if rows.any())
    return usable, join_findings(findings)


def _report(left_out: pd.DataFrame, message: Message) -> pd.DataFrame:
    """One finding for each boring, with the `scenarios` that leave it out filled in."""
    rows = left_out.drop_duplicates("boring_id").set_index("boring_id", drop=False)
    scenarios = pd.Series("", index=rows.index, dtype="str")
    for name, boring_ids in left_out.groupby("scenario")["boring_id"]:
        scenarios[boring_ids] += f", {name}"
    return findings_for(rows, message.with_values({"scenarios": scenarios.str.removeprefix(", ")}), rows["boring_id"])

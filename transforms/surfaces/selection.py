"""Which borings each surface uses, and a finding for each that it leaves out."""

import numpy as np
import pandas as pd

from transforms.base.findings import join_findings, old_findings_for

MOST_UNTESTED_M = 2.0
SHORTEST_LOG_M = 10.0
ROUND_OFF_M = 1e-6
JUDGED = [
    *("scenario", "boring_id", "pga_gal", "pl", "water_table_m", "h1_m", "h2_m"),
    *("untested_m", "judged_depth_m", "ends_in_firm_ground", "water_table_source"),
]
"""The columns of `liquefaction_borings` that the surfaces and the mesh read."""

LEFT_OUT = "The boring is left out of the PL, H1 and H2 surfaces: "
MESSAGES = {
    "surface_not_judged": LEFT_OUT + "it could not be judged. See its skip_reason in liquefaction_borings.",
    "surface_untested_soil": LEFT_OUT + f"more than {MOST_UNTESTED_M:g} m of the soil to be judged has no test, "
    "so its PL may be too low. Add the missing tests, if they exist.",
    "surface_short_log": LEFT_OUT + f"its log is under {SHORTEST_LOG_M:g} m long and does not end in firm ground, "
    "so its PL may be too low. Add the rest of the log, if it exists.",
    "surface_default_water": "The boring is left out of the water surface: it has only the default level, and others "
    "in its area have measured ones. Add its water level, if it is known.",
}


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
    measured = (judged["water_table_source"] == "measured") & judged["water_table_m"].notna()
    area_is_measured = measured.groupby([judged["scenario"], judged["area"]]).transform("any").astype(bool)
    water_code = np.where(area_is_measured & ~measured, "surface_default_water", "")
    usable = judged.assign(
        **{quantity: judged[quantity].where(ground_code == "") for quantity in ("pl", "h1_m", "h2_m")},
        water_table_m=judged["water_table_m"].where(water_code == ""),
        uses_default_water=~area_is_measured,
    )
    findings = (_report(judged[(ground_code == code) | (water_code == code)], code) for code in MESSAGES)
    return usable, join_findings(findings)


def _report(left_out: pd.DataFrame, code: str) -> pd.DataFrame:
    """One finding for each boring, which names the scenarios that leave it out."""
    rows = left_out.drop_duplicates("boring_id").set_index("boring_id", drop=False)
    scenarios = pd.Series("", index=rows.index, dtype="str")
    for name, boring_ids in left_out.groupby("scenario")["boring_id"]:
        scenarios[boring_ids] += f", {name}"
    message = MESSAGES[code] + " Scenarios: " + scenarios.str.removeprefix(", ") + "."
    return old_findings_for(rows, "warning", code, message, rows["boring_id"])

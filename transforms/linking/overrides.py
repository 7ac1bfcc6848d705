"""The stage that finds each override its boring, and leaves out those that cannot be followed."""

import pandas as pd

from transforms.base.amounts import count
from transforms.base.frames import Tables, empty_frame, is_among, typed_frame
from transforms.base.provenance import SOURCE_FILE, SOURCE_PLACE
from transforms.linking.dropped import Ledger
from transforms.linking.identity import attach_by_name
from transforms.messages.message import say
from transforms.sources import columns as c
from transforms.sources.ground.overrides import JUDGED, REASON, RESISTANCE_RATIO

OVERRIDDEN = (JUDGED.name, c.FINES.name, RESISTANCE_RATIO.name)
OVERRIDE_COLUMNS = (
    *(c.BORING_ID, c.TOP, c.BOTTOM, JUDGED, c.FINES, RESISTANCE_RATIO, REASON),
    count("tests", "Tests with top_m < depth_m ≤ bottom_m.", "範囲内（上端 < 計算深度 ≤ 下端）の試験の数"),
    *(SOURCE_FILE, SOURCE_PLACE),
)


def link_overrides(override_records: pd.DataFrame, sites: pd.DataFrame, tests: pd.DataFrame) -> Tables:
    """No two rows of `overrides` overlap. `override_records` keeps only their records."""
    ledger = Ledger()
    if override_records.empty:
        overrides = empty_frame(OVERRIDE_COLUMNS)
        return {"override_records": override_records, "overrides": overrides, "findings": ledger.findings()}
    rows = override_records
    says_nothing = rows[list(OVERRIDDEN)].isna().all(axis="columns") | (rows["top_m"] >= rows["bottom_m"])
    rows = ledger.reject(rows, says_nothing, say("override_empty"), "boring")
    rows = attach_by_name(rows, sites.assign(from_xml=False), ledger)
    rows = rows.assign(boring_id=sites["boring_id"].reindex(rows["site"]).array).sort_values(["boring_id", "top_m"])
    rows = ledger.reject(rows, _overlaps(rows), say("overrides_overlap"), "boring")

    own_tests = tests.loc[is_among(tests["boring_id"], rows["boring_id"]), ["boring_id", "depth_m"]]
    pairs = rows[["boring_id", "top_m", "bottom_m"]].reset_index(names="row").merge(own_tests)
    within = pairs["depth_m"].between(pairs["top_m"], pairs["bottom_m"], "right")
    rows["tests"] = pairs.loc[within, "row"].value_counts().reindex(rows.index, fill_value=0)
    ledger.report(rows[rows["tests"] == 0], say("override_without_test"), "boring")
    return {
        "override_records": override_records.loc[rows.index.sort_values()].reset_index(drop=True),
        "overrides": typed_frame(rows.reset_index(drop=True), OVERRIDE_COLUMNS),
        "findings": ledger.findings(),
    }


def _overlaps(rows: pd.DataFrame) -> pd.Series:
    """Of rows in the order of boring and top. Both rows of a pair count, so that their order decides nothing."""
    by_boring = rows.groupby("boring_id")
    deepest_above_m = by_boring["bottom_m"].cummax().groupby(rows["boring_id"]).shift()
    return (rows["top_m"] < deepest_above_m) | (rows["bottom_m"] > by_boring["top_m"].shift(-1))

"""Running a study's suite. No shortcut applies: the library is shown every row that a check is about."""

import json
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd
import shapely

from expectations.check import Check
from expectations.library import raised_message, run_suite
from expectations.own.failures import OWN_GATE
from expectations.own.suites import OwnCheck, Suite
from expectations.own.syntax import as_json
from expectations.verdicts import EXAMPLES_KEPT, Verdict, results_table
from transforms.base.frames import DTYPES
from warehouse.tables.table import Table

_ABOUT_NULLS = ("ToBeNull", "ToNotBeNull", "NonNullValuesToBeBetween")
_ODD_VALUES = ("partial_unexpected_list", "partial_missing_list")
_ORIGIN = ("source_file", "source_place", "path", "place")


def run_own_suite(suite: Suite, frame: pd.DataFrame) -> pd.DataFrame:
    """Rows of `validation_results`. In `frame` a geometry is WKB."""
    if "geometry" in frame and any("geometry" in f"{own.columns} {own.condition}" for own in suite.checks):
        frame = frame.assign(geometry=pd.array(shapely.to_wkt(shapely.from_wkb(frame["geometry"]), -1), DTYPES["text"]))
    return results_table(OWN_GATE, [_verdict(suite.table, own, frame) for own in suite.checks])


def _verdict(table: Table, own: OwnCheck, frame: pd.DataFrame) -> Verdict:
    rows = frame[own.selection(frame)] if own.selection else frame
    told = own.check.parameters | ({"row_condition": own.condition} if own.condition else {})
    failed = Verdict(table.name, replace(own.check, parameters=told), False, len(rows), 0, severity=own.severity)
    if _finds_no_value(own, rows):
        # A table that nothing was delivered for is no slip, and has no row that could be wrong.
        excused = own.may_be_empty or (frame.empty and own.row_by_row)
        return replace(failed, success=excused, details={"no_value": True})
    failed = replace(failed, rows_shown=len(rows))
    try:
        shown, check = _comparable(rows[own.columns], own.check) if own.columns else (rows, own.check)
        [result] = run_suite(table.name, shown, [(check.expectation, check.parameters)], "SUMMARY")
    except Exception as error:  # the library catches what its metrics raise, but not all
        return replace(failed, details={"error": str(error)})
    if problem := raised_message(result):
        return replace(failed, details={"error": problem})
    found = _plain(result.result)
    verdict = replace(failed, success=bool(result.success), observed=found.get("observed_value"))
    if not own.row_by_row or "unexpected_count" not in found:
        # Checks of distinct values count values, not rows, and list those that are too many or missing.
        odd = {key.split("_")[1]: found[key] for key in _ODD_VALUES if found.get(key)}
        return replace(verdict, observed=odd) if odd else verdict
    examples = rows.loc[found.get("partial_unexpected_index_list", [])[:EXAMPLES_KEPT]]
    naming = [name for name in dict.fromkeys([*table.key, *_ORIGIN, *own.columns]) if name in rows]
    details = {key: found[key] for key in ("missing_count", "unexpected_percent") if found.get(key) is not None}
    return replace(
        verdict,
        rows_failed=found["unexpected_count"],
        observed=found.get("partial_unexpected_list", [])[:EXAMPLES_KEPT] or None,
        details=details | {"failed_rows": _plain(examples[naming].to_dict("records"))},
    )


def _finds_no_value(own: OwnCheck, rows: pd.DataFrame) -> bool:
    if not own.columns:
        return False
    if own.check.expectation.endswith(_ABOUT_NULLS):
        return rows.empty
    known = rows[own.columns].notna()
    skips_gaps = own.check.parameters.get("ignore_row_if") in ("either_value_is_missing", "any_value_is_missing")
    return not (known.all(axis=1) if skips_gaps else known.any(axis=1)).any()


def _comparable(rows: pd.DataFrame, check: Check) -> tuple[pd.DataFrame, Check]:
    """Between columns, a comparison with pandas' NA gives NA, which the library counts as met. NaN and NaT do not."""
    if len(rows.columns) == 1:
        return rows, check
    plain = {DTYPES["integer"]: "float64", DTYPES["boolean"]: "float64", DTYPES["date"]: "datetime64[s]"}
    types = {name: plain[dtype] for name, dtype in rows.dtypes.items() if dtype in plain}
    if pairs := check.parameters.get("value_pairs_set"):
        pairs = [tuple(pd.Timestamp(value) if isinstance(value, date) else value for value in pair) for pair in pairs]
        check = replace(check, parameters=check.parameters | {"value_pairs_set": pairs})
    return rows.astype(types), check


def _plain(value: Any) -> Any:
    """As JSON would give it back, with NULL for whatever is missing."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if pd.api.types.is_list_like(value):
        return [_plain(item) for item in (sorted(value, key=str) if isinstance(value, set) else value)]
    if pd.isna(value):
        return None
    return json.loads(as_json(value.item() if hasattr(value, "item") else value))

"""The gate on results. Any failure blocks the release."""

import json
from collections.abc import Iterator, Sized
from typing import Any

import numpy as np
import pandas as pd

from expectations.check import Check
from expectations.declared import between, column_checks, no_orphans, orphans, unique
from expectations.own.failures import OWN_GATE, describe_failure
from expectations.verdicts import Verdict, results_table, validate
from transforms.base.errors import EkijoError
from transforms.base.frames import Tables, look_up, positions_among
from transforms.messages.message import Message, say
from warehouse.tables.registry import TABLES
from warehouse.tables.table import Table

LENGTH_TOLERANCE_M = 0.05
# All that `audit_totals` looks at. Of a table with no column here it needs only the number of rows.
TOTALLED_COLUMNS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("sites", "layers", "tests", "damage_records", "road_lines"), ()),
    **dict.fromkeys(("borings", "soil_layers", "spt_tests", "liquefaction_borings"), ()),
    "routes": ("route", "length_m"),
    "road_segments": ("route", "length_m"),
    "damage_points": ("damage_id", "segment_id", "event"),
    "damage_segments": ("damage_id", "segment_id"),
    "segments": ("event", "damage_count_once"),
    "segment_overlay": ("segment_id", "event", "damage_count"),
    "source_files": ("records_read", "records_kept", "records_rejected"),
}


def audit_table(table: Table, tables: Tables, met_before: set[str] | None = None) -> pd.DataFrame:
    """The declared key, ranges and references of one table. `tables` has it and those that it refers to."""
    frame = tables[table.name].copy(deep=False)
    if frame.empty:
        return results_table("results", [])  # `audit_totals` says whether it may be empty
    checks = list(column_checks(table.columns))
    if table.key:
        checks.append(unique(table.key))
    for reference in table.references:
        column = f"not_in_{reference.table}"
        frame[column] = orphans(frame, tables[reference.table], reference.columns)
        checks.append(no_orphans("reference", column))
    return results_table("results", validate(table.name, frame, checks, met_before))


def audited_columns(table: Table) -> dict[str, list[str]]:
    """All that `audit_table` looks at, by table."""
    own = [*table.key, *(name for check in column_checks(table.columns) for name in check.columns)]
    own += [name for reference in table.references for name in reference.columns]
    parents = {reference.table: list(reference.columns) for reference in table.references}
    return parents | {table.name: list(dict.fromkeys(own))}


def audit_totals(
    sites: pd.DataFrame,
    layers: pd.DataFrame,
    tests: pd.DataFrame,
    damage_records: pd.DataFrame,
    road_lines: pd.DataFrame,
    borings: pd.DataFrame,
    soil_layers: pd.DataFrame,
    spt_tests: pd.DataFrame,
    liquefaction_borings: pd.DataFrame,
    routes: pd.DataFrame,
    road_segments: pd.DataFrame,
    damage_points: pd.DataFrame,
    damage_segments: pd.DataFrame,
    segments: pd.DataFrame,
    segment_overlay: pd.DataFrame,
    source_files: pd.DataFrame,
    scenario_settings: Sized,
) -> Tables:
    """What spans tables. Checks of rows pass on an empty table, so the numbers of rows are checked too."""
    scenarios = len(scenario_settings)
    verdicts = [
        *_has_rows("borings", borings, len(sites)),
        *_has_rows("soil_layers", soil_layers, len(layers)),
        *_has_rows("spt_tests", spt_tests, len(tests)),
        *_has_rows("liquefaction_borings", liquefaction_borings, scenarios * len(borings)),
        *_has_rows("routes", routes, min(1, len(road_lines)), len(road_lines)),
        *_has_rows("damage_points", damage_points, len(damage_records)),
        *_has_rows("segment_overlay", segment_overlay, scenarios * len(road_segments)),
        *_has_rows("segments", segments, max(1, segment_overlay["event"].nunique()) * len(road_segments)),
        *_records_count_once(damage_points, segments),
        *_sums(routes, road_segments, source_files),
        *_damage_sums(damage_points, damage_segments, segment_overlay),
    ]
    return {"total_checks": results_table("results", verdicts)}


def block_on_failure(validation_results: pd.DataFrame) -> None:
    failed = validation_results[(validation_results["gate"] == "results") & ~validation_results["success"]]
    if len(failed):
        raise EkijoError(say("audit_failed", failures=[_failure(row) for _, row in failed.iterrows()]))
    if own := failed_own_checks(validation_results, "critical"):
        raise EkijoError(say("own_check_blocks", failures=[describe_failure(row) for row in own]))


def failed_own_checks(validation_results: pd.DataFrame, severity: str) -> list[dict[str, Any]]:
    failed = validation_results[(validation_results["gate"] == OWN_GATE) & ~validation_results["success"]]
    return [row for row in json.loads(failed.to_json(orient="records")) if row["severity"] == severity]


def _failure(row: pd.Series) -> Message:
    table, check, observed = row["table_name"], row["check_name"], row["observed"]
    subject = row["column_name"] if pd.notna(row["column_name"]) else say("audit_whole_table")
    if row["parameters"] == "{}":
        return say("audit_check_fails", table=table, check=check, subject=subject, observed=observed)
    return say(
        "audit_check_expected", table=table, check=check, subject=subject, expected=row["parameters"], observed=observed
    )


def audited_tables() -> list[Table]:
    return [table for name, table in TABLES.items() if name != "validation_results"]


def _has_rows(name: str, table: pd.DataFrame, least: int, most: int | None = None) -> list[Verdict]:
    bounds = {"min_value": least, "max_value": least if most is None else most}
    return validate(name, table, [Check("row_count", "ExpectTableRowCountToBeBetween", bounds)])


def _sums(routes: pd.DataFrame, segments: pd.DataFrame, files: pd.DataFrame) -> Iterator[Verdict]:
    cut_m = look_up(routes["route"], segments.groupby("route")["length_m"].sum()).fillna(0)
    yield from _is_zero("routes", "segment_lengths_add_up", cut_m - routes["length_m"], LENGTH_TOLERANCE_M)
    lost = files["records_read"] - files["records_kept"] - files["records_rejected"]
    yield from _is_zero("source_files", "read_is_kept_plus_rejected", lost)


def _damage_sums(damage: pd.DataFrame, pairs: pd.DataFrame, overlay: pd.DataFrame) -> Iterator[Verdict]:
    record = positions_among(pairs["damage_id"], damage["damage_id"])
    segment_ids, record = pairs["segment_id"][record >= 0], record[record >= 0]
    has_own_pair = np.zeros(len(damage), bool)
    has_own_pair[record[segment_ids == damage["segment_id"].array[record]]] = True
    yield from _is_zero("damage_segments", "holds_each_matched_record", damage["segment_id"].notna() != has_own_pair)
    matched = np.zeros(len(overlay))
    for event, rows in overlay.groupby("event", dropna=False).indices.items():
        # A scenario that names no event takes the records of all.
        counts = segment_ids[pd.isna(event) | (damage["event"] == event).to_numpy()[record]].value_counts()
        found = positions_among(overlay["segment_id"].iloc[rows], counts.index.to_series())
        matched[rows] = np.append(counts.to_numpy(), 0)[found]
    yield from _is_zero("segment_overlay", "damage_counts_add_up", overlay["damage_count"].fillna(0) - matched)


def _records_count_once(damage: pd.DataFrame, segments: pd.DataFrame) -> list[Verdict]:
    matched = damage[damage["segment_id"].notna()]
    expected = (
        matched["event"].isin(segments["event"].unique()).sum() if segments["event"].notna().any() else len(matched)
    )
    return _is_zero("segments", "records_count_once", pd.Series([segments["damage_count_once"].sum() - expected]))


def _is_zero(table_name: str, name: str, difference: pd.Series, tolerance: float = 0) -> list[Verdict]:
    frame = pd.DataFrame({"difference": difference.astype(float)})
    return validate(table_name, frame, [between(name, "difference", -tolerance, tolerance)])

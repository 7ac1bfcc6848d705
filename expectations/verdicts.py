"""From checks on a frame to verdicts, and from verdicts to `validation_results`."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from expectations.check import Check
from expectations.library import run_suite
from expectations.shortcuts import met_on_few_rows
from transforms.base.errors import EkijoError
from transforms.base.frames import DTYPES, typed_frame
from transforms.messages.message import say
from warehouse.tables.registry import TABLES

EXAMPLES_KEPT = 5


@dataclass(frozen=True)
class Verdict:
    table_name: str
    check: Check
    success: bool
    rows_checked: int
    """The rows that the verdict holds for."""
    rows_shown: int
    """Those of them that the library was shown."""
    rows_failed: int | None = None
    """None for a check of the whole table."""
    failed_rows: list[int] = field(default_factory=list)
    """Labels in the frame's index."""
    observed: Any = None
    severity: str | None = None
    details: dict[str, Any] | None = None


def validate(
    table_name: str, frame: pd.DataFrame, checks: Sequence[Check], met_before: set[str] | None = None
) -> list[Verdict]:
    """One verdict for each check, in their order. A check that could not be run is an error, never a pass.

    `met_before` carries from one release to the next what need not be checked again: see `met_on_few_rows`.
    """
    met = met_on_few_rows(table_name, frame, checks, met_before)
    return [
        _run_on_all_rows(table_name, frame, check)
        if rows_shown is None
        else Verdict(table_name, check, True, len(frame), rows_shown, rows_failed=0)
        for check, rows_shown in zip(checks, met, strict=True)
    ]


def _run_on_all_rows(table_name: str, frame: pd.DataFrame, check: Check) -> Verdict:
    [result] = run_suite(table_name, frame[check.columns], [(check.expectation, check.parameters)], "COMPLETE")
    if not result.success and not result.result:
        raise EkijoError(say("check_not_run", check=check.name, table=table_name, detail=str(result.exception_info)))
    found = result.result
    failed = found.get("unexpected_index_list", [])
    observed = found.get("observed_value", found.get("partial_unexpected_list", [])[:EXAMPLES_KEPT])
    return Verdict(
        table_name,
        check,
        result.success,
        rows_checked=len(frame),
        rows_shown=len(frame),
        rows_failed=found.get("unexpected_count"),
        failed_rows=failed,
        observed=None if result.success else observed,
    )


def results_table(gate: str, verdicts: Iterable[Verdict]) -> pd.DataFrame:
    """Rows of `validation_results`."""
    columns = TABLES["validation_results"].columns
    rows = [
        (
            gate,
            verdict.table_name,
            verdict.check.name,
            verdict.check.column,
            verdict.check.expectation,
            _json(verdict.check.terms),
            verdict.success,
            verdict.rows_checked,
            verdict.rows_failed,
            None if verdict.observed is None else _json(verdict.observed),
            verdict.rows_shown,
            verdict.severity or ("critical" if gate == "results" else None),
            None if verdict.details is None else _json(verdict.details),
        )
        for verdict in verdicts
    ]
    cells = zip(columns, zip(*rows, strict=True) if rows else [()] * len(columns), strict=True)
    return pd.DataFrame({column.name: pd.array(own, DTYPES[column.type]) for column, own in cells}, copy=False)


def sum_of_parts(results: pd.DataFrame) -> pd.DataFrame:
    """From a row for each check and part of a table, to one for each check. It holds only if it does in every part."""
    same_check = ["gate", "table_name", "check_name", "column_name", "expectation", "parameters"]
    parts = results.groupby(same_check, sort=False, dropna=False)
    counts = parts[["rows_checked", "rows_shown", "rows_failed"]].sum(min_count=1)
    summed = parts.first().assign(success=parts["success"].all().array, **{name: counts[name].array for name in counts})
    return typed_frame(summed.reset_index(), TABLES["validation_results"].columns)


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)

"""From checks on a frame to verdicts, and from verdicts to `validation_results`."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from expectations.check import Check
from expectations.library import run_suite
from expectations.shortcuts import surely_met
from transforms.base.errors import EkijoError
from transforms.base.frames import typed_frame
from transforms.messages.message import say
from warehouse.tables.registry import TABLES

EXAMPLES_KEPT = 5


@dataclass(frozen=True)
class Verdict:
    table_name: str
    check: Check
    success: bool
    rows_checked: int
    failed_rows: list[int] | None
    """Labels in the frame's index; None for a check of the whole table."""
    observed: Any


def validate(
    table_name: str, frame: pd.DataFrame, checks: Sequence[Check], met_before: set[str] | None = None
) -> list[Verdict]:
    """One verdict for each check, in their order. A check that could not be run is an error, never a pass.

    `met_before` carries from one release to the next what need not be checked again: see `surely_met`.
    """
    met = surely_met(table_name, frame, checks, met_before)
    return [
        Verdict(table_name, check, True, len(frame), [], None) if is_met else _run_on_all_rows(table_name, frame, check)
        for check, is_met in zip(checks, met, strict=True)
    ]


def _run_on_all_rows(table_name: str, frame: pd.DataFrame, check: Check) -> Verdict:
    [result] = run_suite(table_name, frame[check.columns], [(check.expectation, check.parameters)], "COMPLETE")
    if not result.success and not result.result:
        raise EkijoError(say("check_not_run", check=check.name, table=table_name, detail=str(result.exception_info)))
    found = result.result
    if "unexpected_count" not in found:
        return Verdict(table_name, check, result.success, len(frame), None, found.get("observed_value"))
    examples = found["partial_unexpected_list"][:EXAMPLES_KEPT]
    return Verdict(table_name, check, result.success, len(frame), found.get("unexpected_index_list", []), examples)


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
            None if verdict.failed_rows is None else len(verdict.failed_rows),
            None if verdict.success else _json(verdict.observed),
        )
        for verdict in verdicts
    ]
    return typed_frame(pd.DataFrame(rows, columns=[column.name for column in columns]), columns)


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)

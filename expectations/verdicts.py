"""From checks on a frame to verdicts, asking Great Expectations as little as decides them."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import cycle, islice
from typing import Any

import pandas as pd

from expectations.library import run_suite
from expectations.shortcuts import KEY_EXPECTATIONS, deciding_keys, deciding_values
from transforms.base.errors import EkijoError
from transforms.base.frames import typed_frame
from transforms.messages.message import say
from warehouse.store.sealed import digest
from warehouse.tables.registry import TABLES

EXAMPLES_KEPT = 5

_met_in_this_process: set[str] = set()  # a backfill meets most checks again in every release


@dataclass(frozen=True)
class Check:
    name: str
    expectation: str
    """The name of a class in `great_expectations.expectations`."""
    parameters: dict[str, Any]

    @property
    def columns(self) -> list[str]:
        return [self.parameters["column"]] if "column" in self.parameters else self.parameters.get("column_list", [])

    @property
    def column(self) -> str | None:
        return ", ".join(self.columns) or None

    @property
    def terms(self) -> dict[str, Any]:
        """The parameters without the column."""
        return {key: value for key, value in self.parameters.items() if key != "column"}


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

    `met_before` has a digest of each check that was met, with the values that decided it. Such a check is not run
    again, and the set gains those that are met now.
    """
    met = set() if met_before is None else met_before
    cleared = _cleared_by_deciding_values(table_name, frame, checks, met)
    return [
        Verdict(table_name, check, True, len(frame), [], None)
        if number in cleared
        else _verdict_on_rows(table_name, frame, check)
        for number, check in enumerate(checks)
    ]


def _cleared_by_deciding_values(
    table_name: str, frame: pd.DataFrame, checks: Sequence[Check], met: set[str]
) -> set[int]:
    """An expectation costs 7 ms however few its rows, so columns under the same rule share one, on all their values."""
    marks: dict[int, str] = {}
    pools: dict[str, dict[int, list[Any]]] = {}
    for number, check in enumerate(checks):
        values = deciding_values(check.expectation, frame[check.column]) if "column" in check.parameters else None
        if values is not None:
            rule = _json([check.expectation, check.terms])
            marks[number] = mark = digest([rule, _json(values)])[:20]
            if not values or mark in _met_in_this_process:  # no value, so none that could fail
                met.add(mark)
            if mark not in met:
                pools.setdefault(rule, {})[number] = values

    if pools:
        pooled = {str(min(pool)): [value for values in pool.values() for value in values] for pool in pools.values()}
        length = max(map(len, pooled.values()))
        shown = pd.DataFrame({name: list(islice(cycle(values), length)) for name, values in pooled.items()})
        suite = [(checks[int(name)].expectation, checks[int(name)].terms | {"column": name}) for name in pooled]
        for pool, result in zip(pools.values(), run_suite(table_name, shown, suite, "BOOLEAN_ONLY"), strict=True):
            if result.success:
                met.update(marks[number] for number in pool)
                _met_in_this_process.update(marks[number] for number in pool)
    return {number for number, mark in marks.items() if mark in met}


def _verdict_on_rows(table_name: str, frame: pd.DataFrame, check: Check) -> Verdict:
    """For keys, counts, and each check that was not cleared, so that all its rows can be named."""
    shown, mark = frame[check.columns], None
    if check.expectation in KEY_EXPECTATIONS:
        shown = deciding_keys(shown)
        mark = digest(_json([check.expectation, shown.to_numpy(object).tolist()]))[:20]
        if mark in _met_in_this_process:
            return Verdict(table_name, check, True, len(frame), [], None)
    [result] = run_suite(table_name, shown, [(check.expectation, check.parameters)], "COMPLETE")
    if mark and result.success:
        _met_in_this_process.add(mark)
    return _verdict(table_name, len(frame), check, result)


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


def _verdict(table_name: str, rows: int, check: Check, result: Any) -> Verdict:
    if not result.success and not result.result:
        raise EkijoError(say("check_not_run", check=check.name, table=table_name, detail=str(result.exception_info)))
    found = result.result
    if "unexpected_count" not in found:
        return Verdict(table_name, check, result.success, rows, None, found.get("observed_value"))
    examples = found["partial_unexpected_list"][:EXAMPLES_KEPT]
    return Verdict(table_name, check, result.success, rows, found.get("unexpected_index_list", []), examples)


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)

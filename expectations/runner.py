"""Running a suite of expectations on a frame. Great Expectations takes seconds to import, so it is imported late."""

import json
import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from expectations.deciding import deciding_values
from transforms.errors import EkijoError
from transforms.frames import typed_frame
from warehouse.sealed import digest
from warehouse.tables.registry import TABLES

EXAMPLES_KEPT = 5
ROWS_ALWAYS_SHOWN = 200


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
    marks: dict[int, str] = {}
    rows = frame.index[:ROWS_ALWAYS_SHOWN]
    for number, check in enumerate(checks):
        values = deciding_values(check.expectation, frame[check.column]) if "column" in check.parameters else None
        if values is not None:
            marks[number] = digest([table_name, check.expectation, check.parameters, values.tolist()])[:20]
            rows = rows.union(values.index.unique())

    untried = [number for number, mark in marks.items() if mark not in met]
    screened = _run(table_name, frame.loc[rows], [checks[number] for number in untried], "BOOLEAN_ONLY")
    met.update(marks[number] for number, result in zip(untried, screened, strict=True) if result.success)

    # What is left sees every row: keys, counts, and each check that failed, so that all its rows can be named.
    left = [number for number in range(len(checks)) if marks.get(number) not in met]
    columns = {column for number in left for column in checks[number].columns}
    results = _run(table_name, frame[sorted(columns)], [checks[number] for number in left], "COMPLETE")
    whole = dict(zip(left, results, strict=True))
    return [
        _verdict(table_name, len(frame), check, whole[number])
        if number in whole
        else Verdict(table_name, check, True, len(frame), [], None)
        for number, check in enumerate(checks)
    ]


def _run(table_name: str, frame: pd.DataFrame, checks: Sequence[Check], detail: str) -> list[Any]:
    if not checks:
        return []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # deprecations between Great Expectations and its own dependencies
        batch = _batch_definition().get_batch({"dataframe": frame})
        import great_expectations as gx

        suite = gx.ExpectationSuite(
            table_name,
            expectations=[
                getattr(gx.expectations, check.expectation)(**check.parameters, meta={"number": number})
                for number, check in enumerate(checks)
            ],
        )
        result_format = {"result_format": detail, "return_unexpected_index_query": False}
        results = batch.validate(suite, result_format=result_format).results
    by_number = {result.expectation_config.meta["number"]: result for result in results}
    return [by_number[number] for number in range(len(checks))]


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
            _json({key: value for key, value in verdict.check.parameters.items() if key != "column"}),
            verdict.success,
            verdict.rows_checked,
            None if verdict.failed_rows is None else len(verdict.failed_rows),
            None if verdict.success else _json(verdict.observed),
        )
        for verdict in verdicts
    ]
    return typed_frame(pd.DataFrame(rows, columns=[column.name for column in columns]), columns)


@cache
def _batch_definition() -> Any:
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        progress_bars=base.ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    source = gx.get_context(project_config=config, mode="ephemeral").data_sources.add_pandas("ekijo")
    return source.add_dataframe_asset("table").add_batch_definition_whole_dataframe("whole")


def _verdict(table_name: str, rows: int, check: Check, result: Any) -> Verdict:
    if not result.success and not result.result:
        raise EkijoError(f"The check {check.name} of {table_name} could not be run: {result.exception_info}")
    found = result.result
    if "unexpected_count" not in found:
        return Verdict(table_name, check, result.success, rows, None, found.get("observed_value"))
    examples = found["partial_unexpected_list"][:EXAMPLES_KEPT]
    return Verdict(table_name, check, result.success, rows, found.get("unexpected_index_list", []), examples)


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)

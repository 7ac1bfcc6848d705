"""What makes the gates fast: ways to know that a check is met without running it on every row.

Great Expectations tests a range with a Python call for each row, hashes the whole frame twice, and takes 7 ms for an
expectation however few its rows. So:

- it is shown only the values that decide a check: a column is in range exactly when its least and greatest are;
- columns under the same rule share one expectation;
- a check that was met on the same deciding values is not run again, nor a range for values between two that met it.

A shortcut can only pass a check. Whatever it does not pass is run in full. Each is held to the library's verdict on
all rows by tests/expectations/test_shortcuts.py, and none applies to a study's own suite.
"""

import json
from collections.abc import Sequence
from itertools import cycle, islice
from typing import Any

import numpy as np
import pandas as pd

from expectations.check import Check
from expectations.library import run_suite
from transforms.base.frames import Booleans
from warehouse.store.sealed import digest

KEY_EXPECTATIONS = ("ExpectColumnValuesToBeUnique", "ExpectCompoundColumnsToBeUnique")
RANGE_EXPECTATION = "ExpectColumnValuesToBeBetween"
KEYS_ALWAYS_SHOWN = 200

_met_in_this_process: set[str] = set()  # a backfill meets most checks again in every release
_met_spans: dict[str, tuple[float, float]] = {}  # by rule: the least and the greatest value that have met a range


def met_on_few_rows(
    table_name: str, frame: pd.DataFrame, checks: Sequence[Check], met_before: set[str] | None
) -> list[int | None]:
    """For each check that is met, how many values the library was shown; None if only a run on all rows can tell.

    `met_before` has a digest of each check that was met, with the values that decided it. Such a check is
    not run again, and the set gains those that are met here.
    """
    met = set() if met_before is None else met_before
    by_values = _met_by_deciding_values(table_name, frame, checks, met)
    return [
        _met_by_keys(table_name, frame, check, met) if check.expectation in KEY_EXPECTATIONS else by_values.get(number)
        for number, check in enumerate(checks)
    ]


def _met_by_deciding_values(
    table_name: str, frame: pd.DataFrame, checks: Sequence[Check], met: set[str]
) -> dict[int, int]:
    counts: dict[int, int] = {}
    marks: dict[int, str] = {}
    pools: dict[str, dict[int, list[Any]]] = {}
    for number, check in enumerate(checks):
        values = deciding_values(check.expectation, frame[check.column]) if "column" in check.parameters else None
        if values is not None:
            counts[number] = len(values)
            rule = _json([check.expectation, check.terms])
            marks[number] = mark = digest([rule, _json(values)])[:20]
            # With no value there is none that could fail.
            if not values or mark in _met_in_this_process or _is_within_met_span(rule, values):
                met.add(mark)
            if mark not in met:
                pools.setdefault(rule, {})[number] = values
    passed = _met_in_pools(table_name, checks, list(pools.values()))
    for rule, pool in pools.items():
        if (first := min(pool)) in passed and checks[first].expectation == RANGE_EXPECTATION:
            ends = [*_met_spans.get(rule, ()), *(value for values in pool.values() for value in values)]
            _met_spans[rule] = min(ends), max(ends)
    newly_met = {marks[number] for number in passed}
    met |= newly_met
    _met_in_this_process.update(newly_met)
    return {number: counts[number] for number, mark in marks.items() if mark in met}


def _is_within_met_span(rule: str, values: list[Any]) -> bool:
    return rule in _met_spans and _met_spans[rule][0] <= min(values) and max(values) <= _met_spans[rule][1]


def _met_in_pools(table_name: str, checks: Sequence[Check], pools: list[dict[int, list[Any]]]) -> list[int]:
    """A pool has the deciding values of the checks under one rule, by their number. They pass together, or none."""
    if not pools:
        return []
    pooled = {str(min(pool)): [value for values in pool.values() for value in values] for pool in pools}
    length = max(map(len, pooled.values()))
    shown = pd.DataFrame({name: list(islice(cycle(values), length)) for name, values in pooled.items()})
    suite = [(checks[int(name)].expectation, checks[int(name)].terms | {"column": name}) for name in pooled]
    results = run_suite(table_name, shown, suite, "BOOLEAN_ONLY")
    return [number for pool, result in zip(pools, results, strict=True) if result.success for number in pool]


def _met_by_keys(table_name: str, frame: pd.DataFrame, check: Check, met: set[str]) -> int | None:
    shown = deciding_keys(frame[check.columns])
    mark = digest(_json([check.expectation, shown.to_numpy(object).tolist()]))[:20]
    if mark not in met and mark not in _met_in_this_process:
        [result] = run_suite(table_name, shown, [(check.expectation, check.parameters)], "BOOLEAN_ONLY")
        if not result.success:
            return None
    met.add(mark)
    _met_in_this_process.add(mark)
    return len(shown)


def deciding_values(expectation: str, values: pd.Series) -> list[Any] | None:
    """Some of `values` that meet the expectation exactly when all do; None if it needs them all."""
    match expectation:
        case "ExpectColumnValuesToNotBeNull":
            return [None] if values.hasnans else [str(value) for value in values.array[:1]]
        case "ExpectColumnValuesToBeNull":
            return [str(value) for value in values.array.dropna()[:1]]
        case "ExpectColumnValuesToBeInSet":
            return sorted(values.array.unique().dropna().tolist())
        case "ExpectColumnValuesToBeBetween":
            known = values.array.dropna()
            return [float(known.min()), float(known.max())] if len(known) else []
    return None


def deciding_keys(keys: pd.DataFrame) -> pd.DataFrame:
    """The first rows, and every row that shares its key with another."""
    if len(keys) <= KEYS_ALWAYS_SHOWN:
        return keys
    if not (keys.dtypes == "object").any() and _rise_strictly(keys):  # as the keys of a stored table do
        return keys[:KEYS_ALWAYS_SHOWN]
    shown = keys.duplicated(keep=False).to_numpy(copy=True)
    shown[:KEYS_ALWAYS_SHOWN] = True
    return keys[shown]


def _rise_strictly(keys: pd.DataFrame) -> bool:
    rises, is_level = np.zeros(len(keys) - 1, bool), np.ones(len(keys) - 1, bool)
    for _, column in keys.items():
        later, earlier = column.array[1:], column.array[:-1]
        rises |= is_level & _known_true(later > earlier)
        is_level &= _known_true(later == earlier)
    return bool(rises.all())


def _known_true(holds: Any) -> Booleans:
    return pd.array(holds, "boolean").to_numpy(bool, na_value=False)


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)

"""What makes the judgement fast: logs are judged in parts on all cores, and the parts' rows stacked by column."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from transforms.base.columns import Column
from transforms.base.frames import DTYPES, as_declared, empty_frame
from transforms.base.threads import in_threads
from transforms.ground.logs import Logs
from transforms.liquefaction.columns import BORING_COLUMNS, DEPTH_COLUMNS

LOGS_AT_A_TIME = 16_000

Settings = TypeVar("Settings")
Rows = Mapping[str, object]
"""By column: a Series, or one value that stands for every row. `boring_id` is a Series."""


class Judged(NamedTuple):
    depths: Rows
    borings: Rows
    findings: list[pd.DataFrame]


def judge_in_parts(
    judge: Callable[[Settings, Logs], Judged], groups: Iterable[tuple[Settings, Logs]]
) -> tuple[pd.DataFrame, pd.DataFrame, list[pd.DataFrame]]:
    """The depths, borings and findings of `judge(settings, logs)` for each group, one group after another.

    What `judge` gives for a log must not depend on the other logs.
    """

    def judge_part(
        settings: Settings, logs: Logs
    ) -> tuple[dict[str, pd.Series], dict[str, pd.Series], list[pd.DataFrame]]:
        depths, borings, findings = judge(settings, logs)
        return _filled(depths, DEPTH_COLUMNS), _filled(borings, BORING_COLUMNS), findings

    parts = [
        part
        for settings, logs in groups
        for part in in_threads(partial(judge_part, settings), logs.in_parts(LOGS_AT_A_TIME))
    ]
    return (
        _stack([depths for depths, _, _ in parts], DEPTH_COLUMNS),
        _stack([borings for _, borings, _ in parts], BORING_COLUMNS),
        [found for _, _, findings in parts for found in findings],
    )


def _filled(rows: Rows, columns: tuple[Column, ...]) -> dict[str, pd.Series]:
    """A single value is typed before it is repeated, since converting every row would cost more than the formulas."""
    filled = {column.name: values for column in columns if isinstance(values := rows[column.name], pd.Series)}
    every_row = np.zeros(len(filled["boring_id"]), int)
    for column in columns:
        if column.name not in filled:
            one = pd.array([rows[column.name]], DTYPES[column.type])
            filled[column.name] = pd.Series(one.take(every_row), copy=False)
    return filled


def _stack(parts: list[dict[str, pd.Series]], columns: tuple[Column, ...]) -> pd.DataFrame:
    """Uses the parts up column by column, so that the largest table of a study is never held twice."""
    if not parts:
        return empty_frame(columns)

    def stacked(column: Column) -> pd.Series:
        pieces = [as_declared(part.pop(column.name), column) for part in parts]
        return pieces[0] if len(pieces) == 1 else pd.concat(pieces, ignore_index=True)

    whole = in_threads(stacked, columns) if len(parts) > 1 else map(stacked, columns)
    return pd.DataFrame({column.name: values for column, values in zip(columns, whole, strict=True)}, copy=False)

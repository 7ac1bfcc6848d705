"""Giving a stage each table as it needs it: whole, or a part at a time."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from flows.building.once import once
from warehouse.store.frames import column_names, load_arrow
from warehouse.store.memos import Checksums
from warehouse.store.parts import Parts, Starts, cut, join
from warehouse.store.study import Study

WITHIN = {"tile": "strip"}
"""Columns on one scale: a part by the first lies within the part by the second that holds its start."""


def whole(study: Study, name: str, table: str | Parts) -> str:
    if isinstance(table, str):
        return table
    if len(table.checksums) == 1:
        return table.checksums[0]
    return once(study, "join", [name, table.checksums], lambda: {name: join(study, name, table)})[name]


def all_whole(study: Study, tables: Mapping[str, str | Parts]) -> Checksums:
    return {name: whole(study, name, table) for name, table in tables.items()}


def in_parts(study: Study, tables: Mapping[str, str | Parts], by: str) -> tuple[Starts, list[Checksums]]:
    """The tables of each part. One that lacks the column is given whole to every part.

    The parts are those of the tables that come in parts; with none, there is one for each value of the column.
    """
    parted = {name: table for name, table in tables.items() if isinstance(table, Parts) and table.by == by}
    starts = max((table.starts for table in parted.values()), key=len, default=None)
    parted = {name: table for name, table in parted.items() if table.starts == starts}
    finer = {name: table for name, table in tables.items() if isinstance(table, Parts) and WITHIN.get(table.by) == by}
    others = all_whole(study, {name: table for name, table in tables.items() if name not in parted | finer})
    to_cut = {name: sha256 for name, sha256 in others.items() if by in column_names(study, sha256)}
    starts = starts or _values(study, to_cut, by)
    checksums = {name: table.checksums for name, table in parted.items()}
    checksums |= {name: _cut(study, sha256, by, starts) for name, sha256 in to_cut.items()}
    checksums |= {name: _coarsened(study, name, table, starts) for name, table in finer.items()}
    return starts, [others | {name: own[part] for name, own in checksums.items()} for part in range(len(starts))]


def _values(study: Study, tables: Checksums, column: str) -> Starts:
    found = (pc.unique(load_arrow(study, sha256, [column])[column]).to_pylist() for sha256 in tables.values())
    return tuple(sorted({value for values in found for value in values})) or (0,)


def _coarsened(study: Study, name: str, table: Parts, starts: Starts) -> tuple[str, ...]:
    firsts = [0, *np.searchsorted(table.starts, starts[1:]).tolist(), len(table.starts)]
    runs = (Parts(table.by, table.starts[first:end], table.checksums[first:end]) for first, end in pairwise(firsts))
    return tuple(whole(study, name, run) for run in runs)


def _cut(study: Study, sha256: str, by: str, starts: Starts) -> tuple[str, ...]:
    if len(starts) == 1:
        return (sha256,)

    def work() -> Checksums:
        return {str(number): part for number, part in enumerate(cut(study, sha256, by, starts))}

    return tuple(once(study, "cut", [sha256, by, starts], work).values())

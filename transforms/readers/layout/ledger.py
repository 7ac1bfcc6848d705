"""What became of each cell of a sheet. Rules claim regions, and whatever none has claimed is left to be reported."""

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np


class Role(Enum):
    HEADING = auto()
    USED = auto()
    KEPT = auto()
    TITLE = auto()
    LISTED = auto()
    """Its column is named in `unread_columns`."""
    REPORTED = auto()
    """A finding names its row or its range."""


class _RowClaims(NamedTuple):
    by_column: Mapping[int, Role]
    rest: Role | None


class Ledger:
    """The first claim on a cell holds. Rows that were claimed alike share one entry, so a cell costs nothing."""

    def __init__(self, rows: Sequence[Sequence[str]]) -> None:
        self._rows = list(rows)
        self._entries = [_RowClaims({}, None)]
        self._entry_of_row = np.zeros(len(rows), int)

    def claim(self, role: Role, rows: Sequence[int], columns: Iterable[int] | None = None) -> None:
        """Without `columns`, all that is left of the rows."""
        claimed = dict.fromkeys(columns or (), role)
        indices = np.asarray(rows, int)
        before = self._entry_of_row[indices]
        for number in np.unique(before):
            entry = self._entries[number]
            if entry.rest is None:
                self._entry_of_row[indices[before == number]] = len(self._entries)
                self._entries.append(_RowClaims({**claimed, **entry.by_column}, role if columns is None else None))

    def role_of(self, row: int, column: int) -> Role | None:
        entry = self._entries[self._entry_of_row[row]]
        return entry.by_column.get(column, entry.rest)

    def unclaimed(self) -> dict[int, list[int]]:
        """By column, the rows of the filled cells that have no role."""
        found: dict[int, list[int]] = {}
        order = np.argsort(self._entry_of_row, kind="stable")
        numbers, starts = np.unique(self._entry_of_row[order], return_index=True)
        for number, alike in zip(numbers, np.split(order, starts[1:]), strict=False):
            entry, indices = self._entries[number], alike.tolist()
            width = 0 if entry.rest else max(len(self._rows[index]) for index in indices)
            for column in (column for column in range(width) if column not in entry.by_column):
                indices = [index for index in indices if column < len(self._rows[index])]
                if filled := [index for index in indices if self._rows[index][column].strip()]:
                    found.setdefault(column, []).extend(filled)
        return {column: sorted(found[column]) for column in sorted(found)}

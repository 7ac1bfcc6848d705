"""The rows of one form over a whole batch of files: parsed and checked column by column."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from transforms.findings import Severity
from transforms.frames import Booleans
from transforms.readers.cells import expectation, parse_column
from transforms.readers.files import Block, Note, Objects, Opened
from transforms.schema import Column
from transforms.sources.source import Field, Form

_LONGEST_VALUE = 100


class Rows:
    """Whole columns, with which rows are still kept. A finding goes to the notes of its row's file."""

    def __init__(self, form: Form, blocks: Sequence[tuple[int, Block]], files: Sequence[Opened]) -> None:
        self.form, self.files = form, files
        self.blocks = [block for _, block in blocks]
        self.counts = [len(block.places) for block in self.blocks]
        self.file_numbers = np.repeat([number for number, _ in blocks], self.counts)
        self.places = np.fromiter(chain.from_iterable(block.places for block in self.blocks), object)
        self.kept = np.ones(len(self.places), bool)
        self.cells = {field.name: self._gather(field.name) for field in form.fields}
        self.values: dict[str, np.ndarray] = {}

    def _gather(self, name: str) -> Objects:
        cells = (block.cells.get(name) or [""] * len(block.places) for block in self.blocks)
        return np.fromiter(chain.from_iterable(cells), object)

    def report(self, where: Booleans, severity: Severity, code: str, message: str, *shown: Objects) -> None:
        """A finding for each kept row, quoting its `shown` cells. A row is rejected once, for its first fault."""
        rejected = severity == "rejected"
        for row in np.flatnonzero(where & self.kept):
            value = ", ".join(str(cells[row]).strip()[:_LONGEST_VALUE] for cells in shown).strip(", ")
            note = Note(self.places[row], severity, code, value or None, message, int(rejected))
            self.files[self.file_numbers[row]].notes.append(note)
        if rejected:
            self.kept &= ~where


def parse_rows(rows: Rows) -> None:
    for field in rows.form.fields:
        _parse_field(rows, field)
    for first, second in rows.form.ordered:
        _check_order(rows, first, second)
    for total, parts in rows.form.totals.items():
        _fill_total(rows, next(field.column for field in rows.form.fields if field.name == total), parts)


def _parse_field(rows: Rows, field: Field) -> None:
    name, cells = field.name, rows.cells[field.name]
    scales = [block.scales.get(name, 1.0) for block in rows.blocks]
    values, bad = parse_column(cells, field, np.repeat(scales, rows.counts) if set(scales) != {1.0} else None)
    severity: Severity = "warning" if field.lenient else "rejected"
    outcome = ", so it was left unknown" if field.lenient else ""
    code, expected = expectation(field)
    rows.report(bad, severity, code, f"The value of {name} is not understood{outcome}: write {expected}.", cells)
    if values.dtype == float:
        outside = _outside(values, field.column) & ~bad
        swapped = ", and that lon and lat are not swapped" if name in ("lon", "lat") else ""
        message = f"{name} must be {_range_text(field.column)}{outcome}: check the value and its unit{swapped}."
        rows.report(outside, severity, "out_of_range", message, cells)
        values[bad | outside] = np.nan
    if not field.column.nullable:
        rows.report(_is_unknown(values), "rejected", "missing_value", f"The row has no {name}: fill it in.", cells)
    rows.values[name] = values


def _is_unknown(values: np.ndarray) -> Booleans:
    return np.isnan(values) if values.dtype == float else np.equal(values, np.array(None))


def _outside(values: np.ndarray, column: Column) -> Booleans:
    lowest = -np.inf if column.minimum is None else column.minimum
    highest = np.inf if column.maximum is None else column.maximum
    return (values < lowest) | (values > highest)


def _range_text(column: Column) -> str:
    unit = f" {column.unit}" if column.unit else ""
    if column.maximum is None:
        return f"at least {column.minimum}{unit}"
    return f"from {column.minimum} to {column.maximum}{unit}"


def _check_order(rows: Rows, first: str, second: str) -> None:
    known = ~_is_unknown(rows.values[first]) & ~_is_unknown(rows.values[second])
    reversed_ = np.zeros(len(known), bool)
    reversed_[known] = rows.values[first][known] > rows.values[second][known]
    message = f"{first} comes after {second}: correct or swap them."
    rows.report(reversed_, "rejected", "reversed_range", message, rows.cells[first], rows.cells[second])


def _fill_total(rows: Rows, total: Column, parts: Sequence[str]) -> None:
    given, shown, names = rows.values[total.name], [rows.cells[part] for part in parts], ", ".join(parts)
    stacked = np.array([rows.values[part] for part in parts])
    summed = np.round(stacked.sum(axis=0), 9)
    filled = rows.values[total.name] = np.where(np.isnan(given), summed, given)
    message = f"The sum of {names} must be {_range_text(total)}: check the values and their unit."
    rows.report(_outside(filled, total), "rejected", "out_of_range", message, *shown)
    message = f"Only some of {names} are known, so {total.name} is unknown: write 0 for one that does not exist."
    rows.report(np.isnan(filled) & ~np.isnan(stacked).all(axis=0), "warning", "total_unknown", message, *shown)
    message = f"{names} add up to more than {total.name}, which was kept: check them."
    rows.report(summed > given + 0.5, "warning", "total_differs", message, *shown)

"""The rows of one form over a whole batch of files: parsed and checked column by column."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain, compress

import numpy as np
import pandas as pd

from transforms.base.columns import Column
from transforms.base.frames import Booleans
from transforms.base.refusals import Note
from transforms.messages.message import Message, say
from transforms.readers.files.opened import Block, Objects, Opened
from transforms.readers.rows.bad_values import not_understood, out_of_range, range_of, unknown_words, void_cell
from transforms.sources.columns import UNKNOWN_KIND
from transforms.sources.source import Field, Form
from transforms.values import qualified as wording
from transforms.values.cells import has_strange_part, has_unit, parser, plain
from transforms.values.void_cells import as_quoted, may_hold_void, what_it_holds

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
        if any("attributes" in block.cells for block in self.blocks):
            attributes = self._gather("attributes")
            self.values["attributes"] = np.where(attributes == "", np.array(None), attributes)

    def by_block(self, values: Sequence[object]) -> np.ndarray:
        """From a value for each block to one for each row."""
        return np.repeat(np.array(values), self.counts)

    def _gather(self, name: str) -> Objects:
        cells = (block.cells.get(name) or [""] * len(block.places) for block in self.blocks)
        return np.fromiter(chain.from_iterable(cells), object)

    def report(self, where: Booleans, message: Message | Mapping[int, Message], *shown: Objects) -> None:
        """A finding for each kept row, quoting its `shown` cells. A row is rejected once, for its first fault.

        A message that offers a recipe is given for each file, by its number.
        """
        for row in np.flatnonzero(where & self.kept):
            value = ", ".join(str(cells[row]).strip()[:_LONGEST_VALUE] for cells in shown).strip(", ")
            said = message if isinstance(message, Message) else message[self.file_numbers[row]]
            rejected = said.severity == "rejected"
            self.files[self.file_numbers[row]].notes.append(Note(self.places[row], said, value or None, int(rejected)))
            self.kept[row] = not rejected


def parse_rows(rows: Rows) -> None:
    """Every field but the chainage, which is settled with the row's place."""
    fields = [field for field in rows.form.fields if field.name not in ("from_m", "to_m")]
    for field in sorted(fields, key=lambda field: field.lenient):  # a row that is rejected needs no warning
        parse_field(rows, field)
    for first, second in rows.form.ordered:
        _check_order(rows, first, second)
    for total, parts in rows.form.totals.items():
        _fill_total(rows, next(field.column for field in rows.form.fields if field.name == total), parts)


def each_distinct(cells: Objects, function: Callable[[str], object]) -> Objects:
    codes, texts = pd.factorize(cells)
    return np.fromiter(map(function, texts), object, len(texts))[codes]


def parse_field(rows: Rows, field: Field, spared: Booleans | None = None) -> Booleans:
    """Gives the rows whose cell was bad. That does not cost those that are `spared`, even in a strict field."""
    name, cells = field.name, rows.cells[field.name]
    values, bad = _parse_column(rows, field)
    void = _report_void(rows, field, spared)
    bad |= void
    outside = _outside(values, field.column) & ~bad if values.dtype == float else np.zeros(len(bad), bool)
    if bad.any() or outside.any():
        lenient = np.full(len(bad), field.lenient) if spared is None else spared
        rows.report(bad & ~lenient, not_understood(field, rejected=True), cells)
        rows.report(outside & ~lenient, out_of_range(field, rejected=True), cells)
        _warn_of_bad(rows, field, bad & ~void)
        rows.report(outside, out_of_range(field, rejected=False), cells)
        values[bad | outside] = np.nan if values.dtype == float else None
    if field.fallback and (fallback := field.fallback[0]):
        blank = _is_unknown(values) & ~bad & (not field.column.nullable)
        _note_blank_kinds(rows, field, blank)
        values[(bad & _is_unknown(values)) | blank] = fallback if field.column.values else parser(field)(fallback)
    if field.several:
        strange = each_distinct(cells, lambda cell: has_strange_part(field, cell)).astype(bool)
        _warn_of_bad(rows, field, strange & ~void)
        rows.values["kinds"], values = values, each_distinct(values, _first_known_kind)
    if field.qualifier:
        qualifiers = each_distinct(cells, lambda cell: wording.qualified_amounts(plain(cell))[0])
        rows.values[field.qualifier] = np.where(np.isnan(values), np.array(None), qualifiers)
    if not field.column.nullable:
        rows.report(_is_unknown(values), say("missing_value.field", name=name), cells)
    rows.values[name] = values
    return bad | outside


def _report_void(rows: Rows, field: Field, spared: Booleans | None) -> Booleans:
    """Gives the rows whose cell holds an error, a formula with no result or struck-out text."""
    cells = rows.cells[field.name]
    if not may_hold_void("".join(cells.tolist())):
        return np.zeros(len(cells), bool)
    codes, texts = pd.factorize(cells)
    held = [what_it_holds(text) for text in texts]
    shown = [] if field.patterns else [each_distinct(cells, as_quoted)]  # such free text must not be passed on
    lenient = np.full(len(cells), field.lenient) if spared is None else spared
    for kind in dict.fromkeys(filter(None, held)):
        here = np.array([one == kind for one in held])[codes]
        rows.report(here & ~lenient, void_cell(field, *kind, rejected=True), *shown)
        rows.report(here, void_cell(field, *kind, rejected=False), *shown)
    return np.array([one is not None for one in held])[codes]


def _parse_column(rows: Rows, field: Field) -> tuple[np.ndarray, Booleans]:
    """The values, and which cells could not be understood. Unknown is NaN among numbers, else None."""
    cells = rows.cells[field.name]
    spacings = {block.station_m for block in rows.blocks} if field.name in ("from_m", "to_m") else {None}
    values, bad = np.full(len(cells), None, object), np.zeros(len(cells), bool)
    if field.column.type in ("float", "integer"):
        values = np.full(len(cells), np.nan)
    for station_m in spacings:
        here = rows.by_block([one.station_m == station_m for one in rows.blocks]) if len(spacings) > 1 else slice(None)
        values[here], bad[here] = _parse_distinct(cells[here], parser(field, station_m), values.dtype)
    if values.dtype != float:
        return values, bad
    if set(by_block := [block.scales.get(field.name, 1.0) for block in rows.blocks]) != {1.0}:
        # A cell's own unit outranks its heading's. Rounding keeps 50 mm from falling short of 5 cm.
        scales, own_unit = rows.by_block(by_block), each_distinct(cells, lambda cell: has_unit(field, plain(cell)))
        with np.errstate(over="ignore"):
            values = np.where((scales == 1) | own_unit.astype(bool), values, np.round(values * scales, 9))
    return values, bad | np.isinf(values)


def _parse_distinct(cells: Objects, parse: Callable[[str], object], dtype: np.dtype) -> tuple[np.ndarray, Booleans]:
    codes, texts = pd.factorize(cells)
    values, bad = np.full(len(texts), None, object), np.zeros(len(texts), bool)
    for index, text in enumerate(texts):
        try:
            values[index] = parse(text)
        except (ValueError, OverflowError):
            bad[index] = True
    return values.astype(dtype)[codes], bad[codes]


def _warn_of_bad(rows: Rows, field: Field, bad: Booleans) -> None:
    cells = rows.cells[field.name]
    if UNKNOWN_KIND not in field.column.values:
        rows.report(bad, not_understood(field, rejected=False), cells)
        return
    words: dict[int, dict[str, None]] = {}
    for number, cell in zip(rows.file_numbers[bad & rows.kept], cells[bad & rows.kept], strict=True):
        words.setdefault(number, {})[cell.strip()] = None
    rows.report(bad, {n: unknown_words(rows.files[n], field, list(own)) for n, own in words.items()}, cells)


def _note_blank_kinds(rows: Rows, field: Field, blank: Booleans) -> None:
    """One finding for each file. One that has no such column, or a recipe for it, has been told or has told."""
    headed = rows.by_block([field.name in block.headings for block in rows.blocks])
    empty = np.flatnonzero(blank & headed & rows.kept & (rows.cells[field.name] != UNKNOWN_KIND))
    for number, first, count in zip(*np.unique(rows.file_numbers[empty], True, False, True), strict=True):
        rows.files[number].notes.append(Note(rows.places[empty[first]], say("kind_blank", name=field.name), str(count)))


def _first_known_kind(kinds: str) -> str:
    return next((kind for kind in kinds.split(", ") if kind != UNKNOWN_KIND), UNKNOWN_KIND)


def _is_unknown(values: np.ndarray) -> Booleans:
    return np.isnan(values) if values.dtype == float else np.equal(values, np.array(None))


def _outside(values: np.ndarray, column: Column) -> Booleans:
    lowest = -np.inf if column.minimum is None else column.minimum
    highest = np.inf if column.maximum is None else column.maximum
    return (values < lowest) | (values > highest)


def _check_order(rows: Rows, first: str, second: str) -> None:
    known = ~_is_unknown(rows.values[first]) & ~_is_unknown(rows.values[second])
    reversed_ = np.zeros(len(known), bool)
    reversed_[known] = rows.values[first][known] > rows.values[second][known]
    # To reject a closure for its dates would open the road.
    are_dates = all(field.column.type == "date" for field in rows.form.fields if field.name in (first, second))
    message = say("reversed_range.dates" if are_dates else "reversed_range", first=first, second=second)
    if first == "top_m":  # to swap two elevations would make depths of them
        message = say("reversed_range.depths")
    rows.report(reversed_, message, rows.cells[first], rows.cells[second])
    if are_dates:
        rows.values[first][reversed_] = rows.values[second][reversed_] = None


def _fill_total(rows: Rows, total: Column, parts: Sequence[str]) -> None:
    given = rows.values[total.name]
    stacked = np.array([rows.values[part] for part in parts])
    by_block = [
        tuple(part in one.cells or part not in rows.form.optional_parts for part in parts) for one in rows.blocks
    ]
    counts = np.repeat(np.array(by_block), rows.counts, axis=0).T
    summed = np.round(stacked.sum(axis=0, where=counts), 9)
    filled = rows.values[total.name] = np.where(np.isnan(given), summed, given)
    for counted in map(np.array, sorted(set(by_block))):  # a finding names only the parts that its file has
        names, here = list(compress(parts, counted)), (counted == counts.T).all(axis=1)
        shown = [rows.cells[name] for name in names]
        rows.report(here & _outside(filled, total), say("out_of_range.sum", names=names, range=range_of(total)), *shown)
        message = say("total_unknown", names=names, total=total.name)
        rows.report(here & np.isnan(filled) & ~np.isnan(stacked).all(axis=0), message, *shown)
        rows.report(here & (summed > given + 0.5), say("total_differs", names=names, total=total.name), *shown)

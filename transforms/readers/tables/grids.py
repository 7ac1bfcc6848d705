"""From a grid of text with its marks and merged cells to a sheet, and what is said of struck and hidden rows."""

from collections.abc import Sequence
from dataclasses import replace

from xlsxwriter.utility import xl_col_to_name

from transforms.base.refusals import Note
from transforms.messages.message import say
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.layout.data_rows import DITTO_MARKS
from transforms.readers.tables.marks import Cell, Marks
from transforms.readers.tables.sizes import check_size
from transforms.values.void_cells import as_quoted, is_struck


def marked_sheet(
    rows: list[list[str]], name: str | None, merged: Sequence[tuple[Cell, Cell]], marks: Marks, struck_in: set[int]
) -> Sheet:
    """`struck_in` are the rows in which some cell may be struck out."""
    places = [f"{name}, row {number}" if name else f"row {number}" for number in range(1, len(rows) + 1)]
    filled = ((at, [cell for cell in rows[at] if cell.strip()]) for at in struck_in if at < len(rows))
    struck_rows = {at for at, cells in filled if cells and all(map(is_struck, cells))}
    check_size(cells=sum(max(0, min(bottom, len(rows)) - top) for (top, _), (bottom, _) in merged))
    spans: dict[str, list[tuple[int, int]]] = {}
    for (top, left), (bottom, right) in sorted(merged):
        for row in rows[top + 1 : bottom + 1]:  # a cell merged downwards holds for each of its rows
            if left < len(row):
                row[left] = rows[top][left]
        for place in places[top : bottom + 1] if right > left else ():
            spans.setdefault(place, []).append((left, right))
    for at in sorted(struck_rows):
        _hand_down_to_dittos(rows, at)
    width = len(rows[0]) if rows else 0
    columns = [at for at in sorted(marks.hidden_columns) if at < width and any(row[at].strip() for row in rows)]
    notes = [Note(name, say("hidden_cells.columns"), ", ".join(map(xl_col_to_name, columns)))] if columns else []
    notes += [Note(name, say("struck_out.by_rule"))] if marks.strikes_by_rule else []
    hidden = frozenset(places[at] for at in marks.hidden_rows if 0 <= at < len(places))
    struck = frozenset(places[at] for at in struck_rows)
    return Sheet(rows, places, name, spans=spans, struck_rows=struck, hidden_rows=hidden, notes=notes)


def _hand_down_to_dittos(rows: list[list[str]], struck_row: int) -> None:
    """A ditto mark below a row that is left out repeats that row, and not the one above it."""
    below = rows[struck_row + 1] if struck_row + 1 < len(rows) else []
    for at, cell in enumerate(below):
        over = as_quoted(rows[struck_row][at])
        if as_quoted(cell).strip() in DITTO_MARKS and over.strip() not in DITTO_MARKS:
            # Struck with its row, the value may or may not hold below, unless the row above has it too.
            is_sure = struck_row > 0 and rows[struck_row - 1][at] == over
            below[at] = cell if is_sure else rows[struck_row][at] or cell


def without_struck_rows(opened: Opened, sheet: Sheet) -> Sheet:
    if not sheet.struck_rows:
        return sheet
    opened.notes += [Note(place, say("struck_out")) for place in sheet.places if place in sheet.struck_rows]
    kept = [at for at, place in enumerate(sheet.places) if place not in sheet.struck_rows]
    return replace(sheet, rows=[sheet.rows[at] for at in kept], places=[sheet.places[at] for at in kept])


def note_unseen(opened: Opened, sheets: Sequence[Sheet]) -> None:
    """Of the sheets from which records were taken: what was read though nobody sees it."""
    sheets = [sheet for sheet in sheets if sheet.hidden_rows or sheet.notes]
    read = {place for block in opened.blocks for place in block.places} if sheets else set()
    for sheet in (sheet for sheet in sheets if not read.isdisjoint(sheet.places)):
        if hidden := [place for place in sheet.places if place in sheet.hidden_rows and place in read]:
            opened.notes.append(Note(hidden[0], say("hidden_cells.rows"), str(len(hidden))))
        opened.notes += sheet.notes

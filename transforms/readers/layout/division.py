"""Dividing a sheet among its tables, their titles and their neighbours, so that each filled cell has one role."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from transforms.base.refusals import Note
from transforms.messages.message import say
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.layout.addresses import Region, filled_region, stated_range
from transforms.readers.layout.cell_looks import filled, is_number
from transforms.readers.layout.header.headings import Header
from transforms.readers.layout.ledger import Ledger, Role
from transforms.readers.layout.missing_columns import tells_its_source
from transforms.readers.layout.neighbours.below import footer_start, table_above, tables_below, title_start
from transforms.readers.layout.neighbours.beside import tables_beside
from transforms.readers.layout.shared_headings import heading_moves

HeaderAt = Callable[[int], Header | None]
_ROWS_TO_A_HEADER = 3


class Table(NamedTuple):
    header: Header
    rows: Sequence[int]
    """Below the header, among the sheet's filled rows."""

    @property
    def region(self) -> Region:
        headed = [at for at, text in enumerate(self.header.cells) if text.strip()]
        headed += [at for heading in self.header.headings for at in heading.columns]
        last = self.rows[-1] if self.rows else self.header.end - 1
        return Region(range(self.header.start, last + 1), range(min(headed), max(headed) + 1))


def divide(
    opened: Opened, sheet: Sheet, headers: Sequence[Header], header_at: HeaderAt, ledger: Ledger
) -> tuple[list[Table], list[Region]]:
    """The tables to read, and the others. Those beside a table are blanked in the sheet.

    Where a recipe's `range` states the last row or the last column, no other table is looked for on that side.
    """
    is_open_below, is_open_beside = (side.stop is None for side in stated_range(opened.recipe))
    has_telling = is_open_below and not opened.recipe.sheet and any(tells_its_source(opened, one) for one in headers)
    tables: list[Table] = []
    others: list[Region] = []

    def leave_out(rows: range) -> None:
        if any(filled(sheet.rows[index]) for index in rows):
            others.append(filled_region(sheet, rows))
            ledger.claim(Role.REPORTED, rows)

    leave_out(above := table_above(sheet, headers[0]))
    if above.stop > headers[0].start:
        headers = [header_at(above.stop) or headers[0], *headers[1:]]
    titles = [filled(row) for row in sheet.rows[: headers[0].start]]
    waiting = list(reversed(headers))
    while waiting:
        header = waiting.pop()
        end = waiting[-1].start if waiting else len(sheet.rows)
        if has_telling and header.form.foreign and not tells_its_source(opened, header):
            leave_out(range(header.start, end))
            continue
        beside = tables_beside(sheet, header, end, opened.recipe) if is_open_beside else []
        for region in beside:
            _blank(sheet, region)
            ledger.claim(Role.REPORTED, region.rows, region.columns)
        others += beside
        moves = heading_moves(header, opened.recipe)
        _move_headings(sheet, header, moves)
        if beside or moves:  # without its neighbour, the first row may turn out to be a title
            start, header = header.start, next(filter(None, map(header_at, range(header.start, header.end))), header)
            ledger.claim(Role.TITLE, range(start, header.start))
        below = list(tables_below(sheet, header, end)) if is_open_below else []
        first_rows = below[-1][:_ROWS_TO_A_HEADER] if below else range(0)
        starts = (index for index in first_rows if not any(map(is_number, sheet.rows[index])))
        if (known := next(filter(None, map(header_at, starts)), None)) and known.end <= end:
            waiting.append(known)  # though it shares no heading with the first
            end = known.start
            before = range(below.pop().start, end)
            below += [before] if any(len(filled(sheet.rows[index])) > 1 for index in before) else []
        for rows in below:
            leave_out(rows)
        if not (below and below[-1].stop == end):
            again = _start_of_repeated(sheet, header, end, titles) if waiting else end
            notes = range((title_start if waiting else footer_start)(sheet, header, again), again)
            opened.notes += [Note(sheet.places[index], say("row_not_read.note")) for index in notes]
            ledger.claim(Role.TITLE, range(notes.start, end))
            end = notes.start
        left_out = {index for rows in below for index in rows}
        tables.append(Table(header, [index for index in range(header.end, end) if index not in left_out]))
    ledger.claim(Role.TITLE, range(headers[0].start))
    return tables, others


def _start_of_repeated(sheet: Sheet, header: Header, end: int, titles: Sequence[Sequence[str]]) -> int:
    """Each page may have the sheet's titles again."""
    while end > header.end and filled(sheet.rows[end - 1]) in titles:
        end -= 1
    return end


def _blank(sheet: Sheet, region: Region) -> None:
    sheet.rows = rows = list(sheet.rows)
    for index in region.rows:
        rows[index] = ["" if at in region.columns else cell for at, cell in enumerate(rows[index])]


def _move_headings(sheet: Sheet, header: Header, moves: dict[int, int]) -> None:
    if moves:
        swaps = moves | {to: at for at, to in moves.items()}
        sheet.rows = rows = list(sheet.rows)
        for index in range(header.start, header.end):
            row = [*rows[index], *[""] * (len(header.cells) - len(rows[index]))]
            rows[index] = [row[swaps.get(at, at)] for at in range(len(row))]

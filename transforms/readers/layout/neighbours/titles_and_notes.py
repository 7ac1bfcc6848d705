"""Which titles and notes of a sheet speak of which of its tables."""

import re
from collections.abc import Sequence
from itertools import takewhile

from transforms.readers.files.opened import Sheet
from transforms.readers.layout.addresses import follows_empty_row
from transforms.readers.layout.cell_looks import ASIDE, LEGEND, filled
from transforms.readers.layout.header.headings import Header, heading_key, match_headings
from transforms.readers.layout.header.remarks import as_remark, names_its_subject, says_something
from transforms.settings.sources.section import Recipe
from transforms.values.cells import plain
from transforms.values.meanings import datums_in, notations_in

_MOST_CELLS_OF_A_NOTE = 2
_NOTE = re.compile(r"[※*]|\(?(注|備考|notes?\b)")


def remarks_by_table(sheet: Sheet, first: Header, tables: Sequence[tuple[Header, Sequence[int]]]) -> list[list[str]]:
    """What stands above the first header holds for the sheet, unless a later table has remarks of its own.

    A note below a table's last page holds for the pages before it that have none.
    """
    titles = [cell for row in (*sheet.titles, *sheet.rows[: first.start]) for cell in row] + _within(sheet, first)
    found: list[list[str]] = []
    later_notes: dict[tuple[str, ...], list[str]] = {}
    for header, rows in reversed(tables):
        page = tuple(heading_key(heading.text) for heading in header.headings)
        notes = [cell for index in note_rows(sheet, header, rows) for cell in sheet.rows[index]]
        notes = later_notes[page] = notes or later_notes.get(page, [])
        above = takewhile(_is_a_line, reversed(sheet.rows[max(first.end, header.start - 2) : header.start]))
        own = [cell for row in above for cell in row if says_something(cell)]
        found.append([as_remark(cell) for cell in filled([*(own or titles), *_within(sheet, header), *notes])])
    return found[::-1]


def note_rows(sheet: Sheet, header: Header, rows: Sequence[int]) -> list[int]:
    """The lines below a table that say something of its columns."""
    start = end = rows[-1] + 1 if rows else header.end
    while end < len(sheet.rows) and _is_a_line(sheet.rows[end]):
        end += 1
    while start > header.end and _is_a_line(sheet.rows[start - 1]):
        start -= 1
    telling = (index for index in range(start, end) if any(map(says_something, sheet.rows[index])))
    return [index for index in telling if _is_own(sheet, header, index, range(start, end))]


def _is_own(sheet: Sheet, header: Header, index: int, lines: range) -> bool:
    """Of a line below a table. It may be the title of the next."""
    text = "".join(sheet.rows[index])
    if lines.stop == len(sheet.rows) or _NOTE.match(plain(text)):
        return True
    labels = {at: plain("".join(sheet.rows[at])) for at in lines}
    title = next((at for at, label in labels.items() if ASIDE.match(label) or LEGEND.match(label)), None)
    if title is not None:
        return index < title
    following = match_headings(sheet.rows[lines.stop], header.form, Recipe())
    could_take_it = any(heading.field.column.unit for heading in following)
    is_parted = any(follows_empty_row(sheet, at + 1) for at in range(index, lines.stop))
    if could_take_it:
        return is_parted and not follows_empty_row(sheet, index)
    return is_parted or names_its_subject(text)


def _is_a_line(row: Sequence[str]) -> bool:
    cells = filled(row)
    return len(cells) < 2 or (len(cells) == _MOST_CELLS_OF_A_NOTE and bool(_NOTE.match(plain(cells[0]))))


def _within(sheet: Sheet, header: Header) -> list[str]:
    """A title directly above the headings passes for their group. A true group has had its say already."""
    rows = sheet.rows[header.start : header.end]
    headed = plain(" ".join(header.cells))
    is_placed = bool(datums_in(headed) or notations_in(headed))
    return [
        cell
        for depth, row in enumerate(rows)
        for cell in row
        if re.match(r"\(?(単位|units?)[ :=は(]|※", text := plain(cell))
        or (depth < len(rows) - 1 and re.search(r"単位(?!体積)|は|:|(表|帳|一覧|調書)( ?\(|$)", text))
        or (depth < len(rows) - 1 and not is_placed and (datums_in(text) or notations_in(text)))
    ]

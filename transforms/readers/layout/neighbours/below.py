"""Rows above and below a table that belong to another. An empty row or a bad value alone ends nothing."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from transforms.readers.files.opened import Sheet
from transforms.readers.layout.addresses import follows_empty_row
from transforms.readers.layout.cell_looks import (
    ASIDE,
    LEGEND,
    cell_at,
    filled,
    is_like_a_heading,
    is_number,
    is_typed,
    is_value,
)
from transforms.readers.layout.data_rows import DITTO_MARKS, is_total
from transforms.readers.layout.header.headings import Header, Heading
from transforms.values.cells import UNKNOWN_MARKS, is_understood, plain
from transforms.values.void_cells import what_it_holds

_MOST_TITLE_ROWS = 2
# What people write in place of a value that they do not have.
_EXCUSE = re.compile(r"^[未不無要欠同]|(中|中止|なし|無し|済み?|不可|不能|予定|参照)$|^(tbd|pending|none|see )")
_LIKE_A_NAME = re.compile(r"\d|(線|号|道|通り|road|street)$")
_PARTS_OF_A_DATE = frozenset("年月日")


def tables_below(sheet: Sheet, header: Header, end: int) -> Iterator[range]:
    """Another table lasts to `end`. A legend lasts until records follow an empty row."""
    typed = [heading for heading in header.headings if is_typed(heading.field)]
    valueless = _without_values(sheet, range(header.end, end), typed)
    with_values = set(range(header.end, end)).difference(valueless)
    first_record = min(with_values, default=end) if typed else header.end
    renamed = _with_own_heading(sheet, header, end)
    first_rows = cache(lambda at: {cell_at(sheet.rows[row], at): row for row in reversed(range(header.end, end))})
    own_rows = [filled(row) for row in sheet.rows[header.start : header.end]]
    resumed = header.end
    legends = [row for row in with_values if "凡例" in sheet.rows[row] and filled(sheet.rows[row])[0] == "凡例"]
    for index in sorted({*valueless, *renamed, *legends}):
        cells = filled(sheet.rows[index])
        if index < resumed or not cells or cells in own_rows:
            continue
        label, has_more = plain(cells[0]), index + 1 < end
        if LEGEND.match(label) and (has_more or len(cells) > 1):
            resumed = next((row for row in range(index + 1, end) if _resumes(sheet, row, typed)), end)
            yield range(index, resumed)
            continue
        start = title_start(sheet, header, index)
        is_apart = start < index or follows_empty_row(sheet, index)
        is_apart = is_apart or any(map(is_total, filled(sheet.rows[index - 1])[:1]))
        if not has_more or not (is_apart or index > first_record):
            continue
        if len(cells) == 1:
            is_other = ASIDE.match(label) is not None
        else:
            is_other = index in renamed or _is_header(sheet, index, header, first_rows, is_apart)
        if is_other:
            yield range(max(start, resumed), end)
            return


def title_start(sheet: Sheet, header: Header, index: int) -> int:
    """The first of the lone texts that stand between this table's records and the header at `index`."""
    start = index
    while start > max(header.end, index - _MOST_TITLE_ROWS) and _is_title(sheet.rows[start - 1], header):
        start -= 1
    return start


def footer_start(sheet: Sheet, header: Header, end: int) -> int:
    """Lone texts that end a sheet, after an empty row or 以上, are its footer: who made it, and when."""
    start = end
    while start > header.end + 1 and _is_title(sheet.rows[start - 1], header):
        start -= 1
    lines = range(start, end)
    return next((at for at in lines if follows_empty_row(sheet, at) or "以上" in sheet.rows[at]), end)


def table_above(sheet: Sheet, header: Header) -> range:
    """Empty where all that stands above the header can be titles, or the labelled boxes at the head of a form."""
    is_joined = header.end - header.start > 1 and any(map(is_number, sheet.rows[header.start]))
    rows = sheet.rows[: header.start + is_joined]  # its last row may have been taken for a row of groups
    numbers = [{at for at, cell in enumerate(row) if is_number(cell)} for row in rows]
    wide = [len(filled(row)) > 2 and _PARTS_OF_A_DATE.isdisjoint(row) for row in rows]
    tabular = [
        index
        for index, row in enumerate(rows)
        if _is_record(row, header)
        or (index and wide[index] and wide[index - 1] and numbers[index] & numbers[index - 1])
        or (index and wide[index] and numbers[index] and _is_row_of_headings(rows[index - 1]))
    ]
    if not tabular:
        return range(0)
    start = tabular[0]
    while start and len(filled(rows[start - 1])) > 1 and not follows_empty_row(sheet, start):
        start -= 1
    return range(start, tabular[-1] + 1)


def _is_row_of_headings(row: Sequence[str]) -> bool:
    return len(cells := filled(row)) > 2 and sum(map(is_like_a_heading, cells)) > len(cells) / 2


def _is_record(row: Sequence[str], header: Header) -> bool:
    """Whether it would have been read, had it stood below the header."""
    cells = {heading.field: cell_at(row, heading.position) for heading in header.headings}
    needed = {name for options in header.form.alternatives for option in options for name in option}
    return (
        all(cell for field, cell in cells.items() if field.name in needed)
        and all(is_understood(field, cell) for field, cell in cells.items() if cell)
        and any(is_typed(field) and is_value(field, cell) for field, cell in cells.items())
        and not is_like_a_heading(filled(row)[0])
    )


def _without_values(sheet: Sheet, indices: Sequence[int], typed: Sequence[Heading]) -> Sequence[int]:
    rows = sheet.rows
    for heading in sorted(typed, key=lambda heading: heading.field.lenient):
        at, field = heading.position, heading.field
        indices = [
            index
            for index in indices
            if at >= len(rows[index])
            or not (rows[index][at].replace(".", "").isdigit() or is_value(field, rows[index][at]))
        ]
    return indices


def _names(header: Header) -> list[Heading]:
    return [heading for heading in header.headings if heading.field.name in ("route", "boring")]


def _with_own_heading(sheet: Sheet, header: Header, end: int) -> set[int]:
    """路線 where a route's name should be starts a table even if its other headings are numbers, such as years."""
    found: set[int] = set()
    for heading in _names(header):
        at, texts = heading.position, {heading.text, heading.field.name, *heading.field.aliases.split()}
        rows = enumerate(sheet.rows[header.end : end], header.end)
        found.update(index for index, row in rows if not texts.isdisjoint(row[: at + 1]))
    return found


def _is_header(
    sheet: Sheet, index: int, header: Header, first_rows: Callable[[int], dict[str, int]], is_apart: bool
) -> bool:
    """Of a row with no value in any typed column. Anything that only a record would hold outweighs the rest."""
    row, below = sheet.rows[index : index + 2]
    cells = filled(row)
    typed = {cell_at(row, heading.position) for heading in header.headings if is_typed(heading.field)} - {""}
    misfits = sum(not _EXCUSE.search(plain(cell)) for cell in typed)
    if not (misfits or is_apart):
        return False
    likes = sum(map(is_like_a_heading, cells))
    words = [at for at, cell in enumerate(row) if cell.strip() and not _EXCUSE.search(plain(cell))]
    heads_numbers = sum(is_number(cell_at(below, at)) for at in words) > 1
    if misfits < 2 and likes < (1 if is_apart and (misfits or heads_numbers) else 2):
        return False
    names = (cell_at(row, heading.position) for heading in _names(header))
    own = ((heading.position, cell_at(row, heading.position)) for heading in header.headings)
    return not (
        any(is_number(cell) or plain(cell) in UNKNOWN_MARKS or cell.strip() in DITTO_MARKS for cell in cells)
        or any(map(what_it_holds, cells))
        or is_total(cells[0])
        or any(_LIKE_A_NAME.search(plain(name)) and not is_like_a_heading(name) for name in names)
        or any(cell and first_rows(at)[cell] < index for at, cell in own)
    )


def _is_title(row: Sequence[str], header: Header) -> bool:
    """A lone name may be a record that has no values yet."""
    if len(cells := filled(row)) != 1 or is_number(cells[0]) or len(header.headings) == 1:
        return False
    is_name = any(cell_at(row, heading.position) for heading in _names(header))
    return not (is_name and re.search(r"(\d|線|号|通り)$", plain(cells[0])))


def _resumes(sheet: Sheet, index: int, typed: Sequence[Heading]) -> bool:
    cells = [(one.field, cell) for one in typed if (cell := cell_at(sheet.rows[index], one.position))]
    is_record = len(cells) > len(typed) / 2 and all(is_value(*pair) for pair in cells)
    return is_record and follows_empty_row(sheet, index) and len(filled(sheet.rows[index - 1])) > 1

"""Columns beside a table that belong to another. An empty column alone parts nothing: forms use them as margins."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise, takewhile

from transforms.readers.files.opened import Sheet
from transforms.readers.layout.addresses import Region, filled_region
from transforms.readers.layout.cell_looks import ASIDE, LEGEND, cell_at, filled, is_number
from transforms.readers.layout.data_rows import is_total
from transforms.readers.layout.header.headings import SECOND_CHOICE, Header, all_headings, heading_key, unmet_needs
from transforms.settings.sources.section import Recipe
from transforms.values.cells import plain

_ROWS_LOOKED_AT = 200
_ROWS_OF_A_MARGIN = 2
_MOST_ADJOINING = 8
_OF_A_LIST = re.compile(r"(判定|評価|区分)基準|^基準$|目安|^記号$|^意味$|^件数$|^表[-\s]?\d")
_BAND = re.compile(r"\d.*(以上|以下|未満|超|~)|^[<>≦≧≤≥~]")


def tables_beside(sheet: Sheet, header: Header, end: int, recipe: Recipe) -> list[Region]:
    """Only where the rest is a whole table without them, and they are none of its form."""
    runs = _runs_of_columns(sheet, header, end)
    found: list[Region] = []
    asked_for = {heading.position for heading in header.headings if heading.rank == 0}
    asked_for |= {at for at, text in enumerate(header.cells) if heading_key(text) in map(heading_key, recipe.keep)}
    sides = [(run, True) for run in runs if len(runs) > 1]
    sides += [(run[cut:], False) for run in runs for cut in range(max(1, len(run) - _MOST_ADJOINING), len(run) - 1)]
    headings = header.headings
    for side, is_apart in sides:
        inside, rest = ([one for one in headings if (one.position in side) is within] for within in (True, False))
        if any(side[0] in other.columns for other in found) or not asked_for.isdisjoint(side) or not rest:
            continue
        if unmet_needs(rest, header.form, recipe) or not unmet_needs(inside, header.form, recipe):
            continue
        top = header.start - (header.start > 0 and _has_title(sheet.rows[header.start - 1], side))
        if _is_other(sheet, header._replace(headings=headings), range(top, end), side, is_apart, recipe):
            found.append(Region(filled_region(sheet, range(top, end), side).rows, side))
            headings = rest
    return found


def _runs_of_columns(sheet: Sheet, header: Header, end: int) -> list[range]:
    rows = sheet.rows[header.start : min(end, header.end + _ROWS_OF_A_MARGIN)]
    taken = {at for row in rows for at, cell in enumerate(row) if cell.strip()}
    for first, last in (sheet.spans or {}).get(sheet.places[header.end - 1], ()):
        taken.update(range(first, last + 1))
    runs = [list(run) for is_taken, run in groupby(range(len(header.cells)), taken.__contains__) if is_taken]
    return [range(run[0], run[-1] + 1) for run in runs if any(header.cells[at].strip() for at in run)]


def _is_label(cell: str) -> bool:
    return bool(LEGEND.match(plain(cell)) or ASIDE.match(plain(cell)))


def _has_title(row: Sequence[str], side: range) -> bool:
    cell = cell_at(row, side[0])
    return side[0] > 0 and (_is_label(cell) or bool(_OF_A_LIST.search(plain(cell))))


def _repeats(header: Header, side: range, recipe: Recipe) -> bool:
    """Whether it gives a field again. After a key of its own, that may be in another way, or as the rest's total."""
    has_key = all(heading.position != side[0] for heading in header.headings)
    headings = all_headings(header.cells, header.form, recipe) if has_key else header.headings
    inside = {one.field.name for one in header.headings if one.position in side}
    rest = {one.field.name for one in headings if one.position not in side}
    rest |= {total for total, parts in header.form.totals.items() if has_key and rest.intersection(parts)}
    return not inside.isdisjoint(rest)


def _has_begun(sheet: Sheet, header: Header, side: range) -> bool:
    """Whether it has values in the rows of this table's header."""
    rows = sheet.rows[max(header.start - 1, 0) : header.end]
    cells = (cell_at(row, at) for above, row in pairwise(rows) for at in side if cell_at(above, at))
    return any(is_number(cell) for cell in cells)


def _is_other(sheet: Sheet, header: Header, rows: range, side: range, is_apart: bool, recipe: Recipe) -> bool:
    read = {heading.position: heading.field.name for heading in header.headings}
    tops = [cell_at(row, side[0]) for row in sheet.rows[rows.start : header.end]]
    is_named = rows.start < header.start or any(map(_is_label, tops))
    if is_apart and (is_named or _repeats(header, side, recipe) or _has_begun(sheet, header, side)):
        return True
    if is_apart and len(side) > 1 and any(_OF_A_LIST.search(plain(header.cells[at])) for at in side):
        return True

    # What is left to go by is a list: a block with no holes, whose first column has each entry once.
    near = range(header.end, min(rows.stop, header.end + _ROWS_LOOKED_AT))
    body = [sheet.rows[index] for index in near]
    block = list(takewhile(lambda row: all(cell_at(row, at) for at in side) and not is_total(row[side[0]]), body))
    keys = [plain(row[side[0]]) for row in block]
    if len(keys) < 2 or len(set(keys)) < len(keys):
        return False
    if is_named:
        return True
    outlasts = not any(cell_at(block[-1], at) for at in read if at not in side)
    if len(side) == 1:  # the choices of a drop-down list
        return outlasts and not any(map(is_number, keys))
    is_read = any(one.position == side[0] and one.rank < SECOND_CHOICE for one in header.headings)
    if is_read or not (is_apart or outlasts):
        return False
    later = [row for row in body[len(block) :] if len(filled(row)) > 1 and not is_total(filled(row)[0])]
    stops_short = bool(later) and not any(filled(row[side.start : side.stop]) for row in later)
    return outlasts or stops_short or all(map(_BAND.search, keys))

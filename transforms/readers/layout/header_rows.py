"""The header that starts at a row: which of the rows and columns around it are its own, and what they head."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, zip_longest

from transforms.readers.files.opened import Sheet
from transforms.readers.layout.cell_looks import LEGEND, filled, is_like_a_heading, is_number
from transforms.readers.layout.data_rows import is_total
from transforms.readers.layout.header.headings import (
    Header,
    all_headings,
    best_headings,
    match_headings,
    scale_of,
    unmet_needs,
)
from transforms.readers.layout.header.remarks import names_its_subject
from transforms.readers.layout.header.spread_columns import Grid, with_spreads
from transforms.readers.layout.header.stacked_headers import Rows, as_one_row, is_unit_row
from transforms.settings.sources.section import Recipe
from transforms.sources.source import Form
from transforms.values.cells import plain

Ignored = Callable[[Sequence[str], Recipe], set[int]]

_TALLEST_HEADER = 5
_ROWS_LOOKED_AT = 300
_MOST_MARGINS = 4
_INSTRUCTION = re.compile(r"[※*]|注[\d):意記]|\(.*\)$")
_LABEL_OF_A_BOX = re.compile(r"(事務所|出張所|業務|工事|調査|会社|機関|市町村|件)名|(作成|記入)(者|日|年月日)")
_TITLE_OR_STAMP = re.compile(r"^(表|様式)[-\s]?\d|(表|帳|一覧|調書|現在)( ?\(.*\))?$|\d\.\d+\.\d|^[^(]*[:は]|^※")


def read_header(sheet: Sheet, index: int, form: Form, recipe: Recipe, ignored: Ignored) -> Header:
    """`ignored` gives the columns that are no part of any value."""
    rows = sheet.rows[index : index + (_TALLEST_HEADER if sheet.shapes is None else 1)]
    header = _header(sheet, index, rows, form, recipe, ignored)
    # A table beside this one may have begun its values while this header still goes on.
    for own in _sides_of_margins(rows):
        alone = [[cell if at in own else "" for at, cell in enumerate(row)] for row in rows]
        if filled(alone[0]):
            other = _header(sheet, index, alone, form, recipe, ignored)
            within = [heading for heading in other.headings if heading.position in own]
            if other.end > header.end and within and not unmet_needs(within, form, recipe):
                header = other
    if header.end > index + 1 and not match_headings(rows[0], form, recipe):
        lower = read_header(sheet, index + 1, form, recipe, ignored)
        if lower.end > header.end and not unmet_needs(lower.headings, form, recipe):  # then this row is a title
            return _header(sheet, index, rows[:1], form, recipe, ignored)
    return header


def _sides_of_margins(rows: Rows) -> Iterator[range]:
    columns = ["".join(column).strip() for column in zip_longest(*rows, fillvalue="")] if len(rows) > 1 else []
    runs = [list(run) for is_filled, run in groupby(range(len(columns)), lambda at: bool(columns[at])) if is_filled]
    legends = [at for at, text in enumerate(columns) if at and LEGEND.match(plain(text))]  # these need no margin
    for start in sorted({*(run[0] for run in runs[1:]), *legends})[-_MOST_MARGINS:]:
        yield range(start)
        yield range(start, len(columns))


def _header(sheet: Sheet, index: int, rows: Rows, form: Form, recipe: Recipe, ignored: Ignored) -> Header:
    """`rows` are the sheet's from `index` on. A column that is blanked in them is headed by its first text."""
    depths = _depths(rows, form, recipe)
    spans = [(sheet.spans or {}).get(sheet.places[index + depth], ()) for depth in depths]
    cells, groups, height = as_one_row([rows[depth] for depth in depths], spans, form, recipe)
    end = index + depths[height - 1] + 1
    if height > 1:
        both = (zip_longest(*own, fillvalue="") for own in (rows[: end - index], sheet.rows[index:end]))
        firsts = ("" if filled(seen) else next(iter(filled(whole)), "") for seen, whole in zip(*both, strict=True))
        cells = [cell or first for cell, first in zip_longest(cells, firsts, fillvalue="")]
    apart = ignored(cells, recipe)
    labels = ["ignored" if at in apart else cell for at, cell in enumerate(cells)]
    named = all_headings(cells, form, recipe)
    body = _own_rows(sheet.rows[end : end + _ROWS_LOOKED_AT]) if named else []
    found = with_spreads(named, Grid(labels, body, [span for own in spans[:height] for span in own]), form)
    headings = best_headings(found)
    restated = frozenset(
        at for one in found if one not in headings and one.rank == 2 and scale_of(one) for at in one.columns
    )
    return Header(form, cells, headings, index, end, [*groups, *[""] * (len(cells) - len(groups))], restated)


def _depths(rows: Rows, form: Form, recipe: Recipe) -> list[int]:
    """The rows that may be the header's. A title heads no group, and a form's instruction may stand between two."""
    tops = filled(rows[0])
    is_title = all(_TITLE_OR_STAMP.search(plain(cell)) for cell in tops)
    is_title |= len(tops) == 2 and bool(_LABEL_OF_A_BOX.fullmatch(plain(tops[0])))
    is_aside = len(tops) == 1 and plain(tops[0]).startswith("(") and names_its_subject(tops[0])  # (日本測地系)
    if (is_title or is_aside) and not match_headings(rows[0], form, recipe):
        return [0]
    return [0, *(depth for depth, row in enumerate(rows) if depth and not _is_foreign(row))]


def _is_foreign(row: Sequence[str]) -> bool:
    cells = filled(row)
    if len(cells) != 1:
        return not cells
    return bool(_INSTRUCTION.match(plain(cells[0]))) and not is_unit_row(cells, ["-"])


def _own_rows(rows: Rows) -> Rows:
    """The rows that show what the columns hold: no totals, and nothing from the next header or legend on."""
    own: list[Sequence[str]] = []
    has_begun = False
    for row in filter(filled, rows):
        cells = filled(row)
        leading = next((list(run) for is_filled, run in groupby(row, lambda cell: bool(cell.strip())) if is_filled), [])
        is_header = len(leading) > 1 and is_like_a_heading(leading[0]) | is_like_a_heading(leading[1])
        is_header = is_header and not any(map(is_number, leading))
        if has_begun and (is_header or LEGEND.match(plain(cells[0]))):
            break
        has_begun |= any(map(is_number, cells))
        if not is_total(cells[0]):
            own.append(row)
    return own

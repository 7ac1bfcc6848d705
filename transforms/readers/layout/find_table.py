"""Finding the tables of each sheet by their headers, and telling the form of each."""

import re
from collections.abc import Sequence

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import Message, say
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.layout.addresses import is_grid
from transforms.readers.layout.blocks import block_of
from transforms.readers.layout.cell_looks import cell_at, is_number
from transforms.readers.layout.division import Table, divide
from transforms.readers.layout.header.headings import (
    Header,
    unmet_needs,
)
from transforms.readers.layout.header.remarks import with_remarks
from transforms.readers.layout.header_rows import read_header
from transforms.readers.layout.ledger import Ledger
from transforms.readers.layout.missing_columns import (
    likeliest_header,
    missing_column,
    missing_needs,
    tells_its_source,
)
from transforms.readers.layout.neighbours.left_out import note_other_tables
from transforms.readers.layout.neighbours.titles_and_notes import note_rows, remarks_by_table
from transforms.readers.layout.unread_cells import ignored_columns, report_unclaimed
from transforms.settings.sources.section import Recipe
from transforms.sources.source import Form
from transforms.values.cells import plain

HEADER_WITHIN_ROWS = 30


def add_blocks(opened: Opened, sheets: Sequence[Sheet], forms: Sequence[Form]) -> None:
    """A block for each sheet that is one of the forms. A file with no such sheet is refused."""
    recipe = opened.recipe
    sheets = [filled for sheet in sheets if (filled := _without_empty_rows(sheet)).rows]
    if not sheets:
        raise Refusal(say("empty_file.recipe" if recipe.sheet or recipe.range else "empty_file"))
    opened.records_read = sum(len(sheet.rows) - 1 for sheet in sheets)  # stands if the file is refused
    found = [(sheet, _find_header(sheet, forms, recipe)) for sheet in sheets]
    if not any(header for _, header in found):
        nearest = [(sheet, *_nearest_header(sheet, forms, recipe)) for sheet in sheets]
        raise missing_column(opened, *max(nearest, key=lambda one: len(one[1].headings)))
    has_telling = not recipe.sheet and any(header and tells_its_source(opened, header) for _, header in found)
    is_only_sheet = sum(header is not None for _, header in found) == 1
    for sheet, header in found:
        if header is None:
            header, shown = _nearest_header(sheet, forms, recipe)
            message = say("sheet_not_read", needs=missing_needs(opened, header))
            _note_not_read(opened, sheet, message, header.cells if shown else ())
        elif has_telling and header.form.foreign and not tells_its_source(opened, header):
            _note_not_read(opened, sheet, say("sheet_not_read.no_kind"), header.cells)
        else:
            _read_sheet(opened, sheet, header, forms, is_only_sheet)
    opened.records_read = sum(len(block.places) for block in opened.blocks) + sum(n.records for n in opened.notes)


def _read_sheet(opened: Opened, sheet: Sheet, first: Header, forms: Sequence[Form], is_only_sheet: bool) -> None:
    recipe, ledger = opened.recipe, Ledger(sheet.rows)
    headers = _with_later_headers(sheet, first, forms, recipe)
    if is_grid(opened, sheet):
        tables, others = divide(opened, sheet, headers, lambda at: _fitting_header(sheet, at, forms, recipe), ledger)
    else:
        ends = [*(later.start for later in headers[1:]), len(sheet.rows)]
        tables, others = [Table(one, range(one.end, end)) for one, end in zip(headers, ends, strict=True)], []
    around = remarks_by_table(sheet, first, tables) if sheet.shapes is None else [[] for _ in tables]
    for (header, rows), remarks in zip(tables, around, strict=True):
        opened.blocks.append(block_of(opened, sheet, with_remarks(header, remarks, recipe), rows, ledger))
    if others:
        regions, notes = [table.region for table in tables], note_rows(sheet, *tables[-1])
        note_other_tables(opened, sheet, regions, notes, others, is_only_sheet)
    if is_grid(opened, sheet):
        report_unclaimed(opened, sheet, ledger)


def _note_not_read(opened: Opened, sheet: Sheet, message: Message, headings: Sequence[str]) -> None:
    opened.notes.append(Note(sheet.name, message, ", ".join(headings) or None))


def _without_empty_rows(sheet: Sheet) -> Sheet:
    if sheet.shapes is None:
        filled = [index for index, row in enumerate(sheet.rows) if "".join(row).strip()]
        sheet.rows, sheet.places = [sheet.rows[i] for i in filled], [sheet.places[i] for i in filled]
    return sheet


def _headers_at(sheet: Sheet, index: int, forms: Sequence[Form], recipe: Recipe) -> list[Header]:
    """For each form, the header that would start at this row."""
    return [read_header(sheet, index, form, recipe, ignored_columns) for form in forms]


def _header_rows(sheet: Sheet) -> range:
    return range(min(len(sheet.rows), HEADER_WITHIN_ROWS if sheet.shapes is None else 1))


def _fitting_header(sheet: Sheet, index: int, forms: Sequence[Form], recipe: Recipe) -> Header | None:
    headers = [one for one in _headers_at(sheet, index, forms, recipe) if one.headings or sheet.shapes is not None]
    fitting = [one for one in headers if not unmet_needs(one.headings, one.form, recipe)]
    if len(fitting) > 1:
        fitting = [one for one in fitting if _has_its_codes(sheet, one)] or fitting
        names = {one.form.name for one in fitting}
        fitting = [one for one in fitting if names.isdisjoint(one.form.yields_to)]
    if len(fitting) > 1:
        kinds = [header.form.name for header in fitting]
        raise Refusal(say("ambiguous_table", kinds=kinds), place=sheet.places[index])
    return fitting[0] if fitting else None


def _has_its_codes(sheet: Sheet, header: Header) -> bool:
    """CODE heads the codes of stations as well as those of mesh cells."""
    rows = sheet.rows[header.end : header.end + HEADER_WITHIN_ROWS]
    return all(
        any(re.fullmatch(one.field.spelling[0], plain(cell_at(row, one.position))) for row in rows)
        for one in header.headings
        if one.field.spelling
    )


def _find_header(sheet: Sheet, forms: Sequence[Form], recipe: Recipe) -> Header | None:
    return next(filter(None, (_fitting_header(sheet, index, forms, recipe) for index in _header_rows(sheet))), None)


def _with_later_headers(sheet: Sheet, first: Header, forms: Sequence[Form], recipe: Recipe) -> list[Header]:
    """A header that comes again, after a page break or above another table, may have other columns or units."""
    headers = [first]
    if sheet.shapes is None:
        texts = {cell for row in sheet.rows[first.start : first.end] for cell in row if cell.strip()} - {"-"}
        for index, row in enumerate(sheet.rows):
            is_like = index >= headers[-1].end and not texts.isdisjoint(row)
            if is_like and (header := _fitting_header(sheet, index, forms, recipe)) and not _has_values(row, header):
                headers.append(header)
    return headers


def _has_values(row: Sequence[str], header: Header) -> bool:
    """The record just above a header is no row of groups."""
    return header.end > header.start + 1 and any(is_number(cell_at(row, one.position)) for one in header.headings)


def _nearest_header(sheet: Sheet, forms: Sequence[Form], recipe: Recipe) -> tuple[Header, bool]:
    """Of a sheet that is none of the forms; and whether that is surely a row of headings."""
    tried = [header for index in _header_rows(sheet) for header in _headers_at(sheet, index, forms, recipe)]
    likeliest = likeliest_header(sheet, tried)
    return likeliest or tried[0], likeliest is not None

"""From grids of text to blocks: find the header, tell the form, and take the cells under each heading."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import Message, say
from transforms.readers.files.opened import Block, Opened, Sheet
from transforms.readers.layout.data_rows import record_rows
from transforms.readers.layout.header.decimal_commas import settle_commas
from transforms.readers.layout.header.field_cells import columns_of, keep_attributes, take_cells
from transforms.readers.layout.header.headings import (
    Header,
    Heading,
    match_headings,
    scale_of,
    unmet_needs,
    with_stated_unit,
)
from transforms.readers.layout.header.stacked_headers import groups_of, header_at, with_title_unit
from transforms.readers.layout.missing_columns import (
    likeliest_header,
    missing_column,
    missing_needs,
    note_kind_and_route,
    note_unread,
    tells_its_source,
    unread_columns,
)
from transforms.settings.sources.section import Recipe
from transforms.sources.source import Form
from transforms.values.cells import plain

HEADER_WITHIN_ROWS = 30
_TALLEST_HEADER = 3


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
    for sheet, header in found:
        if header is None:
            header, shown = _nearest_header(sheet, forms, recipe)
            message = say("sheet_not_read", needs=missing_needs(opened, header))
            _note_not_read(opened, sheet, message, header.cells if shown else ())
        elif has_telling and header.form.foreign and not tells_its_source(opened, header):
            _note_not_read(opened, sheet, say("sheet_not_read.no_kind"), header.cells)
        else:
            headers = _with_later_headers(sheet, header, forms, recipe)
            ends = [*(later.start for later in headers[1:]), len(sheet.rows)]
            opened.blocks += [_block(opened, sheet, one, end) for one, end in zip(headers, ends, strict=True)]
    opened.records_read = sum(len(block.places) for block in opened.blocks) + sum(n.records for n in opened.notes)


def _note_not_read(opened: Opened, sheet: Sheet, message: Message, headings: Sequence[str]) -> None:
    opened.notes.append(Note(sheet.name, message, ", ".join(headings) or None))


def _without_empty_rows(sheet: Sheet) -> Sheet:
    if sheet.shapes is None:
        filled = [index for index, row in enumerate(sheet.rows) if "".join(row).strip()]
        sheet.rows, sheet.places = [sheet.rows[i] for i in filled], [sheet.places[i] for i in filled]
    return sheet


def _headers_at(sheet: Sheet, index: int, forms: Sequence[Form], recipe: Recipe) -> list[Header]:
    """For each form, the header that would start at this row."""
    rows = sheet.rows[index : index + (_TALLEST_HEADER if sheet.shapes is None else 1)]
    found = [(form, *header_at(rows, form, recipe)) for form in forms]
    return [
        Header(form, row, match_headings(row, form, recipe), index, index + height, groups_of(rows[:height], len(row)))
        for form, row, height in found
    ]


def _header_rows(sheet: Sheet) -> range:
    return range(min(len(sheet.rows), HEADER_WITHIN_ROWS if sheet.shapes is None else 1))


def _fitting_header(sheet: Sheet, index: int, forms: Sequence[Form], recipe: Recipe) -> Header | None:
    headers = [one for one in _headers_at(sheet, index, forms, recipe) if one.headings or sheet.shapes is not None]
    fitting = [one for one in headers if not unmet_needs(one.headings, one.form, recipe)]
    if len(fitting) > 1:
        kinds = [header.form.name for header in fitting]
        raise Refusal(say("ambiguous_table", kinds=kinds), place=sheet.places[index])
    return fitting[0] if fitting else None


def _find_header(sheet: Sheet, forms: Sequence[Form], recipe: Recipe) -> Header | None:
    return next(filter(None, (_fitting_header(sheet, index, forms, recipe) for index in _header_rows(sheet))), None)


def _with_later_headers(sheet: Sheet, first: Header, forms: Sequence[Form], recipe: Recipe) -> list[Header]:
    """A header that comes again, after a page break or above another table, may have other columns or units."""
    headers = [first]
    if sheet.shapes is None:
        texts = {cell for row in sheet.rows[first.start : first.end] for cell in row if cell.strip()} - {"-"}
        for index, row in enumerate(sheet.rows):
            is_like = index >= headers[-1].end and not texts.isdisjoint(row)
            if is_like and (header := _fitting_header(sheet, index, forms, recipe)):
                headers.append(header)
    headers = [one._replace(headings=[with_stated_unit(h, recipe) for h in one.headings]) for one in headers]
    return [one._replace(headings=with_title_unit(one.headings, _titles(sheet, one, first))) for one in headers]


def _titles(sheet: Sheet, header: Header, first: Header) -> Sequence[Sequence[str]]:
    """What stands above the first header holds for the sheet, unless a later table states its own unit."""
    own = sheet.rows[max(first.end, header.start - 2) : header.start]
    return own if any("単位" in cell for row in own for cell in row) else [*sheet.titles, *sheet.rows[: first.end]]


def _nearest_header(sheet: Sheet, forms: Sequence[Form], recipe: Recipe) -> tuple[Header, bool]:
    """Of a sheet that is none of the forms; and whether that is surely a row of headings."""
    tried = [header for index in _header_rows(sheet) for header in _headers_at(sheet, index, forms, recipe)]
    likeliest = likeliest_header(sheet, tried)
    return likeliest or tried[0], likeliest is not None


def _block(opened: Opened, sheet: Sheet, header: Header, end: int) -> Block:
    form, recipe, place = header.form, opened.recipe, sheet.places[header.start]
    headings = _to_read(header.headings, recipe)
    body = replace(sheet, rows=sheet.rows[header.end : end], places=sheet.places[header.end : end])
    notes: list[Note] = []
    if sheet.shapes is None:
        body, notes = record_rows(body, len(header.cells), headings)
    block = Block(
        form, body.places, {}, shapes=sheet.shapes, crs=sheet.crs, header_place=place, station_m=recipe.station_m
    )
    for name in dict.fromkeys(heading.field.name for heading in headings):
        take_cells(opened, block, body, header.cells, [one for one in headings if one.field.name == name])
    headings = [heading for heading in headings if heading.text in block.headings.get(heading.field.name, "")]
    constants = (field.name for field in form.fields if field.name in recipe.set)
    block.cells |= {name: [recipe.set[name]] * len(body.places) for name in constants}

    settled = [heading for heading in header.headings if recipe.settles(heading.field.name)]
    read = {at for heading in (*headings, *settled) for at in columns_of(heading, header.cells)}
    kept = keep_attributes(opened, block, body, header.cells)
    opened.notes += _units_assumed(headings, place)
    if body.places:
        note_kind_and_route(opened, block, header, unread_columns(header.cells, body.rows, read))
    note_unread(opened, block, header, unread_columns(header.cells, (), read | kept))
    opened.notes += notes
    _settle_numbers(opened, block, headings, sheet.separator)
    if opened.format == "Excel":
        _refuse_fractions_as_percent([h for h in headings if h.field.name not in recipe.units], block.cells, place)
    return block


def _to_read(headings: Sequence[Heading], recipe: Recipe) -> list[Heading]:
    headings = [heading for heading in headings if not recipe.settles(heading.field.name)]
    names = [heading.field.name for heading in headings]
    unwanted = {"x", "y"} if {"lon", "lat"} <= set(names) else set()
    if unwanted or {"x", "y"} <= set(names):  # beside a position, a chainage in doubt is not worth the file
        ends = [heading for heading in headings if heading.field.name in ("from_m", "to_m") and heading.rank]
        unwanted |= {one.field.name for one in ends if names.count(one.field.name) > 1 or scale_of(one) is None}
    return [heading for heading in headings if heading.field.name not in unwanted]


def _settle_numbers(opened: Opened, block: Block, headings: Sequence[Heading], separator: str | None) -> None:
    """Rewrite commas. A number that can be read in two ways costs its row, or if it is optional only itself."""
    numbers = {h.field.name: block.cells[h.field.name] for h in headings if h.field.column.type == "float"}
    mended, either = settle_commas(numbers, separator)
    doubts: dict[int, tuple[Message, str]] = {}
    lenient = {heading.field.name for heading in headings if heading.field.lenient}
    dropped: list[tuple[int, str, Message]] = []
    for name, cells in numbers.items() if either else ():
        message = say("ambiguous_number.kept" if name in lenient else "ambiguous_number", name=name)
        if name in lenient:
            dropped += [(row, cell, message) for row, cell in enumerate(cells) if cell in either]
            numbers[name] = block.cells[name] = ["" if cell in either else cell for cell in cells]
        else:
            doubts |= {row: (message, cell) for row, cell in enumerate(cells) if cell in either}
    for name in (heading.field.name for heading in headings if heading.unit == "度分秒"):
        message = say("ambiguous_number.angle", name=name)
        doubts |= {
            row: (message, cell)
            for row, cell in enumerate(numbers.get(name, ()))
            if re.fullmatch(r"[\d.]+", plain(cell))
        }
    opened.notes += [Note(block.places[row], message, cell) for row, cell, message in dropped if row not in doubts]
    if mended:
        block.cells |= {name: [mended.get(cell, cell) for cell in cells] for name, cells in numbers.items()}
    if doubts:
        opened.notes += [Note(block.places[row], *doubts[row], 1) for row in sorted(doubts)]
        kept = [row for row in range(len(block.places)) if row not in doubts]
        block.places = [block.places[row] for row in kept]
        block.cells = {name: [cells[row] for row in kept] for name, cells in block.cells.items()}
        block.shapes = None if block.shapes is None else block.shapes[kept]


def _units_assumed(headings: Sequence[Heading], place: str) -> list[Note]:
    notes = []
    for heading in headings:
        unit = heading.field.column.unit
        if unit in ("cm", "mm") and not heading.unit and heading.field.name not in ("d50_mm", "d10_mm"):
            notes.append(Note(place, say("unit_assumed", unit=unit), heading.text))
    return notes


def _refuse_fractions_as_percent(headings: Sequence[Heading], cells: Mapping[str, Sequence[str]], place: str) -> None:
    """Excel keeps a cell shown as 35% as 0.35."""
    for heading in (heading for heading in headings if heading.field.column.unit == "%"):
        numbers = [float(cell) for cell in cells[heading.field.name] if re.fullmatch(r"\d+\.?\d*", cell)]
        if any(0 < number < 1 for number in numbers) and max(numbers) <= 1:
            raise Refusal(say("ambiguous_percent"), heading.text, place)

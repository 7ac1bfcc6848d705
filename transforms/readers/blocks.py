"""From grids of text to blocks: find the header, tell the form, and take the cells under each heading."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from transforms.readers.body import record_rows
from transforms.readers.cells import plain
from transforms.readers.commas import settle_commas
from transforms.readers.files import Block, Note, Opened, Refusal, Sheet
from transforms.readers.headings import Heading, check_distinct, heading_key, match_headings, scale_of, unmet_needs
from transforms.readers.stacked_headers import header_at, with_title_unit
from transforms.sources.source import Form

HEADER_WITHIN_ROWS = 30
_TALLEST_HEADER = 3
_ROW_COUNTERS = frozenset(["no", "#", "番号", "連番", "通番", "整理番号"])


class _Header(NamedTuple):
    form: Form
    cells: Sequence[str]
    headings: list[Heading]
    start: int
    end: int
    """The first row below it."""


def add_blocks(opened: Opened, sheets: Sequence[Sheet], forms: Sequence[Form], named: Mapping[str, str]) -> None:
    """A block for each sheet that is one of the forms. A file with no such sheet is refused."""
    sheets = [filled for sheet in sheets if (filled := _without_empty_rows(sheet)).rows]
    if not sheets:
        raise Refusal("empty_file", "The file is empty: fill it or withdraw it.")
    opened.records_read = sum(len(sheet.rows) - 1 for sheet in sheets)  # stands if the file is refused
    missed = []
    for sheet in sheets:
        if header := _find_header(sheet, forms, named):
            headers = _with_later_headers(sheet, header, forms, named)
            ends = [*(later.start for later in headers[1:]), len(sheet.rows)]
            opened.blocks += [_block(opened, sheet, one, end, named) for one, end in zip(headers, ends, strict=True)]
        else:
            missed.append((sheet, _what_is_missing(sheet, forms, named)))
    if not opened.blocks:
        raise missed[0][1]
    for sheet, cause in missed:
        message = f"This sheet or layer was not read. {cause.note.message}"
        opened.notes.append(Note(sheet.name, "warning", "sheet_not_read", cause.note.value, message))
    opened.records_read = sum(len(block.places) for block in opened.blocks) + sum(n.records for n in opened.notes)


def _without_empty_rows(sheet: Sheet) -> Sheet:
    if sheet.shapes is None:
        filled = [index for index, row in enumerate(sheet.rows) if "".join(row).strip()]
        sheet.rows, sheet.places = [sheet.rows[i] for i in filled], [sheet.places[i] for i in filled]
    return sheet


def _headers_at(sheet: Sheet, index: int, forms: Sequence[Form], named: Mapping[str, str]) -> list[_Header]:
    """For each form, the header that would start at this row."""
    rows = sheet.rows[index : index + (_TALLEST_HEADER if sheet.shapes is None else 1)]
    found = [(form, *header_at(rows, form, named)) for form in forms]
    return [_Header(form, row, match_headings(row, form, named), index, index + height) for form, row, height in found]


def _header_rows(sheet: Sheet) -> range:
    return range(min(len(sheet.rows), HEADER_WITHIN_ROWS if sheet.shapes is None else 1))


def _fitting_header(sheet: Sheet, index: int, forms: Sequence[Form], named: Mapping[str, str]) -> _Header | None:
    fitting = [one for one in _headers_at(sheet, index, forms, named) if not unmet_needs(one.headings, one.form)]
    if len(fitting) > 1:
        kinds = " and ".join(header.form.name for header in fitting)
        message = f"The headings are those of {kinds} at once: put each in a file or sheet of its own."
        raise Refusal("ambiguous_table", message, place=sheet.places[index])
    return fitting[0] if fitting else None


def _find_header(sheet: Sheet, forms: Sequence[Form], named: Mapping[str, str]) -> _Header | None:
    return next(filter(None, (_fitting_header(sheet, index, forms, named) for index in _header_rows(sheet))), None)


def _with_later_headers(sheet: Sheet, first: _Header, forms: Sequence[Form], named: Mapping[str, str]) -> list[_Header]:
    """A header that comes again, after a page break or above another table, may have other columns or units."""
    headers = [first]
    if sheet.shapes is None:
        texts = {cell for row in sheet.rows[first.start : first.end] for cell in row if cell.strip()} - {"-"}
        for index, row in enumerate(sheet.rows):
            is_like = index >= headers[-1].end and not texts.isdisjoint(row)
            if is_like and (header := _fitting_header(sheet, index, forms, named)):
                headers.append(header)
    return [one._replace(headings=with_title_unit(one.headings, _titles(sheet, one, first))) for one in headers]


def _titles(sheet: Sheet, header: _Header, first: _Header) -> Sequence[Sequence[str]]:
    """What stands above the first header holds for the sheet, unless a later table states its own unit."""
    own = sheet.rows[max(first.end, header.start - 2) : header.start]
    return own if any("単位" in cell for row in own for cell in row) else sheet.rows[: first.end]


def _what_is_missing(sheet: Sheet, forms: Sequence[Form], named: Mapping[str, str]) -> Refusal:
    tried = [header for index in _header_rows(sheet) for header in _headers_at(sheet, index, forms, named)]
    form, row, headings, *_ = max(tried, key=lambda header: len(header.headings))
    unmet = unmet_needs(headings, form)
    missing = "; ".join(" or ".join(" and ".join(option) for option in options) for options in unmet)
    message = (
        f"No column was found for {missing}: rename yours, or name it in this source's section of study.toml, "
        f'as in columns = {{ {unmet[0][0][0]} = "your heading" }}.'
    )
    # A row in which no heading is known may be data, which is not repeated in a finding.
    return Refusal("missing_column", message, ", ".join(row) if headings or sheet.shapes is not None else None)


def _block(opened: Opened, sheet: Sheet, header: _Header, end: int, named: Mapping[str, str]) -> Block:
    form, headings, place = header.form, header.headings, sheet.places[header.start]
    if {"lon", "lat"} <= {heading.field.name for heading in headings}:
        headings = [heading for heading in headings if heading.field.name not in ("x", "y")]
    check_distinct(headings, place)
    scales = {heading.field.name: scale_of(heading, place) for heading in headings}
    parts = {heading.field.name: _parts_of_angle(heading, header.cells) for heading in headings}
    unread = [text for at, text in enumerate(header.cells) if not any(at in span for span in parts.values())]
    opened.notes += _heading_notes(unread, headings, form, named, place)
    body = replace(sheet, rows=sheet.rows[header.end : end], places=sheet.places[header.end : end])
    if sheet.shapes is None:
        body, notes = record_rows(body, len(header.cells), headings)
        opened.notes += notes
    cells = {name: _cells(body.rows, span) for name, span in parts.items()}
    block = Block(form, body.places, cells, scales, sheet.shapes, sheet.crs, {h.field.name: h.text for h in headings})
    _settle_numbers(opened, block, headings, sheet.separator)
    if opened.format == "Excel":
        _refuse_fractions_as_percent(headings, block.cells, place)
    return block


def _parts_of_angle(heading: Heading, header: Sequence[str]) -> range:
    """The heading's own column, and for an angle those of its minutes and seconds."""
    end = heading.position + 1
    for part in ("分|min(utes?)?", "秒|sec(onds?)?") if heading.field.column.unit == "degree" else ():
        if end < len(header) and re.fullmatch(rf"(経度|緯度|lon\w*|lat\w*)?\(?({part})\)?", heading_key(header[end])):
            end += 1
    return range(heading.position, end)


def _cells(rows: Sequence[Sequence[str]], span: range) -> Sequence[str]:
    if len(span) == 1:
        return [row[span.start] for row in rows]
    parts = ([row[at].strip() for at in span] for row in rows)
    return ["".join(map("".join, zip(angle, "度分秒", strict=False))) if any(angle) else "" for angle in parts]


def _settle_numbers(opened: Opened, block: Block, headings: Sequence[Heading], separator: str | None) -> None:
    """Rewrite commas, and reject the rows with a number that can be read in two ways."""
    numbers = {h.field.name: block.cells[h.field.name] for h in headings if h.field.column.type == "float"}
    mended, either = settle_commas(numbers, separator)
    doubts: dict[int, tuple[str, str]] = {}
    for name, cells in numbers.items() if either else ():
        message = f"A mark in {name} may be for decimals or for thousands: write decimal points and no commas."
        doubts |= {row: (cell, message) for row, cell in enumerate(cells) if cell in either}
    for name in (heading.field.name for heading in headings if heading.unit == "度分秒"):
        message = f"The heading of {name} says 度分秒, and the value has no marks: write it as 139°54′00″."
        doubts |= {
            row: (cell, message)
            for row, cell in enumerate(numbers.get(name, ()))
            if re.fullmatch(r"[\d.]+", plain(cell))
        }
    if mended:
        block.cells |= {name: [mended.get(cell, cell) for cell in cells] for name, cells in numbers.items()}
    if doubts:
        opened.notes += [
            Note(block.places[row], "rejected", "ambiguous_number", *doubts[row], 1) for row in sorted(doubts)
        ]
        kept = [row for row in range(len(block.places)) if row not in doubts]
        block.places = [block.places[row] for row in kept]
        block.cells = {name: [cells[row] for row in kept] for name, cells in block.cells.items()}
        block.shapes = None if block.shapes is None else block.shapes[kept]


def _heading_notes(
    unread: Sequence[str], headings: Sequence[Heading], form: Form, named: Mapping[str, str], place: str
) -> list[Note]:
    notes = []
    for heading in headings:
        unit = heading.field.column.unit
        if unit in ("cm", "mm") and not heading.unit and heading.field.name not in ("d50_mm", "d10_mm"):
            message = f"The heading gives no unit, so {unit} was taken: add the unit in brackets to be sure."
            notes.append(Note(place, "assumed", "unit_assumed", heading.text, message))
    found = {heading.field.name for heading in headings}
    lacking = [field.name for field in form.fields if field.name not in found]
    for name in lacking:
        if name in named:
            message = f"The setting `columns` names this heading for {name}, and the file lacks it: check its spelling."
            notes.append(Note(place, "warning", "named_column_missing", named[name], message))
    unused = [text for text in unread if text.strip() and heading_key(text) not in _ROW_COUNTERS]
    if unused and set(lacking) - {"x", "y", "datum"}:
        message = "These columns were not read: if one is a column of this source, name it in the setting `columns`."
        notes.append(Note(place, "warning", "columns_not_read", ", ".join(unused), message))
    return notes


def _refuse_fractions_as_percent(headings: Sequence[Heading], cells: Mapping[str, Sequence[str]], place: str) -> None:
    """Excel keeps a cell shown as 35% as 0.35."""
    for heading in (heading for heading in headings if heading.field.column.unit == "%"):
        numbers = [float(cell) for cell in cells[heading.field.name] if re.fullmatch(r"\d+\.?\d*", cell)]
        if any(0 < number < 1 for number in numbers) and max(numbers) <= 1:
            message = "No value is above 1, so the cells may be formatted as percent: write 35 for 35%, or save as CSV."
            raise Refusal("ambiguous_percent", message, heading.text, place)

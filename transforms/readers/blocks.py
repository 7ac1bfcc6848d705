"""From grids of text to blocks: find the header, tell the form, and take the cells under each heading."""

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from transforms.readers.files import Block, Note, Opened, Refusal, Sheet
from transforms.readers.headings import Heading, check_distinct, heading_key, match_headings, scale_of, unmet_needs
from transforms.readers.units import UNITS
from transforms.sources.source import Form

HEADER_WITHIN_ROWS = 30
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")


def add_blocks(opened: Opened, sheets: Sequence[Sheet], forms: Sequence[Form], named: Mapping[str, str]) -> None:
    """A block for each sheet that is one of the forms. A file with no such sheet is refused."""
    sheets = [filled for sheet in sheets if (filled := _without_empty_rows(sheet)).rows]
    if not sheets:
        raise Refusal("empty_file", "The file is empty: fill it or withdraw it.")
    opened.records_read = sum(len(sheet.rows) - 1 for sheet in sheets)  # stands if the file is refused
    missed = []
    for sheet in sheets:
        if header := _find_header(sheet, forms, named):
            opened.blocks.append(_block(opened, sheet, *header, named))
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


def _header_rows(sheet: Sheet) -> Sequence[Sequence[str]]:
    return sheet.rows[: HEADER_WITHIN_ROWS if sheet.shapes is None else 1]


def _find_header(sheet: Sheet, forms: Sequence[Form], named: Mapping[str, str]) -> tuple[int, Form] | None:
    for index, row in enumerate(_header_rows(sheet)):
        fitting = [form for form in forms if not unmet_needs(match_headings(row, form, named), form)]
        if len(fitting) > 1:
            kinds = " and ".join(form.name for form in fitting)
            message = f"The headings are those of {kinds} at once: put each in a file or sheet of its own."
            raise Refusal("ambiguous_table", message, place=sheet.places[index])
        if fitting:
            return index, fitting[0]
    return None


def _what_is_missing(sheet: Sheet, forms: Sequence[Form], named: Mapping[str, str]) -> Refusal:
    tried = [(match_headings(row, form, named), row, form) for row in _header_rows(sheet) for form in forms]
    headings, row, form = max(tried, key=lambda attempt: len(attempt[0]))
    unmet = unmet_needs(headings, form)
    missing = "; ".join(" or ".join(" and ".join(option) for option in options) for options in unmet)
    message = (
        f"No column was found for {missing}: rename yours, or name it in this source's section of study.toml, "
        f'as in columns = {{ {unmet[0][0][0]} = "your heading" }}.'
    )
    # A row in which no heading is known may be data, which is not repeated in a finding.
    return Refusal("missing_column", message, ", ".join(row) if headings or sheet.shapes is not None else None)


def _block(opened: Opened, sheet: Sheet, index: int, form: Form, named: Mapping[str, str]) -> Block:
    header, place, first = sheet.rows[index], sheet.places[index], index + 1
    if sheet.shapes is None and first < len(sheet.rows) and _is_unit_row(sheet.rows[first], header):
        pairs = zip_longest(header, sheet.rows[first], fillvalue="")
        header = [f"{name}({_bare(below)})" if _bare(below) in UNITS else name for name, below in pairs]
        named = {key: dict(zip(sheet.rows[index], header, strict=False)).get(text, text) for key, text in named.items()}
        first += 1
    headings = match_headings(header, form, named)
    if {"lon", "lat"} <= {heading.field.name for heading in headings}:
        headings = [heading for heading in headings if heading.field.name not in ("x", "y")]
    check_distinct(headings, place)
    opened.notes += _heading_notes(header, headings, form, named, place)
    rows, places = sheet.rows[first:], sheet.places[first:]
    if sheet.separator:
        rows, places = _even_rows(opened, rows, places, len(header))
    cells: dict[str, Sequence[str]] = {h.field.name: [row[h.position] for row in rows] for h in headings}
    cells |= _without_commas({h.field.name: cells[h.field.name] for h in headings if _is_number(h)}, sheet.separator)
    if opened.format == "Excel":
        _refuse_fractions_as_percent(headings, cells, place)
    scales = {heading.field.name: scale_of(heading, place) for heading in headings}
    return Block(form, places, cells, scales, sheet.shapes, sheet.crs, {h.field.name: h.text for h in headings})


def _bare(cell: str) -> str:
    return heading_key(cell).strip("()[]")


def _is_unit_row(row: Sequence[str], header: Sequence[str]) -> bool:
    return all(_bare(cell) in UNITS | {"", "-", "単位", _bare(name)} for cell, name in zip(row, header, strict=False))


def _is_number(heading: Heading) -> bool:
    return heading.field.column.type == "float"


def _heading_notes(
    header: Sequence[str], headings: Sequence[Heading], form: Form, named: Mapping[str, str], place: str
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
    used = {heading.position for heading in headings}
    unused = [text for position, text in enumerate(header) if position not in used and text.strip()]
    if unused and set(lacking) - {"x", "y", "datum"}:
        message = "These columns were not read: if one is a column of this source, name it in the setting `columns`."
        notes.append(Note(place, "warning", "columns_not_read", ", ".join(unused), message))
    return notes


def _even_rows(
    opened: Opened, rows: Sequence[Sequence[str]], places: Sequence[str], width: int
) -> tuple[list[Sequence[str]], list[str]]:
    """A row longer than the header has a stray separator, so none of its cells can be trusted."""
    kept_rows: list[Sequence[str]] = []
    kept_places = []
    for row, place in zip(rows, places, strict=True):
        if len(row) > width and "".join(row[width:]).strip():
            message = f"The row has {len(row)} cells under {width} headings: quote any cell that holds the separator."
            opened.notes.append(Note(place, "rejected", "too_many_cells", None, message, 1))
            continue
        if len(row) < width:
            message = f"The row has {len(row)} cells under {width} headings, so the last were taken as blank: check it."
            opened.notes.append(Note(place, "warning", "too_few_cells", None, message))
            row = [*row, *[""] * (width - len(row))]
        kept_rows.append(row)
        kept_places.append(place)
    return kept_rows, kept_places


def _without_commas(numbers: dict[str, Sequence[str]], separator: str | None) -> dict[str, Sequence[str]]:
    """1,200 is a thousand or one and a fifth: the rest of the table decides, else it stays and is rejected."""
    with_comma = {cell for cells in numbers.values() for cell in cells if "," in cell}
    if not with_comma:
        return {}
    thousands = {cell for cell in with_comma if _THOUSANDS.fullmatch(cell.strip())}
    decimals = {cell for cell in with_comma if _DECIMAL_COMMA.fullmatch(cell.strip())}
    if separator in (",", None) or any("." in cell for cells in numbers.values() for cell in cells):
        mended = {} if decimals - thousands else {cell: cell.replace(",", "") for cell in thousands}
    else:
        mended = {cell: cell.replace(",", ".") for cell in decimals} if decimals - thousands else {}
    return {name: [mended.get(cell, cell) for cell in cells] for name, cells in numbers.items()}


def _refuse_fractions_as_percent(headings: Sequence[Heading], cells: Mapping[str, Sequence[str]], place: str) -> None:
    """Excel keeps a cell shown as 35% as 0.35."""
    for heading in (heading for heading in headings if heading.field.column.unit == "%"):
        numbers = [float(cell) for cell in cells[heading.field.name] if re.fullmatch(r"\d+\.?\d*", cell)]
        if any(0 < number < 1 for number in numbers) and max(numbers) <= 1:
            message = "No value is above 1, so the cells may be formatted as percent: write 35 for 35%, or save as CSV."
            raise Refusal("ambiguous_percent", message, heading.text, place)

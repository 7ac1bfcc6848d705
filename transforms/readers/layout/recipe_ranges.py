"""The sheets and cells that a recipe's `sheet` and `range` select."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.layout.cell_looks import is_like_a_heading, is_number
from transforms.readers.layout.data_rows import is_total
from transforms.readers.offers.recipes import sheet_offer
from transforms.settings.sources.cell_ranges import parse_range
from transforms.values.cells import word_key

_MOST_CELLS_OF_A_TITLE = 2


def selected(opened: Opened, sheets: Sequence[Sheet]) -> list[Sheet]:
    sheets = _named(opened, sheets) if opened.recipe.sheet else sheets
    if not (cells := opened.recipe.range):
        return list(sheets)
    if opened.format not in ("Excel", "delimited text", "HTML table"):
        _note_unused(opened, "range", cells)
        return list(sheets)
    return [_cropped(opened, sheet, *parse_range(cells)) for sheet in sheets]


def _named(opened: Opened, sheets: Sequence[Sheet]) -> Sequence[Sheet]:
    wanted = {word_key(name): name for name in opened.recipe.sheets}
    if opened.format in ("delimited text", "Parquet", "HTML table"):
        _note_unused(opened, "sheet", ", ".join(wanted.values()))
        return sheets
    # A file of one layer gives it its own name.
    has_names = opened.format in ("Excel", "GeoPackage")
    names = [str(sheet.name).partition(" ")[2] if has_names else opened.file.stem for sheet in sheets]
    found = [sheet for sheet, name in zip(sheets, names, strict=True) if word_key(name) in wanted]
    missing = ", ".join(name for key, name in wanted.items() if key not in map(word_key, names))
    if not found:
        raise Refusal(say("missing_sheet", offer=sheet_offer(opened, names)), missing)
    if missing and has_names:
        opened.notes.append(Note(None, say("missing_sheet.one_of_several"), missing))
    return found


def _note_unused(opened: Opened, key: str, value: str) -> None:
    opened.notes.append(Note(None, say("recipe_not_applied", key=key), value))


def _cropped(opened: Opened, sheet: Sheet, rows: slice, columns: slice) -> Sheet:
    kept = [row[columns] for row in sheet.rows[rows]]
    if kept and rows.stop is not None and rows.stop < len(sheet.rows):
        below = _filled(sheet.rows[rows.stop][columns])
        lacks_numbers = any(map(is_number, kept[-1])) and not any(map(is_number, below))
        is_header = lacks_numbers and any(map(is_like_a_heading, below))
        if len(below) >= len(_filled(kept[-1])) > 1 and not is_total(below[0]) and not is_header:
            opened.notes.append(Note(sheet.places[rows.stop], say("rows_below_range"), opened.recipe.range))
    # A title just above the range may still give its unit.
    above = (_filled(row[columns]) or _filled(row) for row in reversed(sheet.rows[: rows.start]))
    titles = list(takewhile(lambda cells: len(cells) <= _MOST_CELLS_OF_A_TITLE, above))
    spans = sheet.spans and {
        place: [(first - columns.start, last - columns.start) for first, last in own if first >= columns.start]
        for place, own in sheet.spans.items()
    }
    return replace(sheet, rows=kept, places=sheet.places[rows], titles=titles, spans=spans)


def _filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell.strip()]

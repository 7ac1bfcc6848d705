"""Cells as a spreadsheet names them, counted from the sheet's own A1 whatever a recipe's `range` has cut off."""

from typing import NamedTuple

from transforms.readers.files.opened import Opened, Sheet
from transforms.settings.sources.cell_ranges import parse_range
from transforms.settings.sources.section import Recipe


class Region(NamedTuple):
    rows: range
    """Among the sheet's filled rows."""
    columns: range


def is_grid(opened: Opened, sheet: Sheet) -> bool:
    """Whether anything may stand anywhere, as it cannot in a map layer or in Parquet."""
    return sheet.shapes is None and opened.format != "Parquet"


def stated_range(recipe: Recipe) -> tuple[slice, slice]:
    return parse_range(recipe.range) if recipe.range else (slice(0, None), slice(0, None))


def row_number(sheet: Sheet, index: int) -> int:
    return int(sheet.places[index].rpartition(" ")[2])


def follows_empty_row(sheet: Sheet, index: int) -> bool:
    """A row that was left out as struck is no empty one."""
    skipped = range(row_number(sheet, index - 1) + 1, row_number(sheet, index)) if index > 0 else ()
    return any(f"{sheet.places[index].rpartition(' ')[0]} {number}" not in sheet.struck_rows for number in skipped)


def column_letters(column: int, recipe: Recipe) -> str:
    letters, number = "", column + stated_range(recipe)[1].start + 1
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def whole_column(column: int, recipe: Recipe) -> str:
    return ":".join([column_letters(column, recipe)] * 2)


def address(sheet: Sheet, region: Region, recipe: Recipe, *, to_the_end: bool = False) -> str:
    left, right = (column_letters(region.columns[side], recipe) for side in (0, -1))
    top, bottom = (row_number(sheet, region.rows[side]) for side in (0, -1))
    return f"{left}{top}:{right}{'' if to_the_end else bottom}"


def filled_region(sheet: Sheet, rows: range, columns: range | None = None) -> Region:
    """The least that holds the filled cells among these, of which there must be one."""
    filled = {
        index: own
        for index in rows
        if (own := [at for at, cell in enumerate(sheet.rows[index]) if cell.strip() and (not columns or at in columns)])
    }
    left, right = min(own[0] for own in filled.values()), max(own[-1] for own in filled.values())
    return Region(range(min(filled), max(filled) + 1), range(left, right + 1))

"""The sheet as an Excel workbook, with a worksheet for each part. Text is always written as text."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from math import ceil
from pathlib import Path
from typing import Any
from unicodedata import east_asian_width

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from ekijo.sheets.blocks import (
    BLUE,
    GREATEST_FL,
    GREATEST_N,
    GRID,
    HEADING_FILL,
    HUGE,
    RED,
    Cell,
    Curve,
    Notes,
    Part,
    Profile,
    Table,
    placed,
)

_COLUMN_PX, _COLUMN_LETTERS, _LINE_PT, _CHART_ROWS, _A4 = 54, 8.2, 12.5, 26, 9
_KEY = re.compile(r"\[([\w.]+)\]")
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\'\x00-\x1f]|[^\x00-\ufffd]")

Entry = tuple[int, int, int, Cell, str]
"""Row, column and width of a cell, and its role: title, note, heading or body."""


def write_workbook(parts: Iterable[Part], path: Path, title: str, lang: str) -> int:
    """Gives the number of worksheets. The first part may read the cells of the others."""
    with xlsxwriter.Workbook(path, {"use_zip64": True}) as book:
        book.set_properties({"title": title})
        writer = _Writer(book, "Meiryo UI" if lang == "ja" else "Arial")
        laid = map(writer.lay_out, parts)
        first = next(laid)
        for other in laid:
            writer.fill(*other)
        writer.fill(*first)
        return len(book.worksheets())


class _Writer:
    def __init__(self, book: Any, font: str) -> None:
        self.book, self.font = book, font
        self.places: dict[str, tuple[str, str]] = {}
        self.format = cache(self._format)

    def lay_out(self, part: Part) -> tuple[Any, list[Entry], list[tuple[int, Profile]]]:
        sheet = self.book.add_worksheet(_NOT_IN_A_NAME.sub("_", part.title)[:31].strip())
        entries: list[Entry] = [(0, 0, GRID, Cell(part.title), "title")]
        profiles, row = [], 0
        for block in part.blocks:
            row += 1
            if block.title:
                entries.append((row := row + 1, 0, GRID, Cell(block.title), "title"))
            if isinstance(block, Profile):
                profiles.append((row + 1, block))
                row += _CHART_ROWS
                continue
            for role, cells in _rows(block):
                row += 1
                entries += [(row, left, width, cell, role) for cell, left, width in cells]
        for row, column, _, cell, _ in entries:
            if cell.key:
                self.places[cell.key] = sheet.name, xl_rowcol_to_cell(row, column)
        return sheet, entries, profiles

    def fill(self, sheet: Any, entries: list[Entry], profiles: list[tuple[int, Profile]]) -> None:
        sheet.set_column_pixels(0, GRID - 1, _COLUMN_PX)
        sheet.set_default_row(_LINE_PT + 3)
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&C&A  &P")
        lines: dict[int, int] = {}
        for row, column, width, cell, role in entries:
            value = cell.value
            is_text = isinstance(value, str)
            style = self.format(role, None if is_text else cell.decimals, cell.look, cell.mark, cell.fill, width > 3)
            if width > 1:
                sheet.merge_range(row, column, row, column + width - 1, None, style)
            if cell.formula:
                formula = self._addressed(cell.formula, sheet.name)
                sheet.write_formula(row, column, formula, style, "" if value is None else value)
            elif isinstance(value, str) and value:
                # XlsxWriter would take "<r>...</r>" for its own markup.
                sheet.write_string(row, column, value + " " * value.endswith("</r>"), style)
                lines[row] = max(lines.get(row, 1), _line_count(value, width * (0.8 if role == "title" else 1)))
            elif value is None or is_text:
                sheet.write_blank(row, column, None, style)
            else:
                sheet.write_number(row, column, value, style)
        for row, count in lines.items():
            if count > 1:  # Excel does not fit a row to merged cells
                sheet.set_row(row, min(count * _LINE_PT + 3, 409))
        for row, profile in profiles:
            curves = [curve for curve in (profile.n, *profile.fl) if curve.cells[2]]
            for number, curve in enumerate(curves):
                self._chart(sheet, row, 5 * number, curve, profile.deepest_m)

    def _addressed(self, formula: str, here: str) -> str:
        def address(key: re.Match[str]) -> str:
            sheet, cell = self.places[key[1]]
            return cell if sheet == here else f"'{sheet}'!{cell}"

        return _KEY.sub(address, formula)

    def _chart(self, sheet: Any, row: int, column: int, curve: Curve, deepest_m: int) -> None:
        here = sheet.name
        name, depths, values = (f"='{here}'!{self._addressed(cells, here)}" for cells in curve.cells)
        is_fl = bool(curve.cells[0])
        greatest = GREATEST_FL if is_fl else GREATEST_N
        chart = self.book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        dot = {"type": "circle", "size": 5, "fill": {"color": "black"}, "border": {"none": True}}
        chart.add_series(
            {"categories": values, "values": depths, "marker": dot, "line": {"color": "black", "width": 1}}
        )
        guides = [((0, greatest, curve.water_table_m, curve.water_table_m), BLUE), ((1, 1, 0, deepest_m), RED)]
        for own_row, (ends, colour) in enumerate(guides[: 1 + is_fl], row + 1):
            sheet.write_row(own_row, column, ends)  # out of sight, behind the chart
            across, down = ([here, own_row, first, own_row, first + 1] for first in (column, column + 2))
            line = {"color": colour, "width": 1, "dash_type": "dash"}
            chart.add_series({"categories": across, "values": down, "marker": {"type": "none"}, "line": line})
        chart.set_title({"name": name if is_fl else curve.title, "name_font": {"size": 9}})
        chart.set_x_axis({"min": 0, "max": greatest, "name": "FL" if is_fl else "N", "num_format": "General"})
        chart.set_y_axis({"min": 0, "max": deepest_m, "reverse": True, "name": "z (m)", "num_format": "General"})
        chart.set_legend({"none": True})
        chart.set_size({"width": 5 * _COLUMN_PX, "height": 20 * _CHART_ROWS})
        sheet.insert_chart(row, column, chart)

    def _format(self, role: str, decimals: int | None, look: str, mark: str, fill: str, is_wide: bool) -> Any:
        style: dict[str, Any] = {"font_name": self.font, "font_size": 9, "valign": "vcenter"}
        # Against a border, type II would read as III.
        roles: dict[str, dict[str, Any]] = {
            "title": {"bold": True, "font_size": 11},
            "heading": {"border": 4, "align": "center", "bg_color": HEADING_FILL},
            "body": {"border": 4} | ({"align": "left", "indent": 1} if is_wide else {}),
        }
        style |= roles.get(role, {})
        if decimals is None:
            style["text_wrap"] = True
        else:
            number = f'"{mark}"' * bool(mark) + ("0." + "0" * decimals).rstrip(".")
            red = f"[Red][<=1]{number};" * (look == "fl")
            style |= {"num_format": f"{red}[<{HUGE}]{number};0.0E+00" if decimals else number, "shrink": True}
        if look == "input":
            style["font_color"] = BLUE
        return self.book.add_format(style | ({"bg_color": fill} if fill else {}))


def _rows(block: Table | Notes) -> Iterator[tuple[str, list[tuple[Cell, int, int]]]]:
    if isinstance(block, Table):
        yield from (("heading", placed(block, row)) for row in block.headings)
        yield from (("body", placed(block, row)) for row in block.rows)
    for line in block.footnote.splitlines() if isinstance(block, Table) else block.lines:
        yield "note", [(Cell(line), 0, GRID)]


def _line_count(text: str, width: float) -> int:
    letters = (sum(1 + (east_asian_width(one) in "WFA") for one in line) for line in text.splitlines())
    return sum(max(ceil(count / (width * _COLUMN_LETTERS)), 1) for count in letters)

"""A workbook with the segment sheet first. Text is always written as text."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import Any

import xlsxwriter
from duckdb import DuckDBPyConnection

from ekijo.export.rows import sheets_of
from transforms.base.errors import UsageError
from transforms.messages.message import Message, say

CELL_CHARACTERS = 32_767
_FIRST = (
    "segment_overlay",
    "liquefaction_borings",
    "borings",
    "damage_points",
    "routes",
    "correlations",
    "damage_rates",
)
_ONLY_IF_NAMED = ("ground_grid", "mesh_probability", "mesh_columns", "validation_results")
_RANK_COLOURS = {"large": "#F4B183", "medium": "#FFE699"}


def write_workbook(
    connection: DuckDBPyConnection, path: Path, tables: list[str], lang: str, named: bool
) -> list[Message]:
    if not named:
        tables = [table for table in (*_FIRST, *tables) if table in tables and table not in _ONLY_IF_NAMED]
    described = "description_ja" if lang == "ja" else "description"
    dictionary = connection.sql(f"SELECT table_name, column_name, {described}, unit FROM data_dictionary").fetchall()
    notes = {(table, column): f"{text} ({unit})" if unit else text for table, column, text, unit in dictionary}
    lines = []
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd", "use_zip64": True}
    with xlsxwriter.Workbook(path, options) as book:
        for table in dict.fromkeys(tables):
            for part in sheets_of(connection, table):
                if part.length or named:
                    sheet = book.add_worksheet(part.name)
                    _head(book, sheet, part.columns, [notes.get((table, name)) for name in part.columns], part.length)
                    if lang == "ja" and "message_ja" in part.columns:  # the English stays, out of sight
                        english = part.columns.index("message")
                        sheet.set_column(english, english, options={"hidden": True})
                    _fill(sheet, part.rows)
                    lines.append(say("export_rows", name=part.name, count=part.length))
    return lines


def _head(book: Any, sheet: Any, columns: list[str], notes: list[str | None], rows: int) -> None:
    heading = book.add_format({"bold": True, "bg_color": "#E7ECF0", "bottom": 1})
    for number, (name, note) in enumerate(zip(columns, notes, strict=True)):
        sheet.set_column(number, number, max(len(name) + 4, 19 if name in ("route", "soil", "boring_id") else 11))
        sheet.write_string(0, number, name, heading)
        if note:
            sheet.write_comment(0, number, note, {"x_scale": 2})
        for rank, colour in _RANK_COLOURS.items() if name.endswith("_rank") and rows else ():
            rule = {"criteria": "==", "value": f'"{rank}"', "format": book.add_format({"bg_color": colour})}
            sheet.conditional_format(1, number, rows, number, {"type": "cell"} | rule)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, rows, len(columns) - 1)


def _fill(sheet: Any, rows: Iterable[tuple[Any, ...]]) -> None:
    writers = {str: sheet.write_string, bool: sheet.write_boolean, date: sheet.write_datetime}
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if cell is not None and writers.get(type(cell), sheet.write_number)(number, column, cell):
                raise UsageError(say("export_long_text", row=number + 1, sheet=sheet.name, most=CELL_CHARACTERS))

"""CSV files that Japanese Excel opens correctly: UTF-8 with a mark, and CRLF."""

import csv
import re
import unicodedata
from functools import lru_cache
from pathlib import Path

from duckdb import DuckDBPyConnection

from ekijo.export.rows import sheets_of
from transforms.messages.message import Message, say

_FORMULA = r"\s*[=+\-@]|[\t\r]"
_NUMBER = r"0\d+|\d{12,}|\d+e\d+|\d+\.\d*0|\(\d+\)|\d+(?:,\d{3})+|[\d.]+%"  # 007, 1E5, 1.10, (1), 1,000, 5%
_DATE = r"\d+(?:[-/:]\d+){1,2}|(?:\d+年)?\d+月\d+日|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[- ]?\d+"
_NOT_LEFT_ALONE = re.compile(f"{_FORMULA}|(?:{_NUMBER}|{_DATE})$", re.IGNORECASE)
"""What Excel would run, or convert so that it reads otherwise."""


def write_csv_folder(
    connection: DuckDBPyConnection, folder: Path, tables: list[str], _: str, __: bool
) -> list[Message]:
    folder.mkdir()
    lines = []
    for sheet in (sheet for table in tables for sheet in sheets_of(connection, table)):
        with (folder / f"{sheet.name}.csv").open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(sheet.columns)
            writer.writerows([_as_text(cell) if type(cell) is str else cell for cell in row] for row in sheet.rows)
        lines.append(say("export_rows", name=f"{sheet.name}.csv", count=sheet.length))
    return lines


@lru_cache(maxsize=100_000)
def _as_text(text: str) -> str:
    return f"'{text}" if _NOT_LEFT_ALONE.match(unicodedata.normalize("NFKC", text)) else text

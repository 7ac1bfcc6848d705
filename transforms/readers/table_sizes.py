"""How large a table would be once opened, found before any memory is spent on it."""

import io
import re
import zipfile
import zlib

from transforms.readers import limits
from transforms.readers.files import Refusal

MAX_COLUMNS = 16_384  # as many as Excel has
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>""")
_FILLED_ROW = re.compile(
    rb"""<(?:\w+:)?row\s(?:[^<>]*?\s)?r=["'](\d{1,12})["'][^<>]*(?<!/)>\s*<(?:\w+:)?c(?![^<>]*\sr=)"""
)
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_SHARED_USE = re.compile(rb"""\st=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,12})""")


def check_size(rows: int = 0, columns: int = 0, cells: int = 0, size_bytes: int = 0) -> None:
    for count, limit, what in (
        (size_bytes, limits.MAX_TABLE_BYTES, "bytes"),
        (rows, limits.MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (max(cells, rows * columns), limits.MAX_CELLS, "cells"),
    ):
        if count > limit:
            message = (
                f"The table has more than {limit:,} {what} once opened: split it, or delete stray cells far from it."
            )
            raise Refusal("too_large", message, f"{count:,} {what}")


def check_xlsx_size(data: bytes) -> None:
    """A sheet is opened as a full rectangle, and each use of a shared text as a copy, so a small file can be vast."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            check_size(size_bytes=sum(member.file_size for member in members))
            # Reading no more than the stated size also finds out a member that understates it.
            parts = [archive.open(member).read(member.file_size + 1) for member in members]
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise unreadable_workbook() from None
    sheets = [part for part in parts if b"sheetData" in part]
    extents = [_extent(sheet) for sheet in sheets]
    check_size(rows=sum(rows for rows, _ in extents), cells=sum(rows * columns for rows, columns in extents))
    for part in parts:
        if lengths := [len(text) for text in _SHARED_TEXT.split(part)[1:]]:
            uses = (int(use[1]) for sheet in sheets for use in _SHARED_USE.finditer(sheet))
            check_size(size_bytes=sum(lengths[index] for index in uses if index < len(lengths)))


def unreadable_workbook() -> Refusal:
    message = "The file is not a workbook that can be opened: save it again from Excel, without a password."
    return Refusal("unreadable_file", message)


def _extent(sheet: bytes) -> tuple[int, int]:
    """By the cells themselves: the range that a sheet claims is often wrong."""
    rows, letters = max((int(row[1]) for row in _FILLED_ROW.finditer(sheet)), default=0), set()
    for cell in _FILLED_CELL.finditer(sheet):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    numbers = (sum((code - 64) * 26**power for power, code in enumerate(name.upper()[::-1])) for name in letters)
    return rows, max(numbers, default=1)

"""How large a table would be once opened, found before any memory is spent on it."""

import io
import re
import zipfile
import zlib

from transforms.base.refusals import Refusal
from transforms.messages.message import say
from transforms.readers.files import limits

MAX_COLUMNS = 16_384  # as many as Excel has
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>""")
_FILLED_ROW = re.compile(
    rb"""<(?:\w+:)?row\s(?:[^<>]*?\s)?r=["'](\d{1,12})["'][^<>]*(?<!/)>\s*<(?:\w+:)?c(?![^<>]*\sr=)"""
)
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_SHARED_USE = re.compile(rb"""\st=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,12})""")


def check_size(rows: int = 0, columns: int = 0, cells: int = 0, size_bytes: int = 0) -> None:
    for count, most, what, limit in (
        (size_bytes, limits.MAX_TABLE_BYTES, "bytes", say("limit_bytes", count=limits.MAX_TABLE_BYTES)),
        (rows, limits.MAX_ROWS, "rows", say("limit_rows", count=limits.MAX_ROWS)),
        (columns, MAX_COLUMNS, "columns", say("limit_columns", count=MAX_COLUMNS)),
        (max(cells, rows * columns), limits.MAX_CELLS, "cells", say("limit_cells", count=limits.MAX_CELLS)),
    ):
        if count > most:
            raise Refusal(say("too_large", limit=limit), f"{count:,} {what}")


def checked_xlsx_parts(data: bytes) -> dict[str, bytes]:
    """The workbook unpacked.

    A sheet is opened as a full rectangle, and each use of a shared text as a copy, so a small file can be vast.
    """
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
    return {member.filename: part for member, part in zip(members, parts, strict=True)}


def unreadable_workbook() -> Refusal:
    return Refusal(say("unreadable_file.workbook"))


def _extent(sheet: bytes) -> tuple[int, int]:
    """By the cells themselves: the range that a sheet claims is often wrong."""
    rows, letters = max((int(row[1]) for row in _FILLED_ROW.finditer(sheet)), default=0), set()
    for cell in _FILLED_CELL.finditer(sheet):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    return rows, max(map(column_number, letters), default=1)


def column_number(letters: bytes) -> int:
    """A is 1."""
    return int(sum((code - 64) * 26**power for power, code in enumerate(letters.upper()[::-1])))

"""How large a table would be once opened, found before any memory is spent on it."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import olefile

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

# Kinds of record in an xls file.
_SHEET_START, _END, _PASSWORD, _CLAIMED_RANGE, _RUN_OF_NUMBERS = 0x85, 0x0A, 0x2F, 0x200, 0xBD
_FORMULA, _CALCULATOR, _WORKSHEET = 0x06, 0x1C1, 0
_CELL_RECORDS = frozenset([_FORMULA, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, _RUN_OF_NUMBERS])
_TWO_WORDS = struct.Struct("<HH").unpack_from


class CheckedXls(NamedTuple):
    """With what the check passes on its way, and neither calamine nor xlrd tells."""

    stream: bytes
    formulas: list[list[bytes]]
    """The records, for each worksheet."""
    names_its_calculator: bool
    """Excel records which version of it last calculated the workbook."""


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


def checked_xls(data: bytes) -> CheckedXls:
    """Every sheet is opened at once as a full rectangle, and a failure to allocate one would end the process."""
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    head = list(_xls_records(stream, 0, frozenset([_SHEET_START, _CALCULATOR])))
    checked, cells = CheckedXls(stream, [], any(kind == _CALCULATOR for kind, _ in head)), 0
    for body in (body for kind, body in head if kind == _SHEET_START):
        own, formulas = _xls_cells(stream, int.from_bytes(body[:4], "little"))
        check_size(cells=(cells := cells + own))
        if body[5] == _WORKSHEET:
            checked.formulas.append(formulas)
    return checked


def _xls_records(stream: bytes, start: int, kinds: frozenset[int]) -> Iterator[tuple[int, bytes]]:
    last = len(stream) - 4
    while start <= last:
        kind, length = _TWO_WORDS(stream, start)
        start += 4 + length
        if kind in kinds:
            yield kind, stream[start - length : start]
        elif kind == _PASSWORD:
            raise unreadable_workbook()
        elif kind == _END:
            return


def _xls_cells(stream: bytes, start: int) -> tuple[int, list[bytes]]:
    """The size of a sheet's rectangle, and its formulas."""
    last_row, last_column, formulas = -1, -1, []
    for kind, body in _xls_records(stream, start, _CELL_RECORDS | {_CLAIMED_RANGE}):
        if kind == _CLAIMED_RANGE:
            if len(body) == 14:  # memory may be reserved for all of it
                _, claimed_rows, _, claimed_columns = struct.unpack_from("<IIHH", body)
                check_size(claimed_rows, claimed_columns)
            continue
        row, column = _TWO_WORDS(body)
        if kind == _RUN_OF_NUMBERS:
            column += len(body) // 6 - 2
        elif kind == _FORMULA:
            formulas.append(body)
        if row > last_row:  # twice as quick as max
            last_row = row
        if column > last_column:
            last_column = column
    return (last_row + 1) * (last_column + 1), formulas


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

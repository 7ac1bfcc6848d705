"""The marks of an .xls file, and its size once opened.

xlrd reads the fonts, formats and rich texts. Which cell has which is noted while the records are passed to measure the
sheets: xlrd does not tell a formula from a value, and loading a sheet with it would double the time of reading.
"""

import io
import struct
from collections.abc import Iterator, Sequence
from itertools import pairwise

import olefile
import xlrd

from transforms.readers.tables.marks import Cell, Marks, Style, text_of_runs
from transforms.readers.tables.number_formats import has_meaning
from transforms.readers.tables.sizes import check_size, unreadable_workbook
from transforms.values.void_cells import unsaved

# Kinds of record.
_END, _SHEET_START, _CALCULATOR, _CLAIMED_RANGE, _ROW, _COLUMNS = 0x0A, 0x85, 0x1C1, 0x200, 0x208, 0x7D
_FORMULA, _RUN_OF_NUMBERS, _SHARED_TEXT, _OWN_RICH_TEXT, _TRUTH_OR_ERROR = 0x06, 0xBD, 0xFD, 0xD6, 0x205
_CELLS = frozenset([_FORMULA, _RUN_OF_NUMBERS, _SHARED_TEXT, _OWN_RICH_TEXT, _TRUTH_OR_ERROR, 0x203, 0x204, 0x27E])
_HEAD = struct.Struct("<HH").unpack_from
_CELL = struct.Struct("<HHH").unpack_from
_STAND_INS = (b"\x03\0\0\0\0\0\xff\xff", bytes(8))  # as a formula's result: empty text, and zero


def xls_marks(data: bytes) -> list[Marks]:
    """For each worksheet. calamine opens all as full rectangles, and a failure to allocate one ends the process."""
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    book, head = _Book(stream), list(_records(stream, 0, len(stream)))
    sheets = [struct.unpack_from("<IxB", stream, at) for kind, at, _ in head if kind == _SHEET_START]
    ends = dict(pairwise([*sorted(start for start, _ in sheets), len(stream)]))
    if len(ends) < len(sheets):
        raise unreadable_workbook()
    worksheets: list[tuple[Marks, dict[Cell, bytes]]] = []
    cells = 0
    for start, sheet_kind in sheets:
        marks, results, own_cells = book.sheet(start, ends[start], len(worksheets))
        check_size(cells=(cells := cells + own_cells))
        worksheets += [(marks, results)] if sheet_kind == 0 else []
    # Every formula has room for a result. A program that does not calculate fills all with a stand-in, and unlike
    # Excel does not record which version calculated them.
    is_calculated = any(kind == _CALCULATOR for kind, _, _ in head) or any(
        result not in _STAND_INS for _, results in worksheets for result in results.values()
    )
    for marks, results in worksheets:
        marks.texts |= _errors_among(results) if is_calculated else dict.fromkeys(results, unsaved(""))
    return [marks for marks, _ in worksheets]


def _records(stream: bytes, start: int, end: int) -> Iterator[tuple[int, int, int]]:
    """The kind of each, and where its body starts and ends."""
    while start + 4 <= end:
        kind, length = _HEAD(stream, start)
        if kind == _END:
            return
        yield kind, start + 4, (start := start + 4 + length)
    raise unreadable_workbook()


class _Book:
    def __init__(self, stream: bytes) -> None:
        self._stream = stream
        self._book = book = xlrd.open_workbook(
            file_contents=stream, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        self._struck_fonts = {at for at, font in enumerate(book.font_list) if font.struck_out}
        formats = {key: code for key, one in book.format_map.items() if has_meaning(code := one.format_str or "")}
        styles = (Style(xf.font_index in self._struck_fonts, formats.get(xf.format_key, "")) for xf in book.xf_list)
        self._styles = {at: style for at, style in enumerate(styles) if any(style)}
        # xlrd offers the shared texts only through a loaded sheet.
        self._rich = book._rich_text_runlist_map if self._struck_fonts else {}

    def sheet(self, start: int, end: int, number: int) -> tuple[Marks, dict[Cell, bytes], int]:
        """Its marks, the results of its formulas, and the cells of its rectangle."""
        stream, styles, marks, results = self._stream, self._styles, Marks(), {}
        last_row = last_column = -1
        for kind, at, stop in _records(stream, start, end):
            if kind not in _CELLS:
                _note_layout(marks, kind, stream[at:stop])
                continue
            row, column, xf = _CELL(stream, at)
            if xf in styles:
                marks.styled.append((row, column, styles[xf]))
            if kind == _RUN_OF_NUMBERS:
                if styles:
                    others = enumerate(struct.iter_unpack("<H4x", stream[at + 10 : stop - 2]), column + 1)
                    marks.styled += [(row, other, styles[own]) for other, (own,) in others if own in styles]
                column += (stop - at) // 6 - 2
            elif kind == _FORMULA:
                results[row, column] = stream[at + 6 : at + 14]
            elif kind == _TRUTH_OR_ERROR and stream[at + 7]:
                marks.texts[row, column] = _error_text(stream[at + 6])
            elif kind == _SHARED_TEXT and self._rich:
                if fonts := self._rich.get(index := int.from_bytes(stream[at + 6 : stop], "little")):
                    marks.rich_texts[row, column] = self._rich_text(self._book._sharedstrings[index], xf, fonts)
            elif kind == _OWN_RICH_TEXT and self._struck_fonts:  # Excel 95
                loaded = self._book.sheet_by_index(number)
                fonts = loaded.rich_text_runlist_map.get((row, column), [])
                marks.rich_texts[row, column] = self._rich_text(loaded.cell_value(row, column), xf, fonts)
            if row > last_row:  # twice as quick as max
                last_row = row
            if column > last_column:
                last_column = column
        return marks, results, (last_row + 1) * (last_column + 1)

    def _rich_text(self, text: str, xf: int, fonts: Sequence[tuple[int, int]]) -> str:
        units = text.encode("utf-16-le", "surrogatepass")  # in which the offsets count
        changes = [(0, self._book.xf_list[xf].font_index), *fonts, (len(units), 0)]
        return text_of_runs(
            (units[2 * start : 2 * end].decode("utf-16-le", "replace"), font in self._struck_fonts)
            for (start, font), (end, _) in pairwise(changes)
        )


def _note_layout(marks: Marks, kind: int, body: bytes) -> None:
    if kind == _ROW and body[12] & 0x20:
        marks.hidden_rows.add(_HEAD(body)[0])
    elif kind == _COLUMNS and body[8] & 1:
        first, last = _HEAD(body)
        marks.hidden_columns.update(range(first, min(last, 255) + 1))
    elif kind == _CLAIMED_RANGE and len(body) == 14:  # memory may be reserved for all of it
        _, claimed_rows, _, claimed_columns = struct.unpack_from("<IIHH", body)
        check_size(claimed_rows, claimed_columns)


def _errors_among(results: dict[Cell, bytes]) -> dict[Cell, str]:
    return {cell: _error_text(own[2]) for cell, own in results.items() if own[0] == 2 and own.endswith(b"\xff\xff")}


def _error_text(code: int) -> str:
    return str(xlrd.error_text_from_code.get(code, "#VALUE!"))

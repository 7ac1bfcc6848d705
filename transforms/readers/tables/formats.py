"""Delimited text, Excel and Parquet, each as grids of text."""

import csv
import io
import re
import zipfile
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files.decoding import decode, is_doubtful
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.tables.sizes import check_size, check_xls_size, checked_xlsx_parts, unreadable_workbook
from transforms.values.cells import word_key

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ERROR_TYPE = re.compile(rb"""(\st=["'])e(?=["'][^<>]*>)""")


def delimited_sheets(opened: Opened) -> list[Sheet]:
    opened.format = "delimited text"
    check_size(size_bytes=len(opened.file.data))
    text, opened.encoding = decode(opened.file.data)
    if is_doubtful(opened.file.data, text, opened.encoding):
        opened.notes.append(Note(None, say("encoding_assumed"), opened.encoding))
    separator = _separator(text)
    check_size(rows=max(text.count("\n"), text.count("\r")), cells=text.count(separator))
    lines = io.StringIO(text.rstrip("\x1a"), newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error:
        raise Refusal(say("unreadable_file.quotes"), place=f"row {len(rows) + 1}") from None
    check_size(len(rows), max(map(len, rows), default=0))
    return [Sheet(rows, [f"row {number}" for number in range(1, len(rows) + 1)], separator=separator)]


def _separator(text: str) -> str:
    """The one that most lines have."""
    start = text[:100_000].splitlines()[:50]
    return max(
        "\t;,|", key=lambda mark: (sum(mark in line for line in start), text.count(mark, 0, 100_000), mark == ",")
    )


def excel_sheets(opened: Opened) -> list[Sheet]:
    opened.format = "Excel"
    data = opened.file.data
    check_size(size_bytes=len(data))
    if data.startswith(_XLS_SIGNATURE):
        check_xls_size(data)
    else:
        data = _with_errors_as_text(data)
    sheets, cells = [], 0
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        named, names = set(map(word_key, opened.recipe.sheets)), set(map(word_key, workbook.sheet_names))
        for entry in (entry for entry in workbook.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet):
            name = entry.name
            if not named.isdisjoint(names) and word_key(name) not in named:
                continue
            if not named and entry.visible != SheetVisibleEnum.Visible:  # often an earlier version of the table
                opened.notes.append(Note(f"sheet {name}", say("sheet_not_read.hidden")))
                continue
            worksheet = workbook.get_sheet_by_name(name)
            last_row, last_column = worksheet.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            check_size(last_row + 1, last_column + 1, cells)
            rows = [[cell_text(cell) for cell in row] for row in worksheet.to_python(skip_empty_area=False)]
            _fill_merged(rows, worksheet.merged_cell_ranges or ())
            places = [f"sheet {name}, row {number}" for number in range(1, len(rows) + 1)]
            spans: dict[str, list[tuple[int, int]]] = {}
            for (top, left), (bottom, right) in sorted(worksheet.merged_cell_ranges or ()):
                for place in places[top : bottom + 1] if right > left else ():
                    spans.setdefault(place, []).append((left, right))
            sheets.append(Sheet(rows, places, f"sheet {name}", spans=spans))
    except BaseException as error:
        # A damaged workbook can make calamine's Rust panic, which arrives as a BaseException of no importable class.
        if not isinstance(error, CalamineError | OSError) and type(error).__name__ != "PanicException":
            raise
        raise unreadable_workbook() from None
    return sheets


def _with_errors_as_text(xlsx: bytes) -> bytes:
    """calamine gives #REF! as a blank, which would pass for a value left out on purpose."""
    parts = checked_xlsx_parts(xlsx)
    faulty = {name for name, part in parts.items() if b"sheetData" in part and _ERROR_TYPE.search(part)}
    if not faulty:
        return xlsx
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in filter(None, parts):
            archive.writestr(name, _ERROR_TYPE.sub(rb"\1str", parts[name]) if name in faulty else parts[name])
    return buffer.getvalue()


def parquet_sheets(opened: Opened) -> list[Sheet]:
    opened.format = "Parquet"
    check_size(size_bytes=len(opened.file.data))
    try:
        rows = arrow_rows(_parquet_table(opened.file.data))
    except (pa.ArrowException, OSError, ValueError, OverflowError):
        raise Refusal(say("unreadable_file.parquet")) from None
    return [Sheet(rows, ["header", *(f"row {number}" for number in range(1, len(rows)))])]


def _parquet_table(data: bytes) -> pa.Table:
    file = pq.ParquetFile(pa.BufferReader(data))
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    rows = max(file.metadata.num_rows, sum(group.num_rows for group in groups))
    check_size(rows, file.metadata.num_columns, size_bytes=sum(group.total_byte_size for group in groups))
    # Lists and structures hold no field. Texts are read as a dictionary, to be measured before they are repeated.
    flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
    table = pq.ParquetFile(pa.BufferReader(data), read_dictionary=flat).read(flat)
    table.validate(full=True)
    texts = [chunk for column in table.columns if pa.types.is_dictionary(column.type) for chunk in column.chunks]
    check_size(size_bytes=sum(pc.sum(pc.binary_length(t.dictionary).take(t.indices)).as_py() or 0 for t in texts))
    return table


def cell_text(cell: object) -> str:
    """A typed cell as a person would write it, so that the boring named 12 is not 12.0."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell)


def arrow_rows(table: pa.Table) -> list[Sequence[str]]:
    """The names, then the rows."""
    columns = [_arrow_texts(column) for column in table.columns]
    return [table.column_names, *(zip(*columns, strict=True) if columns else [()] * table.num_rows)]


def _arrow_texts(column: pa.ChunkedArray) -> list[str]:
    try:
        return column.cast(pa.large_string()).fill_null("").to_pylist()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):  # lists and bytes
        return [cell_text(cell) for cell in column.to_pylist()]


def _fill_merged(rows: list[list[str]], ranges: Sequence[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """A cell merged downwards holds for each of its rows."""
    check_size(cells=sum(max(0, min(bottom, len(rows)) - top) for (top, _), (bottom, _) in ranges))
    for (top, left), (bottom, _) in ranges:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]


TABLE_READERS = {
    **dict.fromkeys((".csv", ".tsv", ".txt"), delimited_sheets),
    **dict.fromkeys((".xlsx", ".xlsm", ".xls"), excel_sheets),
    ".parquet": parquet_sheets,
}

"""Delimited text, Excel and Parquet, each as grids of text."""

import csv
import io
from collections.abc import Sequence

import pyarrow as pa

from transforms.readers.decoding import decode
from transforms.readers.files import Opened, Refusal, Sheet


def delimited_sheets(opened: Opened) -> list[Sheet]:
    opened.format = "delimited text"
    text, opened.encoding = decode(opened.file.data)
    start = text[:100_000].splitlines()[:50]
    separator = max(",\t;", key=lambda s: (sum(s in line for line in start), sum(line.count(s) for line in start)))
    reader = csv.reader(io.StringIO(text.rstrip("\x1a"), newline=""), delimiter=separator, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error:
        message = "A quotation mark is not closed where its cell ends: mend it, or save the file again as CSV."
        raise Refusal("unreadable_file", message, place=f"row {len(rows) + 1}") from None
    return [Sheet(rows, [f"row {number}" for number in range(1, len(rows) + 1)], separator=separator)]


def excel_sheets(opened: Opened) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    opened.format = "Excel"
    sheets = []
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(opened.file.data))
        for name in (entry.name for entry in workbook.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet):
            worksheet = workbook.get_sheet_by_name(name)
            rows = [[cell_text(cell) for cell in row] for row in worksheet.to_python(skip_empty_area=False)]
            _fill_merged(rows, worksheet.merged_cell_ranges or ())
            places = [f"sheet {name}, row {number}" for number in range(1, len(rows) + 1)]
            sheets.append(Sheet(rows, places, f"sheet {name}"))
    except BaseException as error:
        # A damaged workbook can make calamine's Rust panic, which arrives as a BaseException of no importable class.
        if not isinstance(error, CalamineError | OSError) and type(error).__name__ != "PanicException":
            raise
        message = "The file is not a workbook that can be opened: save it again from Excel, without a password."
        raise Refusal("unreadable_file", message) from None
    return sheets


def parquet_sheets(opened: Opened) -> list[Sheet]:
    import pyarrow.parquet as pq

    opened.format = "Parquet"
    try:
        table = pq.ParquetFile(pa.BufferReader(opened.file.data)).read()
    except (pa.ArrowException, OSError, ValueError):
        raise Refusal("unreadable_file", "The file is not whole Parquet: export it again.") from None
    return [Sheet(arrow_rows(table), ["header", *(f"row {number}" for number in range(1, table.num_rows + 1))])]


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
    for (top, left), (bottom, _) in ranges:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]


TABLE_READERS = {
    **dict.fromkeys((".csv", ".tsv", ".txt"), delimited_sheets),
    **dict.fromkeys((".xlsx", ".xlsm", ".xls"), excel_sheets),
    ".parquet": parquet_sheets,
}

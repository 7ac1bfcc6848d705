"""Delimited text and typed columns, each as grids of text."""

import csv
import io
from collections.abc import Sequence

import pyarrow as pa

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files.decoding import decode, is_doubtful
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.tables.sizes import check_size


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

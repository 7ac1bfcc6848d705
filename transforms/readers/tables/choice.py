"""Which reader a table needs. Its bytes outrank its suffix."""

import re
from collections.abc import Callable

from transforms.readers.files.opened import InputFile, Opened, Sheet
from transforms.readers.tables.formats import delimited_sheets, parquet_sheets
from transforms.readers.tables.html_tables import html_sheets
from transforms.readers.tables.signatures import is_html_table, is_workbook
from transforms.readers.tables.workbooks import excel_sheets

SheetReader = Callable[[Opened], list[Sheet]]

_BY_SUFFIX = {
    **dict.fromkeys((".csv", ".tsv", ".txt"), delimited_sheets),
    **dict.fromkeys((".xlsx", ".xlsm", ".xls"), excel_sheets),
    ".parquet": parquet_sheets,
}


def table_reader(file: InputFile) -> SheetReader | None:
    data, by_suffix = file.data, _BY_SUFFIX.get(file.suffix)
    if is_workbook(data):
        return excel_sheets
    if data.startswith(b"PAR1") and data.endswith(b"PAR1"):
        return parquet_sheets
    if by_suffix and is_html_table(data):
        return html_sheets
    return delimited_sheets if by_suffix is excel_sheets and _is_delimited_text(data[:4096]) else by_suffix


def _is_delimited_text(start: bytes) -> bool:
    is_text = start.startswith((b"\xff\xfe", b"\xfe\xff")) or b"\0" not in start
    return is_text and re.search(rb"[,;|\t]", start) is not None

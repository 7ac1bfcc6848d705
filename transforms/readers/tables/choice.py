"""Which format a table is in. Its bytes outrank its suffix."""

import re

from transforms.readers.files.opened import InputFile
from transforms.readers.tables.signatures import Streams, is_html_table, is_workbook

_BY_SUFFIX = {
    **dict.fromkeys((".csv", ".tsv", ".txt"), "delimited"),
    **dict.fromkeys((".xlsx", ".xlsm", ".xls"), "excel"),
    ".parquet": "parquet",
}


def table_format(file: InputFile, streams: Streams) -> str | None:
    data, by_suffix = file.data, _BY_SUFFIX.get(file.suffix)
    if is_workbook(data, streams):
        return "excel"
    if data.startswith(b"PAR1") and data.endswith(b"PAR1"):
        return "parquet"
    if by_suffix and is_html_table(data):
        return "html"
    return "delimited" if by_suffix == "excel" and _is_delimited_text(data[:4096]) else by_suffix


def _is_delimited_text(start: bytes) -> bool:
    is_text = start.startswith((b"\xff\xfe", b"\xfe\xff")) or b"\0" not in start
    return is_text and re.search(rb"[,;|\t]", start) is not None

"""A Parquet file as a grid of text."""

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from transforms.base.refusals import Refusal
from transforms.messages.message import say
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.tables.formats import arrow_rows
from transforms.readers.tables.sizes import check_size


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

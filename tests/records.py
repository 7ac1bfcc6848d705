"""Small record tables for tests."""

import pandas as pd

from transforms.base.frames import typed_frame
from transforms.sources.records import RECORD_TABLES


def records(table, *rows):
    """A typed record table from dicts; what a row leaves out is NULL."""
    columns = RECORD_TABLES[table]
    blank = {column.name: None for column in columns}
    origin = {"file_id": "f1", "source_file": f"{table}/test.csv"}
    filled = [blank | origin | {"source_place": f"row {number}"} | row for number, row in enumerate(rows, 2)]
    return typed_frame(pd.DataFrame(filled, columns=list(blank), dtype=object), columns)

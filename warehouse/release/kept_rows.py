"""The rows of a changed table that need not be loaded again.

DuckDB adds rows only at a table's end, and a plain SELECT must give them in the order of the key. So these are the rows
before the first row group of Parquet that differs, even if later groups are the same again.
"""

from itertools import accumulate
from pathlib import Path

import duckdb

from warehouse.sql.quoting import quoted_name, quoted_text

_PIECE_BYTES = 2**20


def keep_first_rows(connection: duckdb.DuckDBPyConnection, name: str, old: Path, new: Path) -> int:
    """Gives their number and deletes the rest, of a table loaded from `old`. With none to keep, nothing is deleted."""
    if not (same := _same_rows(old, new)):
        return 0
    table = quoted_name(name)
    sizes = connection.execute(
        f"""SELECT sum(count) FROM pragma_storage_info({quoted_text(table)})
        WHERE column_path = '[0]' GROUP BY row_group_id ORDER BY row_group_id"""
    ).fetchall()
    # Whole row groups of DuckDB's own go, since part of one would leave a hole in the file.
    rows = max(start for start in accumulate((size for (size,) in sizes[:-1]), initial=0) if start <= same)
    if rows:
        connection.execute(f"DELETE FROM {table} WHERE rowid >= (SELECT rowid FROM {table} LIMIT 1 OFFSET {rows})")
    return rows


def _same_rows(old: Path, new: Path) -> int:
    import pyarrow.parquet as pq  # late: a query does without it

    try:
        with old.open("rb") as old_file, new.open("rb") as new_file:
            was, now = pq.read_metadata(old_file), pq.read_metadata(new_file)
            # Columns of these names would hide DuckDB's own, by which rows are deleted and skipped.
            if not was.schema.equals(now.schema) or {"rowid", "file_row_number"} & {*map(str.lower, now.schema.names)}:
                return 0
            rows = same_bytes = 0
            old_file.seek(0)
            new_file.seek(0)
            for number in range(min(was.num_row_groups, now.num_row_groups)):
                group = now.row_group(number)
                last = group.column(group.num_columns - 1)
                end = (last.dictionary_page_offset or last.data_page_offset) + last.total_compressed_size
                if not group.equals(was.row_group(number)):
                    break
                pieces = (min(_PIECE_BYTES, end - start) for start in range(same_bytes, end, _PIECE_BYTES))
                if any(old_file.read(size) != new_file.read(size) for size in pieces):
                    break
                rows, same_bytes = rows + group.num_rows, end
            return rows
    except (OSError, ValueError):  # the old file is gone or damaged
        return 0

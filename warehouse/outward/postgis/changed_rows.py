"""The shortcut for a table of which few rows change: only those are replaced, which spares its indexes the rest."""

import json

import pyarrow as pa
from duckdb import DuckDBPyConnection
from psycopg import Connection

from warehouse.sql.quoting import quoted_name, quoted_text


def delete_changed(
    connection: Connection, engine: DuckDBPyConnection, table: str, key: tuple[str, ...], old: pa.Table, new: pa.Table
) -> pa.Table:
    """`table` holds `old`. Gives the rows that it then lacks of `new`."""
    names = [quoted_name(name) for name in key]
    engine.register("old", old)
    engine.register("new", new)
    same = " AND ".join(f"old.{name} IS NOT DISTINCT FROM new.{name}" for name in map(quoted_name, new.column_names))
    gone = pa.table(engine.sql(f"SELECT {', '.join(names)} FROM old ANTI JOIN new ON {same}"))
    if len(gone) > len(old) / 2:
        connection.execute(f"DELETE FROM {table}")
        return new
    keys = quoted_text(json.dumps(gone.to_pylist(), default=str))
    matches = " AND ".join(f"there.{name} = gone.{name}" for name in names)
    connection.execute(
        f"DELETE FROM {table} AS there USING json_populate_recordset(NULL::{table}, {keys}) AS gone WHERE {matches}"
    )
    return pa.table(engine.sql(f"FROM new ANTI JOIN old ON {same}"))

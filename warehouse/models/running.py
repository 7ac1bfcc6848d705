"""Running one model. Equal rows give equal bytes, in whatever order the query gave them."""

import threading
from collections.abc import Mapping

import pyarrow as pa
import shapely
from duckdb import DuckDBPyConnection, InterruptException

from transforms.base.columns import Column
from transforms.messages.message import say
from warehouse.models.graph import Model
from warehouse.models.sandbox import mistakes_in, open_sandbox
from warehouse.release.database import create_table
from warehouse.release.dictionary import SQL_TYPES, sql_type
from warehouse.sql.quoting import quoted_name

LONGEST_S = 600.0  # a recursion that never ends must not hold the night's lock for ever
_CREATE = 'CREATE TABLE "(result)" AS '


def run_model(model: Model, inputs: Mapping[str, pa.Table], longest_s: float = LONGEST_S) -> pa.Table:
    with open_sandbox() as connection:
        for table in model.reads:
            types = {column.name: sql_type(column) for column in table.columns}
            create_table(connection, table.name, inputs[table.name], types)
        _execute(connection, model, longest_s)
        _check_key(connection, model)
        names = [quoted_name(column.name) for column in model.table.columns]
        values = ", ".join(f"{_as_stored(column)} AS {quoted_name(column.name)}" for column in model.table.columns)
        order = ", ".join(f"result.{name}" for name in (*map(quoted_name, model.table.key), *names))
        with mistakes_in(model.source, before=None):
            query = f'SELECT {values} FROM "(result)" AS result({", ".join(names)}) ORDER BY {order}'
            rows = connection.sql(query).to_arrow_table()
    if "geometry" in rows.column_names:
        try:
            shapely.from_wkb(rows["geometry"].to_numpy())
        except shapely.errors.GEOSException:
            raise model.source.mistake(say("model.not_a_shape")) from None
    return rows


def _execute(connection: DuckDBPyConnection, model: Model, longest_s: float) -> None:
    timer = threading.Timer(longest_s, connection.interrupt)
    timer.start()
    try:
        with mistakes_in(model.source, _CREATE):
            try:
                connection.execute(_CREATE + model.source.text).fetchall()
            except InterruptException:
                raise model.source.mistake(say("model.too_slow", seconds=longest_s)) from None
    finally:
        timer.cancel()


def _check_key(connection: DuckDBPyConnection, model: Model) -> None:
    if key := ", ".join(map(quoted_name, model.table.key)):
        query = f'SELECT ({key})::VARCHAR FROM "(result)" GROUP BY {key} HAVING count(*) > 1 ORDER BY 1 LIMIT 1'
        for (value,) in connection.execute(query).fetchall():
            raise model.source.mistake(say("model.key_repeats", names=model.table.key, value=value or "NULL"), 0)


def _as_stored(column: Column) -> str:
    """What is not finite, as after a division by zero, is unknown. Adding zero makes -0 a plain 0."""
    value = f"{quoted_name(column.name)}::{SQL_TYPES[column.type]}"
    if column.type in ("float", "date"):
        return f"CASE WHEN isfinite({value}) THEN {value} + 0 END"
    return value

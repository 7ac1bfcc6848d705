"""A table's columns, constraints and indexes, and the statements that lead from one shape to another.

A table is altered, never made anew, so views and grants stay. No statement here rewrites it: to a reader with an older
snapshot a rewritten table is empty.
"""

import secrets
from typing import TypedDict

from psycopg import Connection, errors

from transforms.messages.message import say
from warehouse.outward.postgis.layout import Layout
from warehouse.sql.quoting import quoted_name, quoted_text


class Shape(TypedDict):
    columns: dict[str, str]
    """Types by name."""
    constraints: dict[str, str]
    """Names by definition, as are the indexes."""
    indexes: dict[str, str]


NO_SHAPE = Shape(columns={}, constraints={}, indexes={})


def shape_of(name: str, layout: Layout, kind: str | None, old: Shape) -> Shape:
    """`kind` is that of its stored shapes."""
    constraints = [f"PRIMARY KEY ({', '.join(map(quoted_name, layout.primary_key))})"]
    # The kind follows the data. PostGIS and GDAL read it from this check as from the column's type, which a view pins.
    if layout.shapes and kind is None:
        constraints += [definition for definition in old["constraints"] if definition.startswith("CHECK")]
    elif layout.shapes and kind != "GEOMETRY":
        constraints.append(f"CHECK (geometrytype({layout.shapes}) = '{kind}' OR {layout.shapes} IS NULL)")

    def named(definitions: list[str], known: dict[str, str]) -> dict[str, str]:
        return {one: known.get(one) or f"{name[:12]}_{secrets.token_hex(5)}" for one in definitions}

    return Shape(
        columns={one.name: one.type for one in layout.fields},
        constraints=named(constraints, old["constraints"]),
        indexes=named(layout.indexes, old["indexes"]),
    )


def column_definitions(connection: Connection, schema: str, layout: Layout) -> dict[str, str]:
    """Makes the ordered types that they need."""
    definitions = {}
    for one in layout.fields:
        sql_type = f"{schema}.{one.type}" if one.labels else one.type
        if one.labels and connection.execute("SELECT to_regtype(%s)", [sql_type]).fetchone() == (None,):
            connection.execute(f"CREATE TYPE {sql_type} AS ENUM ({', '.join(map(quoted_text, one.labels))})")
        definitions[one.name] = f"{quoted_name(one.name)} {sql_type}"
    return definitions


def take_away(connection: Connection, schema: str, table: str, old: Shape, new: Shape) -> dict[str, str]:
    """All that `new` lacks. Gives the columns that stay, as NULL, since a view reads them."""
    for definition in old["constraints"].keys() - new["constraints"].keys():
        name = quoted_name(old["constraints"][definition])
        connection.execute(f"ALTER TABLE {table} DROP CONSTRAINT IF EXISTS {name}")
        if definition.startswith("PRIMARY KEY"):
            loosened = ", ".join(f"ALTER {quoted_name(column)} DROP NOT NULL" for column in old["columns"])
            connection.execute(f"ALTER TABLE {table} {loosened}")
    for definition in old["indexes"].keys() - new["indexes"].keys():
        connection.execute(f"DROP INDEX IF EXISTS {schema}.{quoted_name(old['indexes'][definition])}")
    staying = {}
    for column, sql_type in old["columns"].items():
        drop = f"ALTER TABLE {table} DROP COLUMN IF EXISTS {quoted_name(column)}"
        if new["columns"].get(column, sql_type) != sql_type:
            connection.execute(drop)
        elif column not in new["columns"] and not drop_unless_used(connection, drop):
            connection.execute(f"COMMENT ON COLUMN {table}.{quoted_name(column)} IS {left_behind()}")
            staying[column] = sql_type
    return staying


def add_keys(connection: Connection, table: str, new: Shape, *, checks: bool) -> None:
    """Checks cost least before the rows come, and indexes after. A column that is made anew has lost its own."""
    names = "SELECT conname FROM pg_constraint WHERE conrelid = %(table)s::regclass UNION "
    names += "SELECT relname FROM pg_index JOIN pg_class ON oid = indexrelid WHERE indrelid = %(table)s::regclass"
    there = {name for (name,) in connection.execute(names, {"table": table})}
    for definition, name in new["constraints"].items():
        if name not in there and definition.startswith("CHECK") == checks:
            connection.execute(f"ALTER TABLE {table} ADD CONSTRAINT {quoted_name(name)} {definition}")
    for definition, name in new["indexes"].items():
        if name not in there and not checks:
            connection.execute(f"CREATE INDEX {quoted_name(name)} ON {table} {definition}")


def drop_unless_used(connection: Connection, statement: str) -> bool:
    try:
        with connection.transaction():
            connection.execute(statement)
    except errors.DependentObjectsStillExist:
        return False
    return True


def left_behind() -> str:
    return quoted_text(" ".join(say("outward.left_behind").text(lang) for lang in ("en", "ja")))

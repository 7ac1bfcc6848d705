"""Making a schema hold a release, in one transaction.

Rows are replaced by DELETE and COPY. TRUNCATE or a swap of tables would be quicker, but would wait for every reader,
show an empty table to one with an older snapshot, and leave users' views on the old table.
"""

from dataclasses import asdict
from typing import NamedTuple

import duckdb
import pyarrow as pa
from psycopg import Connection

from warehouse.outward.owner import Owner
from warehouse.outward.postgis.layout import Layout, layouts_of
from warehouse.outward.postgis.register import Made, note_release, note_table, open_register
from warehouse.outward.postgis.rows import as_csv, of_one_kind, stored_rows
from warehouse.outward.postgis.session import lock_out_readers, transaction
from warehouse.outward.postgis.shape import (
    NO_SHAPE,
    Shape,
    add_keys,
    column_definitions,
    drop_unless_used,
    left_behind,
    shape_of,
    take_away,
)
from warehouse.release.database import OFFLINE
from warehouse.release.manifests import Release
from warehouse.sql.quoting import quoted_name, quoted_text
from warehouse.store.sealed import digest
from warehouse.store.study import Study


class Pushed(NamedTuple):
    sent: list[str]
    emptied: list[str]
    """Tables that have left the release, and stay since a view reads them."""


class _Change(NamedTuple):
    name: str
    layout: Layout
    fingerprint: str
    rows: pa.Table
    old: Shape
    new: Shape


def push_postgis(study: Study, release: Release, owner: Owner, variable: str, schema: str, patience_s: float) -> Pushed:
    """`variable` names the environment variable that holds the URL."""
    layouts = layouts_of(stored_rows(study, release.tables["data_dictionary"]).to_pylist())
    schema = quoted_name(schema)
    with transaction(variable, patience_s) as connection, duckdb.connect(config=OFFLINE) as engine:
        engine.execute("SET enable_progress_bar = false")
        made = open_register(connection, schema, owner, list(release.tables))
        sent, reshaped = [], []
        for name, sha256 in release.tables.items():
            fingerprint = digest([sha256, asdict(layouts[name])])
            if name in made and made[name].fingerprint == fingerprint:
                continue
            sent.append(name)
            change = _change_of(name, layouts[name], fingerprint, stored_rows(study, sha256), made.get(name))
            if name in made:  # this lets readers in, but no one who would edit a row
                connection.execute(f"LOCK TABLE {schema}.{quoted_name(name)} IN EXCLUSIVE MODE")
            if change.old in (NO_SHAPE, change.new):
                _send(connection, engine, schema, change)
            else:
                reshaped.append(change)  # last, since readers must wait from then on
        gone = sorted(made.keys() - release.tables.keys())
        if altered := [*(change.name for change in reshaped), *(name for name in gone if made[name].fingerprint)]:
            lock_out_readers(connection, [f"{schema}.{quoted_name(name)}" for name in altered], patience_s)
        for change in reshaped:
            _send(connection, engine, schema, change)
        emptied = [name for name in gone if not _retire(connection, schema, name, made[name])]
        note_release(connection, schema, owner, release)
    return Pushed(sent, emptied)


def _change_of(name: str, layout: Layout, fingerprint: str, rows: pa.Table, made: Made | None) -> _Change:
    rows, kind = of_one_kind(rows, layout.shapes) if layout.shapes else (rows, None)
    old = made.shape if made else NO_SHAPE
    return _Change(name, layout, fingerprint, rows, old, shape_of(name, layout, kind, old))


def _send(connection: Connection, engine: duckdb.DuckDBPyConnection, schema: str, change: _Change) -> None:
    name, layout, fingerprint, rows, old, new = change
    table = f"{schema}.{quoted_name(name)}"
    definitions = column_definitions(connection, schema, layout)
    if is_new := old == NO_SHAPE:
        connection.execute(f"CREATE TABLE {table} ({', '.join(definitions.values())})")
    else:
        connection.execute(f"DELETE FROM {table}")
        new["columns"] |= take_away(connection, schema, table, old, new)
        for column, definition in definitions.items():
            if old["columns"].get(column) != new["columns"][column]:
                connection.execute(f"ALTER TABLE {table} ADD COLUMN {definition}")
    add_keys(connection, table, new, checks=True)
    # Frozen rows show to a reader whose snapshot is older than the table, which would else find it empty.
    columns = ", ".join(map(quoted_name, definitions))
    with connection.cursor().copy(f"COPY {table} ({columns}) FROM STDIN (FORMAT csv, FREEZE {is_new})") as copy:
        for block in as_csv(engine, rows, layout):
            copy.write(block)
    add_keys(connection, table, new, checks=False)
    comments = {f"TABLE {table}": layout.comment}
    comments |= {f"COLUMN {table}.{quoted_name(one.name)}": one.comment for one in layout.fields}
    connection.execute(";".join(f"COMMENT ON {target} IS {quoted_text(text)}" for target, text in comments.items()))
    note_table(connection, schema, name, Made(fingerprint, new))


def _retire(connection: Connection, schema: str, name: str, made: Made) -> bool:
    """Whether it could be dropped. If not it is emptied, since its rows are another release's."""
    table = f"{schema}.{quoted_name(name)}"
    is_read = "SELECT FROM pg_depend WHERE refobjid = %s::regclass AND classid = 'pg_rewrite'::regclass LIMIT 1"
    if connection.execute(is_read, [table]).fetchone() is None and drop_unless_used(connection, f"DROP TABLE {table}"):
        note_table(connection, schema, name, None)
        return True
    if made.fingerprint:
        connection.execute(f"DELETE FROM {table}; COMMENT ON TABLE {table} IS {left_behind()}")
        note_table(connection, schema, name, Made(None, made.shape))
    return False

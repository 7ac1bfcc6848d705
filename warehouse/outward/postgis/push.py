"""Making a schema hold a release, in one transaction.

Rows are replaced by DELETE and COPY. TRUNCATE or a swap of tables would be quicker, but would wait for every reader,
show an empty table to one with an older snapshot, and leave users' views on the old table.
"""

from contextlib import suppress
from dataclasses import asdict
from typing import NamedTuple

import duckdb
import pyarrow as pa
from psycopg import Connection

from warehouse.outward.owner import Owner
from warehouse.outward.postgis.changed_rows import delete_changed
from warehouse.outward.postgis.layout import Layout, layouts_of
from warehouse.outward.postgis.register import Made, note_release, note_table, open_register, seal_of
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
from warehouse.store.blobs import DamagedFileError
from warehouse.store.sealed import digest
from warehouse.store.study import Study


class Pushed(NamedTuple):
    sent: list[str]
    emptied: list[str]
    """Tables that have left the release, and stay since a view reads them."""


class _Change(NamedTuple):
    name: str
    layout: Layout
    sha256: str
    rows: pa.Table
    old_rows: pa.Table | None
    """Where they are known, and a key tells them apart."""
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
            table, layout, held = f"{schema}.{quoted_name(name)}", layouts[name], None
            if name in made:
                if made[name].sha256 == sha256 and _is_untouched(connection, table, layout, made[name]):
                    continue
                connection.execute(f"LOCK TABLE {table} IN EXCLUSIVE MODE")  # it lets readers in, but no editor
                held = made[name].sha256 if _is_untouched(connection, table, layout, made[name]) else None
            sent.append(name)
            change = _change_of(study, name, layout, sha256, made.get(name), held)
            if change.old in (NO_SHAPE, change.new):
                _send(connection, engine, schema, change)
            else:
                reshaped.append(change)  # last, since readers must wait from then on
        gone = sorted(made.keys() - release.tables.keys())
        if altered := [*(change.name for change in reshaped), *(name for name in gone if made[name].sha256)]:
            lock_out_readers(connection, [f"{schema}.{quoted_name(name)}" for name in altered], patience_s)
        for change in reshaped:
            _send(connection, engine, schema, change)
        emptied = [name for name in gone if not _retire(connection, schema, name, made[name])]
        note_release(connection, schema, owner, release)
    return Pushed(sent, emptied)


def _is_untouched(connection: Connection, table: str, layout: Layout, made: Made) -> bool:
    return made.layout == digest(asdict(layout)) and made.seal == seal_of(connection, table)


def _change_of(study: Study, name: str, layout: Layout, sha256: str, made: Made | None, held: str | None) -> _Change:
    """`held` is the checksum of what the table is known to hold, in this same layout."""

    def rows_and_kind(sha256: str) -> tuple[pa.Table, str | None]:
        rows = stored_rows(study, sha256)
        return of_one_kind(rows, layout.shapes) if layout.shapes else (rows, None)

    rows, kind = rows_and_kind(sha256)
    old = made.shape if made else NO_SHAPE
    new, old_rows = shape_of(name, layout, kind, old), None
    if made and made.layout == digest(asdict(layout)):
        new["columns"] = old["columns"]  # one that stays for a view must not lock readers out every night
    if held and old == new and {*layout.primary_key} <= {*rows.column_names}:
        with suppress(DamagedFileError):  # it may have been pruned
            old_rows = rows_and_kind(held)[0]
    return _Change(name, layout, sha256, rows, old_rows, old, new)


def _send(connection: Connection, engine: duckdb.DuckDBPyConnection, schema: str, change: _Change) -> None:
    name, layout, sha256, rows, old_rows, old, new = change
    table = f"{schema}.{quoted_name(name)}"
    definitions = column_definitions(connection, schema, layout)
    if is_new := old == NO_SHAPE:
        connection.execute(f"CREATE TABLE {table} ({', '.join(definitions.values())})")
    elif old_rows is not None:
        rows = delete_changed(connection, engine, table, layout.primary_key, old_rows, rows)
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
    note_table(connection, schema, name, Made(sha256, digest(asdict(layout)), new, seal_of(connection, table)))


def _retire(connection: Connection, schema: str, name: str, made: Made) -> bool:
    """Whether it could be dropped. If not it is emptied, since its rows are another release's."""
    table = f"{schema}.{quoted_name(name)}"
    is_read = "SELECT FROM pg_depend WHERE refobjid = %s::regclass AND classid = 'pg_rewrite'::regclass LIMIT 1"
    if connection.execute(is_read, [table]).fetchone() is None and drop_unless_used(connection, f"DROP TABLE {table}"):
        note_table(connection, schema, name, None)
        return True
    if made.sha256:
        connection.execute(f"DELETE FROM {table}; COMMENT ON TABLE {table} IS {left_behind()}")
        note_table(connection, schema, name, made._replace(sha256=None))
    return False

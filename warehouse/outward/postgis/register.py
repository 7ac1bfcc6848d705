"""`ekijo_release` and `ekijo_tables`: whose schema this is, and which of its tables Ekijo made, from what."""

from typing import NamedTuple

from psycopg import Connection
from psycopg.types.json import Jsonb

from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.outward.owner import Owner, check_owner
from warehouse.outward.postgis.shape import Shape
from warehouse.release.manifests import Release
from warehouse.sql.quoting import quoted_name

_SIGNATURE = "Kept by Ekijo."
_COLUMNS = {
    "ekijo_release": "mark text PRIMARY KEY, study text, release_id text, data_date date, pushed_at timestamptz",
    # A regclass tells the table from a later one of the same name, and survives a dump.
    "ekijo_tables": "name text PRIMARY KEY, relation regclass, sha256 text, layout text, shape jsonb, seal text",
}


class Made(NamedTuple):
    sha256: str | None
    """Of its stored table; None if it has left the release."""
    layout: str
    """A digest."""
    shape: Shape
    seal: str


def seal_of(connection: Connection, table: str) -> str:
    """Changes when anyone adds, edits or deletes a row, since `xmin` is the transaction that wrote it."""
    [(seal,)] = connection.execute(f"SELECT concat(count(*), ' ', sum(xmin::text::bigint)) FROM {table}")
    return seal


def open_register(connection: Connection, schema: str, owner: Owner, wanted: list[str]) -> dict[str, Made]:
    """Keeps other pushes out until the commit. Gives the tables that Ekijo made and that are still there."""
    connection.execute("SELECT pg_advisory_xact_lock(hashtext('ekijo'), hashtext(%s))", [schema])
    if connection.execute("SELECT to_regnamespace(%s)", [schema]).fetchone() == (None,):
        connection.execute(f"CREATE SCHEMA {schema}")
    listing = "SELECT relname, obj_description(oid, 'pg_class') FROM pg_class WHERE relnamespace = %s::regnamespace"
    there: dict[str, str | None] = dict(connection.execute(listing, [schema]).fetchall())
    for name, columns in _COLUMNS.items():
        if name in wanted or there.get(name, _SIGNATURE) != _SIGNATURE:
            raise EkijoError(say("not_pushed.foreign_table", schema=schema, names=[name]))
        if name not in there:
            connection.execute(f"CREATE TABLE {schema}.{name} ({columns})")
            connection.execute(f"COMMENT ON TABLE {schema}.{name} IS '{_SIGNATURE}'")
    for name, mark in connection.execute(f"SELECT study, mark FROM {schema}.ekijo_release").fetchall():
        check_owner(owner, name, mark, f"PostgreSQL {schema}")
    rows = connection.execute(
        f"""SELECT name, sha256, layout, shape, seal FROM {schema}.ekijo_tables
        JOIN pg_class ON oid = relation AND relname = name AND relnamespace = %s::regnamespace""",
        [schema],
    )
    made = {name: Made(*noted) for name, *noted in rows}
    if foreign := [name for name in wanted if name in there and name not in made]:
        raise EkijoError(say("not_pushed.foreign_table", schema=schema, names=foreign))
    return made


def note_table(connection: Connection, schema: str, name: str, made: Made | None) -> None:
    connection.execute(f"DELETE FROM {schema}.ekijo_tables WHERE name = %s", [name])
    if made:
        values = [name, f"{schema}.{quoted_name(name)}", made.sha256, made.layout, Jsonb(made.shape), made.seal]
        connection.execute(f"INSERT INTO {schema}.ekijo_tables VALUES (%s, %s::regclass, %s, %s, %s, %s)", values)


def note_release(connection: Connection, schema: str, owner: Owner, release: Release) -> None:
    table = f"{schema}.ekijo_release"
    if connection.execute(f"SELECT mark, release_id FROM {table}").fetchall() != [(owner.mark, release.release_id)]:
        connection.execute(f"DELETE FROM {table}")
        values = [owner.mark, owner.name, release.release_id, release.data_date]
        connection.execute(f"INSERT INTO {table} VALUES (%s, %s, %s, %s, now())", values)

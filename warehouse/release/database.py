"""A release as a DuckDB database, with a comment on every table and column."""

import errno
import os
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

from transforms.base.threads import in_threads
from warehouse.release.kept_rows import keep_first_rows
from warehouse.release.manifests import Release
from warehouse.sql.quoting import enum_labels, quoted_name, quoted_path, quoted_text
from warehouse.store.blobs import DamagedFileError, object_path, sound_object
from warehouse.store.held import remove
from warehouse.store.study import Study

Config = dict[str, str | bool | int | float | list[str]]
# No extension is ever downloaded.
OFFLINE: Config = {"autoinstall_known_extensions": False}
# BI drivers lag behind, and DuckDB 1.x cannot open what 2.0 writes by default.
STORAGE_VERSION = "v1.0.0"
# DuckDB gives back only the room at a file's end. One with more unused room than this, of the used, is written anew.
MOST_UNUSED = 0.5

_QUIET = "SET enable_progress_bar = false"
# The file is a draft, which needs neither a log nor flushing. Rows that are kept stay where they lie.
_DRAFT = f"STORAGE_VERSION '{STORAGE_VERSION}', RECOVERY_MODE no_wal_writes"
_WRITING: Config = {"fsync_mode": "NONE", "checkpoint_threshold": "1TB", "max_vacuum_tasks": 0}
# Tables load side by side, each in one thread that holds one row group. Threads that share a table copy its rows twice.
_LOADING: Config = {"threads": 1, "write_buffer_row_group_count": 1, "enable_external_file_cache": False}
MEMORY_LIMIT = "1GB"  # or DuckDB would keep every block that it has written


class _Column(NamedTuple):
    column_name: str
    type: str
    unit: str | None
    description: str | None
    description_ja: str | None
    table_description: str


Dictionary = defaultdict[str, list[_Column]]
Kept = dict[str, int | None]
"""The tables that are there already, each with the number of its rows that are, or None for all."""


def database_path(study: Study, release_id: str) -> Path:
    return study.cache / "databases" / f"{release_id}.duckdb"


def write_database(
    study: Study, release: Release, path: Path, earlier: Release | None, sound: Callable[[str], Path]
) -> None:
    """`path` holds the `earlier` release, if one is given. `sound` checks a stored table and gives its path."""
    room: Config = {"memory_limit": MEMORY_LIMIT, "temp_directory": f"{path}.tmp"}
    try:
        with duckdb.connect(config=OFFLINE | _WRITING | _LOADING | room) as connection:
            connection.execute(f"{_QUIET}; ATTACH {quoted_text(str(path))} AS draft ({_DRAFT}); USE draft")
            dictionary = _dictionary(connection, sound(release.tables["data_dictionary"]))
            kept = _clear(connection, study, earlier, release, dictionary, sound) if earlier else {}
            _fill(connection, study, release, dictionary, kept, sound)
            connection.execute("RESET threads; CHECKPOINT")  # closing would swallow a full disk
            [(used, free)] = connection.execute(
                "SELECT used_blocks, free_blocks FROM pragma_database_size() WHERE database_name = 'draft'"
            ).fetchall()
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):  # DuckDB gives only the system's words
            if os.strerror(code) in str(error):
                raise OSError(code, os.strerror(code), str(path)) from error
        raise OSError(str(error)) from error
    if earlier and free > used * MOST_UNUSED:
        remove(path)
        write_database(study, release, path, None, sound)


def fill_database(connection: duckdb.DuckDBPyConnection, study: Study, release: Release) -> None:
    sound = cache(partial(sound_object, study))
    connection.execute(_QUIET)
    _fill(connection, study, release, _dictionary(connection, sound(release.tables["data_dictionary"])), {}, sound)


def _dictionary(connection: duckdb.DuckDBPyConnection, path: Path) -> Dictionary:
    """The release's own, so that an old release keeps its own types and words."""
    found = defaultdict(list)
    for table, *column in connection.execute(
        f"SELECT table_name, {', '.join(_Column._fields)} {_from(path)}"
    ).fetchall():
        found[table].append(_Column(*column))
    return found


def _clear(
    connection: duckdb.DuckDBPyConnection,
    study: Study,
    earlier: Release,
    release: Release,
    dictionary: Dictionary,
    sound: Callable[[str], Path],
) -> Kept:
    """Takes out whatever is not also the release's."""
    was: Dictionary = defaultdict(list)
    with suppress(DamagedFileError):  # then nothing is known to be the same
        was = _dictionary(connection, sound(earlier.tables["data_dictionary"]))
    kept: Kept = {}
    connection.execute("BEGIN")
    for name, sha256 in earlier.tables.items():
        alike = name in release.tables and was[name] == dictionary[name]
        if alike and sha256 == release.tables[name]:
            kept[name] = None
        elif alike and (
            rows := keep_first_rows(connection, name, object_path(study, sha256), sound(release.tables[name]))
        ):
            kept[name] = rows
        else:
            connection.execute(f"DROP TABLE {quoted_name(name)}")
    for (name,) in connection.execute("SELECT type_name FROM duckdb_types() WHERE NOT internal").fetchall():
        connection.execute(f"DROP TYPE {quoted_name(name)}")
    connection.execute("COMMIT; CHECKPOINT")  # only then can the room be used again
    return kept


def _fill(
    connection: duckdb.DuckDBPyConnection,
    study: Study,
    release: Release,
    dictionary: Dictionary,
    kept: Kept,
    sound: Callable[[str], Path],
) -> None:
    [(catalog,)] = connection.execute("SELECT current_database()").fetchall()
    types = {name: {column.column_name: column.type for column in dictionary[name]} for name in release.tables}

    def load(name: str) -> None:
        rows = f"{_select(types[name])} {_from(sound(release.tables[name]))}"
        if name in kept:
            statements = [f"INSERT INTO {quoted_name(name)} {rows} WHERE file_row_number >= {kept[name]}"]
        else:
            statements = [f"CREATE TABLE {quoted_name(name)} AS {rows}", *_comments(name, dictionary)]
        with connection.cursor() as cursor:
            cursor.execute(";".join([_QUIET, f"USE {quoted_name(catalog)}", "BEGIN", *statements, "COMMIT"]))

    due = [name for name in release.tables if kept.get(name, 0) is not None]
    due.sort(key=lambda name: -_size_bytes(study, release.tables[name]))  # so that none is left to load alone
    connection.execute("SET GLOBAL enable_geoparquet_conversion = false")  # a geometry stays WKB
    list(in_threads(load, due))
    connection.execute("RESET GLOBAL enable_geoparquet_conversion")
    # Models last, so that none takes the name of a built-in type of rank.
    create_rank_types(connection, *map(types.__getitem__, sorted(types, key=release.models.__contains__)))


def _size_bytes(study: Study, sha256: str) -> int:
    return path.stat().st_size if (path := object_path(study, sha256)).exists() else 0


def _from(path: Path) -> str:
    return f"FROM read_parquet({quoted_path(path)}, hive_partitioning = false)"


def _select(types: Mapping[str, str]) -> str:
    """Of a table as it is stored, where an ordered column is text."""
    ordered = {quoted_name(column): sql_type for column, sql_type in types.items() if enum_labels(sql_type)}
    casts = ", ".join(f"{column}::{sql_type} AS {column}" for column, sql_type in ordered.items())
    return f"SELECT * {casts and f'REPLACE ({casts})'}"


def _comments(table: str, dictionary: Dictionary) -> list[str]:
    comments = {f"TABLE {quoted_name(table)}": column.table_description for column in dictionary[table]}
    for column in dictionary[table]:
        words = (column.description, column.unit and f"[{column.unit}]", column.description_ja)
        target = f"COLUMN {quoted_name(table)}.{quoted_name(column.column_name)}"
        comments[target] = " ".join(dict.fromkeys(filter(None, words)))
    return [f"COMMENT ON {target} IS {quoted_text(text)}" for target, text in comments.items()]


def create_table(connection: duckdb.DuckDBPyConnection, name: str, rows: Any, types: Mapping[str, str]) -> None:
    """From an Arrow table as it is stored."""
    connection.register("(stored)", rows.replace_schema_metadata())
    connection.execute(f'CREATE TABLE {quoted_name(name)} AS {_select(types)} FROM "(stored)"')
    connection.unregister("(stored)")
    create_rank_types(connection, types)


def create_rank_types(connection: duckdb.DuckDBPyConnection, *tables: Mapping[str, str]) -> None:
    """Named for their columns, for 'medium'::traffic_rank. Of two columns of one name, the first gives the type."""
    ordered = [(column, sql_type) for types in tables for column, sql_type in types.items() if enum_labels(sql_type)]
    known = set(connection.execute("SELECT lower(type_name) FROM duckdb_types()").fetchall() if ordered else ())
    for column, sql_type in ordered:
        if (column.lower(),) not in known:  # nor may a column named `text` hide that type
            connection.execute(f"CREATE TYPE {quoted_name(column)} AS {sql_type}")
            known.add((column.lower(),))

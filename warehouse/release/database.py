"""A release as a DuckDB database, with a comment on every table and column."""

import errno
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import duckdb

from warehouse.release.manifests import Release
from warehouse.sql.quoting import enum_labels, quoted_name, quoted_text
from warehouse.store.study import Study

# No extension is ever downloaded.
OFFLINE: dict[str, str | bool | int | float | list[str]] = {"autoinstall_known_extensions": False}
# BI drivers lag behind, and DuckDB 1.x cannot open what 2.0 writes by default.
STORAGE_VERSION = "v1.0.0"


def database_path(study: Study, release_id: str) -> Path:
    return study.cache / "databases" / f"{release_id}.duckdb"


def write_database(study: Study, release: Release, path: Path) -> None:
    try:
        with duckdb.connect(path, config=OFFLINE | {"storage_compatibility_version": STORAGE_VERSION}) as connection:
            fill_database(connection, study, release)
            connection.execute("CHECKPOINT")  # closing would swallow a full disk
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):  # DuckDB gives only the system's words
            if os.strerror(code) in str(error):
                raise OSError(code, os.strerror(code), str(path)) from error
        raise OSError(str(error)) from error


def fill_database(connection: duckdb.DuckDBPyConnection, study: Study, release: Release) -> None:
    from warehouse.store.frames import load_arrow  # late: a query of the current release needs neither pandas nor Arrow

    connection.execute("SET enable_progress_bar = false; BEGIN")
    # From the release's own dictionary, so that an old release keeps its own types and words.
    columns = load_arrow(study, release.tables["data_dictionary"]).to_pylist()
    # Models last, so that none takes the name of a built-in type of rank.
    for name, sha256 in sorted(release.tables.items(), key=lambda table: table[0] in release.models):
        types = {column["column_name"]: column["type"] for column in columns if column["table_name"] == name}
        create_table(connection, name, load_arrow(study, sha256), types)
    comments = {f"TABLE {quoted_name(column['table_name'])}": column["table_description"] for column in columns}
    for column in columns:
        words = (column["description"], column["unit"] and f"[{column['unit']}]", column["description_ja"])
        target = f"COLUMN {quoted_name(column['table_name'])}.{quoted_name(column['column_name'])}"
        comments[target] = " ".join(dict.fromkeys(filter(None, words)))
    connection.execute(";".join(f"COMMENT ON {target} IS {quoted_text(text)}" for target, text in comments.items()))
    connection.execute("COMMIT")


def create_table(connection: duckdb.DuckDBPyConnection, name: str, rows: Any, types: Mapping[str, str]) -> None:
    """From an Arrow table as it is stored, where an ordered column is text."""
    ordered = {quoted_name(column): sql_type for column, sql_type in types.items() if enum_labels(sql_type)}
    casts = ", ".join(f"{column}::{sql_type} AS {column}" for column, sql_type in ordered.items())
    connection.register("(stored)", rows.replace_schema_metadata())
    connection.execute(f'CREATE TABLE {quoted_name(name)} AS SELECT * {casts and f"REPLACE ({casts})"} FROM "(stored)"')
    connection.unregister("(stored)")
    create_rank_types(connection, types)


def create_rank_types(connection: duckdb.DuckDBPyConnection, types: Mapping[str, str]) -> None:
    """Named for their columns, for 'medium'::traffic_rank. Of two columns of one name, the first gives the type."""
    for column, sql_type in types.items():
        if enum_labels(sql_type):
            known = connection.execute("SELECT DISTINCT lower(type_name) FROM duckdb_types()").fetchall()
            if (column.lower(),) not in known:  # nor may a column named `text` hide that type
                connection.execute(f"CREATE TYPE {quoted_name(column)} AS {sql_type}")

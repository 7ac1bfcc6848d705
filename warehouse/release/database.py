"""A release as a DuckDB database, with a comment on every table and column."""

import errno
import os
from pathlib import Path

import duckdb

from warehouse.release.manifests import Release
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
    for name, sha256 in release.tables.items():
        connection.register("stored", load_arrow(study, sha256).replace_schema_metadata())
        connection.execute(f"CREATE TABLE {quoted_name(name)} AS FROM stored")
    connection.unregister("stored")
    # From the release's own dictionary, so that an old release keeps its own words.
    columns = connection.execute(
        "SELECT table_name, table_description, column_name, description, description_ja, unit FROM data_dictionary"
    ).fetchall()
    comments = {f"TABLE {quoted_name(table)}": text for table, text, *_ in columns}
    for table, _, column, english, japanese, unit in columns:
        comment = f"{english} [{unit}] {japanese}" if unit else f"{english} {japanese}"
        comments[f"COLUMN {quoted_name(table)}.{quoted_name(column)}"] = comment
    connection.execute(";".join(f"COMMENT ON {target} IS {_quoted_text(text)}" for target, text in comments.items()))
    connection.execute("COMMIT")


def quoted_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _quoted_text(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"

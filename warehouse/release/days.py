"""The catalog `history`: views of every built day's tables, on the stored Parquet where it lies."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import duckdb

from transforms.messages.message import say
from warehouse.release.manifests import Release
from warehouse.sql.quoting import quoted_name, quoted_path, quoted_text
from warehouse.store.blobs import object_path
from warehouse.store.study import Study

log = logging.getLogger("ekijo")

CALENDAR = "calendar"
DAY_COLUMN = "as_of"

Columns = tuple[tuple[str, str], ...]
"""Names and types."""


@dataclass(frozen=True)
class Day:
    day: date
    status: str
    """built, stale, not_built or damaged."""
    release: Release | None
    """None unless it is built or stale."""


def attach_history(connection: duckdb.DuckDBPyConnection, study: Study, days: Sequence[Day]) -> None:
    built = {day.day: day.release for day in days if day.release}
    connection.execute("ATTACH ':memory:' AS history")
    _fill_calendar(connection, days, built)
    dictionaries = {release.tables["data_dictionary"] for release in built.values()}
    declared = {sha256: _columns_by_table(connection, object_path(study, sha256)) for sha256 in dictionaries}
    # Days with the same columns are read in one scan, and a file that many days share is read once.
    files: dict[str, dict[Columns, dict[str, list[date]]]] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for day, release in reversed(built.items()):
        for table, columns in declared[release.tables["data_dictionary"]].items():
            files[table][columns][release.tables[table]].append(day)
    for table, versions in files.items():
        types = _common_types(list(versions))
        scans = (_scan(study, columns, types, days_by_file) for columns, days_by_file in versions.items())
        connection.execute(f"CREATE VIEW history.{quoted_name(table)} AS {' UNION ALL BY NAME '.join(scans)}")


def _columns_by_table(connection: duckdb.DuckDBPyConnection, dictionary: Path) -> dict[str, Columns]:
    query = f"SELECT table_name, list((column_name, type) ORDER BY position) FROM {_parquet([dictionary])} GROUP BY 1"
    return {table: tuple(map(tuple, columns)) for table, columns in connection.execute(query).fetchall()}


def _common_types(versions: Sequence[Columns]) -> dict[str, str]:
    types = defaultdict(set)
    for name, sql_type in (column for columns in versions for column in columns):
        types[name.lower()].add(sql_type)
    return {
        name: found.pop() if len(found) == 1 else "DOUBLE" if found == {"BIGINT", "DOUBLE"} else "VARCHAR"
        for name, found in types.items()
    }


def _scan(study: Study, columns: Columns, types: Mapping[str, str], days_by_file: Mapping[str, list[date]]) -> str:
    values = ", ".join(f"rows.{quoted_name(name)}::{types[name.lower()]} AS {quoted_name(name)}" for name, _ in columns)
    pairs = " ".join(f"{sha256}.parquet/{','.join(map(str, days))}" for sha256, days in days_by_file.items())
    days = f"""SELECT split_part(pair, '/', 1) AS file, unnest(string_split(split_part(pair, '/', 2), ','))::DATE AS day
        FROM unnest(string_split({quoted_text(pairs)}, ' ')) AS pairs(pair)"""
    paths = [object_path(study, sha256) for sha256 in days_by_file]
    return f"""SELECT days.day AS {DAY_COLUMN}, {values} FROM {_parquet(paths)} AS rows
        JOIN ({days}) AS days ON days.file = right(rows."(file)", {len(paths[0].name)})"""


def _parquet(paths: Sequence[Path]) -> str:
    """A study's folder may have any name, also one that looks like a pattern or a partition."""
    listed = ", ".join(map(quoted_path, paths))
    return f"read_parquet([{listed}], filename = '(file)', hive_partitioning = false)"


def _fill_calendar(connection: duckdb.DuckDBPyConnection, days: Sequence[Day], built: Mapping[date, Release]) -> None:
    latest = built[max(built)] if built else None
    unlike = [day for day, release in built.items() if latest and _built_with(release) != _built_with(latest)]
    rows = [
        f"{day.day},{day.status},{day.release.release_id},{day.day in unlike}"
        if day.release
        else f"{day.day},{day.status}"
        for day in days
    ]
    connection.execute(
        f"""CREATE TABLE history.{CALENDAR} AS
        SELECT cells[1]::DATE AS {DAY_COLUMN}, cells[2] AS status, cells[3] AS release_id,
            cells[4]::BOOLEAN AS built_otherwise
        FROM (SELECT string_split(unnest(string_split({quoted_text(" ".join(rows))}, ' ')), ',') AS cells)"""
    )

    def span(found: Sequence[date]) -> dict[str, object]:
        return {"count": len(found), "first_day": found[0], "last_day": found[-1]}

    if absent := [day.day for day in days if day.status == "not_built"]:
        log.warning(say("history.not_built", **span(absent)))
    if damaged := [day.day for day in days if day.status == "damaged"]:
        log.warning(say("history.damaged", **span(damaged)))
    if stale := [day.day for day in days if day.status == "stale"]:
        log.warning(say("history.stale", **span(stale)))
    if unlike:
        log.warning(say("history.built_otherwise", **span(unlike)))


def _built_with(release: Release) -> tuple[object, ...]:
    return release.code_version, release.settings, release.models

"""Querying a study from Python."""

from datetime import date

from duckdb import DuckDBPyConnection

from ekijo.api.arguments import StudyPath, as_day
from warehouse.query import connect_release, current_release, find_release
from warehouse.store.study import open_study


def connect(study: StudyPath, *, as_of: date | str | None = None) -> DuckDBPyConnection:
    """A DuckDB connection to the current release, or to that of the day or release id `as_of`.

    It neither waits for a run nor blocks one.
    """

    opened = open_study(study)
    if as_of is None:
        return connect_release(opened, current_release(opened))
    return connect_release(opened, find_release(opened, as_of if isinstance(as_of, str) else str(as_day(as_of))))

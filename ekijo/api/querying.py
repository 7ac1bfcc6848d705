"""Querying a study from Python."""

from datetime import date

from duckdb import DuckDBPyConnection

from ekijo.api.arguments import StudyPath, as_day
from warehouse.query import connect_history, connect_release, current_release, find_release
from warehouse.store.study import open_study


def connect(study: StudyPath, *, as_of: date | str | None = None, history: bool = False) -> DuckDBPyConnection:
    """A DuckDB connection to the current release, or to that of the day or release id `as_of`.

    `history` adds `history.TABLE`, the rows of every built day with `as_of`. It neither waits for a run nor blocks one.
    """

    opened = open_study(study)
    if as_of is None:
        release = current_release(opened)
    else:
        release = find_release(opened, as_of if isinstance(as_of, str) else str(as_day(as_of)))
    return (connect_history if history else connect_release)(opened, release)

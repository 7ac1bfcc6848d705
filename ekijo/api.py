"""Running and querying a study from Python."""

from datetime import date, datetime
from os import PathLike
from typing import TYPE_CHECKING

from transforms.errors import UsageError
from warehouse.study import open_study

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from flows.pipeline import RunResult

StudyPath = str | PathLike[str]


def run(
    study: StudyPath,
    *,
    as_of: date | str | None = None,
    direct: bool = False,
    workers: int | None = None,
    wait: bool = True,
) -> "RunResult":
    """Capture the inbox, then build and publish the release of today, or of the day `as_of`.

    `direct` runs without Prefect. `workers` is the number of processes that read files. Without `wait`, a study that
    another run holds is an error.
    """
    from flows.launch import launch

    day = None if as_of is None else as_day(as_of)
    return launch(open_study(study), day, day, direct=direct, workers=workers, wait=wait)


def connect(study: StudyPath, *, as_of: date | str | None = None) -> "DuckDBPyConnection":
    """A DuckDB connection to the current release, or that of the day `as_of`. It neither waits for nor blocks a run."""
    from warehouse.query import connect_release, current_release, release_as_of

    opened = open_study(study)
    return connect_release(opened, current_release(opened) if as_of is None else release_as_of(opened, as_day(as_of)))


def as_day(day: date | str) -> date:
    if isinstance(day, date):
        return day.date() if isinstance(day, datetime) else day
    try:
        return date.fromisoformat(day)
    except ValueError:
        raise UsageError(f'"{day}" is no date; write it as YYYY-MM-DD, such as 2011-03-11.') from None

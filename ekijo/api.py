"""Running and querying a study from Python."""

from datetime import date, datetime
from os import PathLike
from typing import TYPE_CHECKING

from transforms.base.errors import UsageError
from warehouse.store.study import open_study

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from flows.plan import RunResult

StudyPath = str | PathLike[str]


def run(
    study: StudyPath,
    *,
    as_of: date | str | None = None,
    direct: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    wait: bool = True,
) -> "RunResult":
    """Capture the inbox, then build and publish the release of today, or of the day `as_of`.

    `direct` runs without Prefect. `workers` is the number of processes that read files. `dask` is the address of a
    Dask scheduler, or "local". Without `wait`, a study that another run holds is an error.
    """
    from flows.launch import launch

    day = None if as_of is None else as_day(as_of)
    return launch(open_study(study), day, day, direct=direct, workers=workers, wait=wait, dask=dask)


def backfill(
    study: StudyPath,
    first_day: date | str,
    last_day: date | str,
    *,
    dry_run: bool = False,
    direct: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    wait: bool = True,
) -> "RunResult":
    """As `run`, for every day from `first_day` to `last_day`. With `dry_run`, only say what would be built."""
    from flows.launch import launch
    from flows.pipeline import preview_pipeline

    opened, days = open_study(study), (as_day(first_day), as_day(last_day))
    if dry_run:
        return preview_pipeline(opened, *days)
    return launch(opened, *days, direct=direct, workers=workers, wait=wait, dask=dask)


def connect(study: StudyPath, *, as_of: date | str | None = None) -> "DuckDBPyConnection":
    """A DuckDB connection to the current release, or to that of the day or release id `as_of`.

    It neither waits for a run nor blocks one.
    """
    from warehouse.query import connect_release, current_release, find_release

    opened = open_study(study)
    if as_of is None:
        return connect_release(opened, current_release(opened))
    return connect_release(opened, find_release(opened, as_of if isinstance(as_of, str) else str(as_day(as_of))))


def as_day(day: date | str) -> date:
    if isinstance(day, date):
        return day.date() if isinstance(day, datetime) else day
    try:
        return date.fromisoformat(day)
    except ValueError:
        raise UsageError(f'"{day}" is no date; write it as YYYY-MM-DD, such as 2011-03-11.') from None

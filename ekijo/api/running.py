"""Running a study from Python."""

from datetime import date

from ekijo.api.arguments import StudyPath, as_day
from flows.launch import launch
from flows.pipeline import preview_pipeline
from flows.plan import RunResult
from warehouse.store.study import open_study


def run(
    study: StudyPath,
    *,
    as_of: date | str | None = None,
    direct: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    wait: bool = True,
) -> RunResult:
    """Capture the inbox, then build and publish the release of today, or of the day `as_of`.

    `direct` runs without Prefect. `workers` is the number of processes that read files. `dask` is the address of a
    Dask scheduler, or "local". Without `wait`, a study that another run holds is an error.

    Inside a Prefect flow or task, the run is a subflow on the caller's server. A run that fails raises.
    """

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
) -> RunResult:
    """As `run`, for every day from `first_day` to `last_day`. With `dry_run`, only say what would be built."""

    opened, days = open_study(study), (as_day(first_day), as_day(last_day))
    if dry_run:
        return preview_pipeline(opened, *days)
    return launch(opened, *days, direct=direct, workers=workers, wait=wait, dask=dask)

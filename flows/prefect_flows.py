"""The pipeline as Prefect flows. Each gives its caller a RunResult, also where it ends as Degraded."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any, cast

from prefect import flow, get_run_logger
from prefect.runtime import deployment

from flows.health.runs import noting_failure
from flows.operate.run_summary import describe_run
from flows.orchestration.artifacts import MOST_ROWS, leave_artifact, name_on_server
from flows.orchestration.connection import settings_in_force
from flows.orchestration.missed_nights import cancel_overdue_nights, first_missed_day
from flows.orchestration.night_tables import reason_rows
from flows.orchestration.outcome import final_state, leave_health, leave_tables
from flows.orchestration.redaction import without_secrets
from flows.orchestration.run_log import logging_to_prefect
from flows.orchestration.tasks import TaskSteps
from flows.pipeline import run_pipeline
from flows.plan import RunResult
from flows.prefect_environment import on_temporary_server
from transforms.base.errors import EkijoError
from transforms.messages.message import Message, say
from transforms.messages.printable import printable
from warehouse.release.history import load_history
from warehouse.store.study import Study, open_study


@flow(name="ekijo-run", persist_result=False)
def run_flow(
    study: str,
    first_day: date | None = None,
    last_day: date | None = None,
    workers: int | None = None,
    wait: bool = True,
    dask: str | None = None,
) -> RunResult:
    """Capture the inbox, then build and publish the releases of these days: by default, today's."""
    with _reporting_failure(study):
        return _run(open_study(study), first_day, last_day, workers=workers, wait=wait, dask=dask)


@flow(name="ekijo-nightly", persist_result=False)
def nightly_flow(study: str) -> RunResult:
    """Capture the inbox and publish today's release, after those of any nights that were missed."""
    cancel_overdue_nights()
    with _reporting_failure(study):
        opened = open_study(study)
        with noting_failure(opened, is_night=True):  # it reads the settings
            first_day = first_missed_day(opened)
        return _run(opened, first_day, None)


@flow(name="ekijo-backfill", persist_result=False)
def backfill_flow(study: str, first_day: date, last_day: date) -> RunResult:
    """Build the releases from the first day to the last. The current release never moves backwards."""
    with _reporting_failure(study):
        return _run(open_study(study), first_day, last_day)


def _run(study: Study, first_day: date | None, last_day: date | None, **options: Any) -> RunResult:
    steps, earlier_id = TaskSteps(study), _current_release_id(study)
    with logging_to_prefect():
        result = run_pipeline(study, first_day, last_day, step=steps, **options)
        if not on_temporary_server.get():
            leave_artifact(study, describe_run(study, result, MOST_ROWS))
            leave_tables(study, earlier_id, result, steps.done)
            leave_health(study, result.health, reason_rows(result.reasons))
    for reason in result.reasons[:MOST_ROWS]:
        get_run_logger().warning("%s", printable(reason.message))
    _tell_operator(study, describe_run(study, result))
    return cast(RunResult, final_state(result))  # Prefect hands the state's data to the caller


def _current_release_id(study: Study) -> str | None:
    try:
        return load_history(study).current
    except (EkijoError, OSError):  # the run mends it, or says what is wrong
        return None


@contextmanager
def _reporting_failure(folder: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        study, cause = Study(Path(folder)), without_secrets(str(error) or type(error).__name__, settings_in_force())
        message = str(say("run.failed", error=cause))
        known = error.message if isinstance(error, EkijoError) else None
        code = known.code if isinstance(known, Message) else type(error).__name__
        leave_artifact(study, message)
        leave_health(study, "failed", [{"code": code, "where": None, "reason": message}])
        _tell_operator(study, message)
        raise


def _tell_operator(study: Study, text: str) -> None:
    """A deployment's run writes to the terminal or journal of whatever serves it; a command prints for itself."""
    if deployment.id is not None:
        print(printable(f"[{name_on_server(study)}] {text}"), flush=True)

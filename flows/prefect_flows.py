"""The pipeline as Prefect flows: each step is a named task."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from prefect import flow, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.runtime import deployment

from flows.operate.run_summary import describe_run
from flows.orchestration.artifacts import leave_artifact, name_on_server, plain
from flows.orchestration.missed_nights import cancel_overdue_nights, first_missed_day
from flows.pipeline import run_pipeline
from flows.plan import RunResult
from flows.steps import Result, call_directly
from transforms.messages.message import say
from warehouse.store.study import Study, open_study

RETRY_DELAYS_S = [1.0, 5.0]
SHOWN_IN_ARTIFACT = 200


def call_as_task(name: str, function: Callable[..., Result], /, *arguments: Any) -> Result:
    """Every step can be repeated, so each is retried after an I/O error. Any other error would only come again."""

    @task(
        name=name,
        task_run_name=name,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=len(RETRY_DELAYS_S),
        retry_delay_seconds=RETRY_DELAYS_S,
        retry_condition_fn=_failed_on_io,
    )
    def step() -> Result:
        return call_directly(name, function, *arguments)

    return step()


def _failed_on_io(task: Any, task_run: Any, state: State[Any]) -> bool:
    return isinstance(state.data, OSError)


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
        return _run(opened, first_missed_day(opened), None)


@flow(name="ekijo-backfill", persist_result=False)
def backfill_flow(study: str, first_day: date, last_day: date) -> RunResult:
    """Build the releases from the first day to the last. The current release never moves backwards."""
    with _reporting_failure(study):
        return _run(open_study(study), first_day, last_day)


def _run(study: Study, first_day: date | None, last_day: date | None, **options: Any) -> RunResult:
    result = run_pipeline(study, first_day, last_day, step=call_as_task, **options)
    leave_artifact(study, describe_run(study, result, SHOWN_IN_ARTIFACT))
    _tell_operator(study, describe_run(study, result))
    return result


@contextmanager
def _reporting_failure(folder: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        study, message = Study(Path(folder)), str(say("run.failed", error=str(error) or type(error).__name__))
        leave_artifact(study, message)
        _tell_operator(study, message)
        raise


def _tell_operator(study: Study, text: str) -> None:
    """A deployment's run writes to the terminal or journal of whatever serves it; a command prints for itself."""
    if deployment.id is not None:
        print(plain(f"[{name_on_server(study)}] {text}"), flush=True)

"""The pipeline as Prefect flows: each step is a named task."""

from collections.abc import Callable
from datetime import date
from typing import Any

from prefect import flow, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State

from flows.pipeline import RunResult, run_pipeline
from flows.steps import Result, call_directly
from warehouse.study import open_study

RETRY_DELAYS_S = [1.0, 5.0]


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
) -> RunResult:
    """Capture the inbox, then build and publish the releases of these days: by default, today's."""
    return run_pipeline(open_study(study), first_day, last_day, workers=workers, wait=wait, step=call_as_task)

"""The steps of one run as Prefect tasks, each with edges from the tasks that gave its tables."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from prefect import get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.states import Completed

from flows.steps import Result, call_directly, noting_reuse
from transforms.messages.message import Message, say
from warehouse.store.parts import Parts, Stored, rows_of
from warehouse.store.study import Study

RETRY_DELAYS_S = [1.0, 5.0]


class StepRun(NamedTuple):
    name: str
    reused: bool
    rows_in: int | None
    """None for a step that works on files, not on tables."""
    rows_out: int | None
    seconds: float


@dataclass
class TaskSteps:
    """A `Step`. Every step can be repeated, so each is retried after an I/O error. Any other would only come again."""

    study: Study
    done: list[StepRun] = field(default_factory=list)
    _givers: dict[str, State[Any]] = field(default_factory=dict)
    _latest: list[State[Any]] = field(default_factory=list)
    _rows: dict[str | Parts, int] = field(default_factory=dict)

    def __call__(
        self, name: str, function: Callable[..., Result], /, *arguments: Any, takes: Mapping[str, Any] | None = None
    ) -> Result:
        results: list[Result] = []  # past Prefect, which would look through them

        @task(
            name=name,
            task_run_name=name,
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=len(RETRY_DELAYS_S),
            retry_delay_seconds=RETRY_DELAYS_S,
            retry_condition_fn=_failed_on_io,
        )
        def step() -> Any:
            started = time.perf_counter()
            rows_in = self._log_rows(takes, is_given=False)
            with noting_reuse() as reuse:
                results[:] = [call_directly(name, function, *arguments)]
            rows_out = self._log_rows(_tables_in(results[0]), is_given=True)
            run = StepRun(name, bool(reuse) and all(reuse), rows_in, rows_out, time.perf_counter() - started)
            self.done.append(run)
            return Completed(name="Cached" if run.reused else "Completed", message=_outcome(run))

        upstream = self._latest if takes is None else [self._givers[table] for table in takes if table in self._givers]
        state: State[Any] = step(wait_for=[*{one.id: one for one in upstream}.values()], return_state=True)
        if not state.is_completed():
            state.result()  # raises what the step raised
        self._latest = [state]
        self._givers |= dict.fromkeys(_tables_in(results[0]) or (), state)
        return results[0]

    def _log_rows(self, tables: Mapping[str, str | Parts] | None, *, is_given: bool) -> int | None:
        if tables is None:
            return None
        self._rows |= {stored: rows_of(self.study, stored) for stored in {*tables.values()} - {*self._rows}}
        counts = [f"{table} {self._rows[stored]:,}" for table, stored in tables.items()]
        if counts:
            get_run_logger().info("%s", say("task.rows_out" if is_given else "task.rows_in", tables=counts))
        return sum(self._rows[stored] for stored in tables.values())


def _tables_in(result: Any) -> Stored | None:
    """A step that makes tables returns their checksums, or their parts, by name."""
    is_tables = isinstance(result, dict) and all(
        isinstance(one, Parts) or (isinstance(one, str) and len(one) == 64) for one in result.values()
    )
    return result if is_tables and result else None


def _outcome(run: StepRun) -> str | None:
    parts: list[Message] = [say("task.reused")] if run.reused else []
    if run.rows_in is not None:
        parts.append(say("task.total_in", rows=run.rows_in))
    if run.rows_out is not None:
        parts.append(say("task.total_out", rows=run.rows_out))
    return str(say("task.outcome", parts=parts)) if parts else None


def _failed_on_io(task: Any, task_run: Any, state: State[Any]) -> bool:
    return isinstance(state.data, OSError)

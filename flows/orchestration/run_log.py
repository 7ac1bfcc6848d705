"""Ekijo's own log in Prefect's: each line under the task that wrote it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from prefect.context import TaskRunContext
from prefect.logging.handlers import APILogHandler
from prefect.runtime import flow_run

from transforms.messages.printable import printable

log = logging.getLogger("ekijo")


class _ToFlowRun(APILogHandler):
    def __init__(self) -> None:
        super().__init__()
        self._flow_run_id = flow_run.id  # a stage's own threads have no context to ask

    def emit(self, record: logging.LogRecord) -> None:
        context = TaskRunContext.get()
        ids = {"flow_run_id": self._flow_run_id, "task_run_id": context.task_run.id if context else None}
        super().emit(logging.makeLogRecord(vars(record) | ids))

    def format(self, record: logging.LogRecord) -> str:
        return printable(record.getMessage().strip())


@contextmanager
def logging_to_prefect() -> Iterator[None]:
    """Call inside a flow."""
    handler, level = _ToFlowRun(), log.level
    log.addHandler(handler)
    log.setLevel(min(log.getEffectiveLevel(), logging.INFO))
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)

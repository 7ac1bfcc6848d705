"""A step of the pipeline: called here and now, or as a Prefect task."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Protocol, TypeVar

log = logging.getLogger("ekijo")

Result = TypeVar("Result")

_reuse: ContextVar[list[bool] | None] = ContextVar("reuse", default=None)


class Step(Protocol):
    def __call__(
        self, name: str, function: Callable[..., Result], /, *arguments: Any, takes: Mapping[str, Any] | None = None
    ) -> Result:
        """`takes` has the stored tables that the step reads. Without it, it follows the step before."""


def call_directly(
    name: str, function: Callable[..., Result], /, *arguments: Any, takes: Mapping[str, Any] | None = None
) -> Result:
    started = time.perf_counter()
    result = function(*arguments)
    seconds = time.perf_counter() - started
    log.info("  %-11s %5.1f s", name, seconds, extra={"step": name, "seconds": seconds})
    return result


@contextmanager
def noting_reuse() -> Iterator[list[bool]]:
    """For each piece of work within, whether its stored result was used."""
    noted: list[bool] = []
    token = _reuse.set(noted)
    try:
        yield noted
    finally:
        _reuse.reset(token)


def note_reuse(was_reused: bool) -> None:
    if (noted := _reuse.get()) is not None:
        noted.append(was_reused)

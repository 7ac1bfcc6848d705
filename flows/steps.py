"""A step of the pipeline: called here and now, or as a Prefect task."""

import logging
import time
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

log = logging.getLogger("ekijo")

Result = TypeVar("Result")


class Step(Protocol):
    def __call__(self, name: str, function: Callable[..., Result], /, *arguments: Any) -> Result: ...


def call_directly(name: str, function: Callable[..., Result], /, *arguments: Any) -> Result:
    started = time.perf_counter()
    result = function(*arguments)
    seconds = time.perf_counter() - started
    log.info("  %-11s %5.1f s", name, seconds, extra={"step": name, "seconds": seconds})
    return result

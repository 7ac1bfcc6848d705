"""Batches of files on every core of this machine."""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

# Fewer batches than this are done sooner than other processes could start.
BATCHES_WORTH_PROCESSES = 3


def in_processes(workers: int | None, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    """Results come in the order of the items."""
    from joblib import Parallel, delayed

    pool = Parallel(
        workers or -1,
        return_as="generator",
        batch_size=1,
        idle_worker_timeout=5,
        initializer=_end_with_parent,
        initargs=(os.getpid(),),
    )
    return pool(delayed(function)(item) for item in items)


def in_processes_if_many(workers: int | None, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    return in_processes(workers, function, items) if len(items) > BATCHES_WORTH_PROCESSES else map(function, items)


def _end_with_parent(parent_pid: int) -> None:
    """A worker whose run was killed would wait for ever to hand over a result that fills the pipe."""

    def watch() -> None:
        while os.getppid() == parent_pid:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()

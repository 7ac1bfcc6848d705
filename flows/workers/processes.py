"""Batches of files, and parts of tables, on every core of this machine."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from joblib import Parallel, delayed

from transforms.base.children import end_with_parent

if TYPE_CHECKING:
    from transforms.base.batches import Mapper

# Less than this is done sooner than other processes could start.
FILES_WORTH_PROCESSES = 3000
BYTES_WORTH_PROCESSES = 192 * 1024**2
PARTS_WORTH_PROCESSES = 8
# Long enough to outlast the stages that run whole, since to start again takes seconds.
IDLE_WORKER_S = 30


def mapper_for_parts(workers: int | None, parts: int) -> "Mapper":
    return _mapper(workers, is_much=parts >= PARTS_WORTH_PROCESSES)


def mapper_for_files(workers: int | None, sizes_bytes: Sequence[int]) -> "Mapper":
    is_much = len(sizes_bytes) >= FILES_WORTH_PROCESSES or sum(sizes_bytes) >= BYTES_WORTH_PROCESSES
    return _mapper(workers, is_much=is_much) if sizes_bytes else map


def _mapper(workers: int | None, *, is_much: bool) -> "Mapper":
    """The one rule for starting processes: as `--workers` asks, else one a core if the work is worth it."""
    is_wanted = is_much if workers is None else workers > 1
    return partial(in_processes, workers) if is_wanted else map


def in_processes(workers: int | None, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    """Results come in the order of the items."""
    pool = Parallel(
        workers or -1,
        return_as="generator",
        batch_size=1,
        idle_worker_timeout=IDLE_WORKER_S,
        initializer=end_with_parent,  # or one whose run was killed would wait for ever to hand over its result
        initargs=(os.getpid(),),
    )
    return pool(delayed(function)(item) for item in items)

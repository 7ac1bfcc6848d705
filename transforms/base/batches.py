"""Heavy work in independent batches, which a run may send to other processes or machines."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from transforms.base.frames import Tables
from transforms.base.threads import in_threads

Item = TypeVar("Item")
Result = TypeVar("Result")
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
OnceEach = Callable[[Callable[[Any], Tables], Mapping[str, Any]], list[Tables]]
"""Like `in_batches`, for items under a digest of all that decides their result. A run keeps the results."""

_mapper: ContextVar[Mapper] = ContextVar("mapper")


def in_batches(
    function: Callable[[Item], Result], items: Sequence[Item], locally: Mapper = in_threads
) -> Iterator[Result]:
    """Results come in the order of the items. The function and the items must be picklable."""
    return iter(_mapper.get(locally)(function, items)) if items else iter(())


def each_afresh(function: Callable[[Any], Tables], items: Mapping[str, Any]) -> list[Tables]:
    """The `OnceEach` that keeps nothing."""
    return list(in_batches(function, list(items.values())))


@contextmanager
def batches_through(mapper: Mapper) -> Iterator[None]:
    token = _mapper.set(mapper)
    try:
        yield
    finally:
        _mapper.reset(token)

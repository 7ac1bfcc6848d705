"""Work that is done once for the same inputs and code. Its tables are remembered in the store."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from pydantic_core import to_jsonable_python

from flows.code_version import code_version
from flows.steps import note_reuse
from transforms.base.batches import in_batches
from transforms.base.frames import Tables
from warehouse.store.frames import load_frame, save_frame
from warehouse.store.memos import Checksums, recall, remember
from warehouse.store.sealed import digest
from warehouse.store.study import Study


def once(study: Study, name: str, inputs: Any, work: Callable[[], Checksums]) -> Checksums:
    return once_for_all(study, name, [to_jsonable_python(inputs)], lambda _: [work()])[0]


def once_for_all(
    study: Study, name: str, inputs: Sequence[Any], work: Callable[[list[int]], Iterable[Checksums]]
) -> list[Checksums]:
    """The tables for each of the inputs. `work` is given the places of those that it has never had."""
    keys = [digest([code_version(), one]) for one in inputs]
    places = {key: place for place, key in enumerate(keys)}
    stored = {key: tables for key in places if (tables := recall(study, name, key)) is not None}
    missing = [key for key in places if key not in stored]
    note_reuse(not missing)
    for key, tables in zip(missing, work([places[key] for key in missing]) if missing else (), strict=True):
        remember(study, name, key, tables)
        stored[key] = tables
    return [stored[key] for key in keys]


def once_each(study: Study, stage: str, function: Callable[[Any], Tables], items: Mapping[str, Any]) -> list[Tables]:
    """The `OnceEach` of a run."""
    values = list(items.values())

    def work(places: list[int]) -> Iterable[Checksums]:
        for frames in in_batches(function, [values[place] for place in places]):
            yield {table: save_frame(study, "part", frame) for table, frame in frames.items()}

    stored = once_for_all(study, f"{stage}-part", list(items), work)
    return [{table: load_frame(study, sha256) for table, sha256 in tables.items()} for tables in stored]

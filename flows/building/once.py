"""Work that is done once for the same inputs and code. Its tables are remembered in the store."""

from collections.abc import Callable, Mapping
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
    key = digest([code_version(), to_jsonable_python(inputs)])
    tables = recall(study, name, key)
    note_reuse(tables is not None)
    if tables is None:
        tables = work()
        remember(study, name, key, tables)
    return tables


def once_each(study: Study, stage: str, function: Callable[[Any], Tables], items: Mapping[str, Any]) -> list[Tables]:
    """The `OnceEach` of a run."""
    keys = {name: digest([code_version(), name]) for name in items}
    stored = {name: recall(study, f"{stage}-part", key) for name, key in keys.items()}
    missing = [name for name, tables in stored.items() if tables is None]
    for name, frames in zip(missing, in_batches(function, [items[name] for name in missing]), strict=True):
        stored[name] = tables = {table: save_frame(study, "part", frame) for table, frame in frames.items()}
        remember(study, f"{stage}-part", keys[name], tables)
    return [{table: load_frame(study, sha256) for table, sha256 in (part or {}).items()} for part in stored.values()]

"""Running one stage on stored tables, unless it has already run on the very same inputs."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from pydantic_core import to_jsonable_python

from flows.versions import code_version
from transforms.batches import in_batches
from transforms.findings import join_findings
from transforms.frames import Tables
from transforms.settings.study import Settings
from warehouse.blobs import raw_path, read_blob
from warehouse.memos import Checksums, recall, remember
from warehouse.objects import load_frame, save_frame
from warehouse.sealed import digest
from warehouse.study import Study


@dataclass(frozen=True)
class Stage:
    """Each parameter of the function names a table, or a section of study.toml (`roads_settings`), or is `crs`, or
    is `findings`, those of all earlier stages. A stage sees nothing else, so these tell when it must run again.
    It may also ask for the services `read_raw` and `once_each`, which give nothing that its inputs do not fix."""

    name: str
    function: Callable[..., Tables]
    also: tuple[str, ...] = ()
    """Tables to pass as further keywords."""

    @property
    def parameters(self) -> list[str]:
        named = inspect.signature(self.function).parameters.values()
        return [parameter.name for parameter in named if parameter.kind != parameter.VAR_KEYWORD] + list(self.also)


def run_stage(study: Study, settings: Settings, stage: Stage, tables: Checksums) -> Checksums:
    """The checksums of the stage's tables. Its findings go under `<stage>.findings`."""
    services = {"read_raw": partial(_read_raw, study), "once_each": partial(_once_each, study, stage.name)}
    inputs = {name: _input(name, settings, tables) for name in stage.parameters if name not in services}

    def work() -> Checksums:
        given = {name: _load(study, name, value) for name, value in inputs.items()}
        results = stage.function(**given, **{name: services[name] for name in stage.parameters if name in services})
        return {
            f"{stage.name}.findings" if name == "findings" else name: save_frame(study, name, frame)
            for name, frame in results.items()
        }

    return once(study, stage.name, inputs, work)


def once(study: Study, name: str, inputs: Any, work: Callable[[], Checksums]) -> Checksums:
    key = digest([code_version(), to_jsonable_python(inputs)])
    if (tables := recall(study, name, key)) is None:
        tables = work()
        remember(study, name, key, tables)
    return tables


def _once_each(study: Study, stage: str, function: Callable[[Any], Tables], items: Mapping[str, Any]) -> list[Tables]:
    keys = {name: digest([code_version(), name]) for name in items}
    stored = {name: recall(study, f"{stage}-part", key) for name, key in keys.items()}
    missing = [name for name, tables in stored.items() if tables is None]
    for name, frames in zip(missing, in_batches(function, [items[name] for name in missing]), strict=True):
        stored[name] = tables = {table: save_frame(study, "part", frame) for table, frame in frames.items()}
        remember(study, f"{stage}-part", keys[name], tables)
    return [{table: load_frame(study, sha256) for table, sha256 in (part or {}).items()} for part in stored.values()]


def _read_raw(study: Study, sha256: str) -> bytes:
    return read_blob(raw_path(study, sha256))


def _input(name: str, settings: Settings, tables: Checksums) -> Any:
    if name.endswith("_settings"):
        return getattr(settings, name.removesuffix("_settings"))
    if name == "findings":
        return [sha256 for table, sha256 in tables.items() if table.endswith(".findings")]
    return tables["study_area" if name == "crs" else name]


def _load(study: Study, name: str, value: Any) -> Any:
    if name.endswith("_settings"):
        return value
    if name == "findings":
        return join_findings(load_frame(study, sha256) for sha256 in value)
    return load_frame(study, value)["crs"].iloc[0] if name == "crs" else load_frame(study, value)

"""Running one stage on stored tables, unless it has already run on the very same inputs."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic_core import to_jsonable_python

from flows.versions import code_version
from transforms.findings import join_findings
from transforms.frames import Tables
from transforms.settings.study import Settings
from warehouse.memos import Checksums, recall, remember
from warehouse.objects import load_frame, save_frame
from warehouse.sealed import digest
from warehouse.study import Study


@dataclass(frozen=True)
class Stage:
    """Each parameter of the function names a table, or a section of study.toml (`roads_settings`), or is `crs`, or
    is `findings`, those of all earlier stages. A stage sees nothing else, so these tell when it must run again."""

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
    inputs = {name: _input(name, settings, tables) for name in stage.parameters}

    def work() -> Checksums:
        results = stage.function(**{name: _load(study, name, value) for name, value in inputs.items()})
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

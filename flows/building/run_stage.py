"""Running one stage on stored tables, unless it has already run on the very same inputs."""

from flows.stages import Stage
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from pydantic_core import to_jsonable_python

from flows.code_version import code_version
from transforms.base.batches import in_batches
from transforms.base.findings import join_findings
from transforms.base.frames import Tables, empty_frame
from transforms.base.threads import in_threads
from transforms.settings.study import Settings
from warehouse.intake.raw import read_raw
from warehouse.store.frames import count_rows, load_frame, save_frame
from warehouse.store.memos import Checksums, recall, remember
from warehouse.store.sealed import digest
from warehouse.store.study import Study
from warehouse.tables.registry import TABLES

LOG_TABLES = ("soil_layers", "spt_tests", "soil_tests", "liquefaction_depths")


def run_stage(study: Study, settings: Settings, stage: Stage, tables: Checksums) -> Checksums:
    """The checksums of the stage's tables. Its findings go under `<stage>.findings`."""
    services = {"read_raw": partial(read_raw, study), "once_each": partial(_once_each, study, stage.name)}
    inputs = {name: _input(name, settings, tables) for name in stage.parameters if name not in services}
    if stage.logs_for and not count_rows(study, tables[stage.logs_for]):
        inputs |= {name: None for name in LOG_TABLES if name in inputs}

    def work() -> Checksums:
        given = dict(zip(inputs, in_threads(partial(_load, study, stage), [*inputs.items()]), strict=True))
        before = {name: frame.copy(deep=False) for name, frame in given.items() if name in stage.also}
        results = stage.function(**given, **{name: services[name] for name in stage.parameters if name in services})
        del given

        def save(name: str) -> str:
            is_unchanged = name in before and results[name].equals(before[name])
            return inputs[name] if is_unchanged else save_frame(study, name, results[name])

        names = [f"{stage.name}.findings" if name == "findings" else name for name in results]
        return dict(zip(names, in_threads(save, [*results]), strict=True))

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


def _input(name: str, settings: Settings, tables: Checksums) -> Any:
    if name.endswith("_settings"):
        return getattr(settings, name.removesuffix("_settings"))
    if name == "findings":
        return [sha256 for table, sha256 in tables.items() if table.endswith(".findings")]
    return tables["study_area" if name == "crs" else name]


def _load(study: Study, stage: Stage, named_input: tuple[str, Any]) -> Any:
    name, value = named_input
    if name.endswith("_settings"):
        return value
    if name == "findings":
        return join_findings(load_frame(study, sha256) for sha256 in value)
    if value is None:
        return empty_frame(TABLES[name].columns)
    frame = load_frame(study, value, columns=stage.also_columns if name in stage.also else None)
    return frame["crs"].iloc[0] if name == "crs" else frame

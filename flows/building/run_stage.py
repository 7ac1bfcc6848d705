"""Running one stage on stored tables: whole or for each part, and never twice on the very same inputs."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from pydantic_core import to_jsonable_python

from flows.building.once import once, once_each, once_for_all
from flows.building.stage_tables import Given, by_columns, load_given, save_results, tables_given
from flows.stages import Stage
from flows.workers.garbage import seldom_collecting
from flows.workers.processes import mapper_for_parts
from transforms.base.batches import in_batches
from transforms.settings.study import Settings
from warehouse.intake.raw import read_raw
from warehouse.store.memos import Checksums
from warehouse.store.parts import Parts, Stored
from warehouse.store.sealed import digest
from warehouse.store.study import Study

SERVICES = ("read_raw", "once_each")


def run_stage(study: Study, settings: Settings, stage: Stage, tables: Stored, workers: int | None = 1) -> Stored:
    """The stage's tables. Its findings go under `<stage>.findings`."""
    sections = {name: _section(settings, name) for name in stage.parameters if name.endswith("_settings")}
    parameters = [name for name in stage.parameters if name not in (*SERVICES, *sections)]
    starts, calls = tables_given(study, stage, tables, parameters)
    call = partial(call_stage, study, stage, sections)

    def work(places: list[int]) -> Iterable[Checksums]:
        if stage.by_columns and len(calls) == 1:
            inputs = [by_columns(study, stage, calls[0]), stated]
            return [once(study, f"{stage.name}-columns", inputs, partial(call, calls[0]))]
        if len(places) == 1:
            return [call(calls[places[0]])]
        return in_batches(call, [calls[place] for place in places], mapper_for_parts(workers, len(places)))

    stated = digest(to_jsonable_python(sections))
    results = once_for_all(study, stage.name, [[given, stated] for given in calls], work)
    if stage.each is None:
        return {**results[0]}
    return {name: Parts(stage.each, starts, tuple(part[name] for part in results)) for name in results[0]}


def call_stage(study: Study, stage: Stage, sections: dict[str, Any], given: Given) -> Checksums:
    """Takes and leaves its tables in the store, so that it can run in any process that sees the study."""
    services = {"read_raw": partial(read_raw, study), "once_each": partial(once_each, study, stage.name)}
    with seldom_collecting():
        frames = load_given(study, stage, given)
        as_given = {name: frames[name].copy(deep=False) for name in stage.also if name not in stage.columns}
        results = stage.function(
            **frames, **sections, **{name: services[name] for name in SERVICES if name in stage.parameters}
        )
        unchanged = {name: given[name] for name in as_given if name in results and results[name].equals(as_given[name])}
        return save_results(study, stage, results, unchanged)


def _section(settings: Settings, parameter: str) -> Any:
    return getattr(settings, parameter.removesuffix("_settings"))

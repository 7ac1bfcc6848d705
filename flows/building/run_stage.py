"""Running one stage on stored tables, unless it has already run on the very same inputs."""

from functools import partial
from typing import Any

from flows.building.once import once, once_each
from flows.building.stage_tables import StageTables
from flows.stages import Stage
from transforms.settings.study import Settings
from warehouse.intake.raw import read_raw
from warehouse.store.memos import Checksums
from warehouse.store.study import Study


def run_stage(study: Study, settings: Settings, stage: Stage, tables: Checksums) -> Checksums:
    """The checksums of the stage's tables. Its findings go under `<stage>.findings`."""
    services = {"read_raw": partial(read_raw, study), "once_each": partial(once_each, study, stage.name)}
    others: dict[str, Any] = {name: services[name] for name in stage.parameters if name in services}
    sections = {name: _section(settings, name) for name in stage.parameters if name.endswith("_settings")}
    stored = StageTables(study, stage, tables, [name for name in stage.parameters if name not in others | sections])

    def work() -> Checksums:
        return stored.save(stage.function(**stored.load(), **sections, **others))

    return once(study, stage.name, [stored.checksums, sections], work)


def _section(settings: Settings, parameter: str) -> Any:
    return getattr(settings, parameter.removesuffix("_settings"))

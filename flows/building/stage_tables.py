"""Loading a stage's tables and saving its results, with every shortcut that makes this fast. None changes a result."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from flows.building.parts import all_whole, in_parts, whole
from flows.stages import Stage
from transforms.base.batches import Mapper
from transforms.base.findings import join_findings
from transforms.base.frames import Tables, empty_frame
from transforms.base.threads import in_threads
from transforms.sources.ground.logged import LOGGED_TABLES
from transforms.sources.records import RECORD_TABLES
from warehouse.store.blobs import object_path
from warehouse.store.frames import checksum_of_columns, load_frame, save_frame
from warehouse.store.memos import Checksums
from warehouse.store.parts import Starts, Stored, rows_of
from warehouse.store.study import Study
from warehouse.tables.registry import TABLES

Given = dict[str, Any]
"""By parameter: a checksum; those of all findings; the number of rows, if that is all it needs; None for no rows."""

BYTES_WORTH_THREADS = 1024**2
ROWS_WORTH_THREADS = 20_000

_COLUMNS = LOGGED_TABLES | RECORD_TABLES | {name: table.columns for name, table in TABLES.items()}
_LOGS = ("soil_layers", "spt_tests", "soil_tests", "liquefaction_depths")
_SPREAD = ("borings", "liquefaction_borings", "boring_curves", "settling_slices", "road_segments", "segment_ground")
# While the first tables are empty the stage looks at none of the second: they are neither loaded nor a cause to run.
NEEDS_ONLY_FOR = {
    "identify": (("logged_layers", "logged_tests", "logged_samples"), ("logged_sites",)),
    "overrides": (("override_records",), ("sites", "tests")),
    "response": (("motion_records",), _LOGS),
    "curves": (("varying_scenarios",), (*_LOGS, "liquefaction_borings")),
    "probability": (("mesh_cells",), _LOGS),
    "slices": (("forecast_varying_scenarios",), _LOGS),
    "spread": (("forecast_scenarios",), _SPREAD),
    "learn": (("forecast_surveyed_scenario",), ("segment_spread", "segment_overlay", "segment_roadside")),
    "forecast": (("segment_spread",), ("segment_setting",)),
    "designs": (("design_records",), _LOGS),
}


def tables_given(study: Study, stage: Stage, tables: Stored, parameters: Sequence[str]) -> tuple[Starts, list[Given]]:
    """What these parameters are given in each call: in one, unless the stage runs for each part."""
    cause, large = NEEDS_ONLY_FOR.get(stage.name, ((), ()))
    unneeded = () if any(rows_of(study, tables[name]) for name in cause) else large
    fixed: Given = {name: None for name in unneeded if name in parameters}
    fixed |= {name: rows_of(study, tables[name]) for name in parameters if stage.columns.get(name) == ()}
    if "findings" in parameters:
        fixed["findings"] = [whole(study, "findings", tables[name]) for name in _table_names("findings", tables)]
    stored = {name: tables[_table_names(name, tables)[0]] for name in parameters if name not in fixed}
    starts, parts = in_parts(study, stored, stage.each) if stage.each else ((), [all_whole(study, stored)])
    return starts, [fixed | part for part in parts]


def by_columns(study: Study, stage: Stage, given: Given) -> Given:
    """With checksums of just the columns that the stage looks at."""
    narrowed = {name: own for name, own in stage.columns.items() if isinstance(given.get(name), str)}
    return given | {name: checksum_of_columns(study, given[name], own) for name, own in narrowed.items()}


def load_given(study: Study, stage: Stage, given: Given) -> dict[str, Any]:
    def load(name: str) -> Any:
        if name == "findings":
            return join_findings(load_frame(study, sha256) for sha256 in dict.fromkeys(given[name]))
        if given[name] is None:
            return empty_frame(_COLUMNS.get(name, ()))
        if isinstance(given[name], int):
            return pd.DataFrame(index=range(given[name]))
        shapes = stage.shapes if isinstance(stage.shapes, bool) else name in stage.shapes
        frame = load_frame(study, given[name], shapes=shapes, columns=stage.columns.get(name))
        return frame["crs"].iloc[0] if name == "crs" else frame

    size_bytes = sum(object_path(study, one).stat().st_size for one in given.values() if isinstance(one, str))
    mapper: Mapper = in_threads if size_bytes >= BYTES_WORTH_THREADS else map
    return dict(zip(given, mapper(load, [*given]), strict=True))


def save_results(study: Study, stage: Stage, results: Tables, unchanged: Checksums) -> Checksums:
    mapper: Mapper = in_threads if sum(map(len, results.values())) >= ROWS_WORTH_THREADS else map
    saved = mapper(lambda name: unchanged.get(name) or save_frame(study, name, results[name]), [*results])
    names = [f"{stage.name}.findings" if name == "findings" else name for name in results]
    return dict(zip(names, saved, strict=True))


def tables_taken(stage: Stage, tables: Stored) -> Stored:
    names = (name for parameter in stage.parameters for name in _table_names(parameter, tables))
    return {name: tables[name] for name in names if name in tables}


def _table_names(parameter: str, tables: Stored) -> list[str]:
    if parameter == "findings":
        return [table for table in tables if table.endswith(".findings")]
    return ["study_area" if parameter == "crs" else parameter]

"""Loading a stage's tables and saving its results, with every shortcut that makes this fast. None changes a result."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from flows.stages import Stage
from transforms.base.findings import join_findings
from transforms.base.frames import Tables, empty_frame
from transforms.base.threads import in_threads
from warehouse.store.frames import count_rows, load_frame, save_frame
from warehouse.store.memos import Checksums
from warehouse.store.study import Study
from warehouse.tables.registry import TABLES

LOG_TABLES = ("soil_layers", "spt_tests", "soil_tests", "liquefaction_depths")
# While this table is empty the stage looks at no log, so these large tables are neither loaded nor a cause to run.
NEEDS_LOGS_ONLY_FOR = {
    "response": "motion_records",
    "curves": "varying_scenarios",
    "probability": "mesh_cells",
    "spread": "forecast_varying_scenarios",
    "designs": "design_records",
}
# The only columns that the stage looks at in the tables of its `also`.
COLUMNS_OF_FURTHER_TABLES = {"account": ["file_id"]}


class StageTables:
    """The stored tables that these parameters of a stage name."""

    def __init__(self, study: Study, stage: Stage, tables: Checksums, parameters: Sequence[str]) -> None:
        self._study, self._stage = study, stage
        self._as_given: dict[str, pd.DataFrame] = {}
        self.checksums: dict[str, Any] = {name: _checksum(name, tables) for name in parameters}
        if (table := NEEDS_LOGS_ONLY_FOR.get(stage.name)) and not count_rows(study, tables[table]):
            self.checksums |= {name: None for name in LOG_TABLES if name in self.checksums}

    def load(self) -> dict[str, Any]:
        given = dict(zip(self.checksums, in_threads(self._load, [*self.checksums]), strict=True))
        self._as_given = {name: given[name].copy(deep=False) for name in self._stage.also}
        return given

    def save(self, results: Tables) -> Checksums:
        def save_one(name: str) -> str:
            is_unchanged = name in self._as_given and results[name].equals(self._as_given[name])
            return self.checksums[name] if is_unchanged else save_frame(self._study, name, results[name])

        names = [f"{self._stage.name}.findings" if name == "findings" else name for name in results]
        return dict(zip(names, in_threads(save_one, [*results]), strict=True))

    def _load(self, name: str) -> Any:
        checksum = self.checksums[name]
        if name == "findings":
            return join_findings(load_frame(self._study, sha256) for sha256 in checksum)
        if checksum is None:
            return empty_frame(TABLES[name].columns)
        columns = COLUMNS_OF_FURTHER_TABLES.get(self._stage.name) if name in self._stage.also else None
        frame = load_frame(self._study, checksum, columns=columns)
        return frame["crs"].iloc[0] if name == "crs" else frame


def tables_taken(stage: Stage, tables: Checksums) -> Checksums:
    names = (name for parameter in stage.parameters for name in _table_names(parameter, tables))
    return {name: tables[name] for name in names if name in tables}


def _checksum(parameter: str, tables: Checksums) -> str | list[str]:
    checksums = [tables[name] for name in _table_names(parameter, tables)]
    return checksums if parameter == "findings" else checksums[0]


def _table_names(parameter: str, tables: Checksums) -> list[str]:
    if parameter == "findings":
        return [table for table in tables if table.endswith(".findings")]
    return ["study_area" if parameter == "crs" else parameter]

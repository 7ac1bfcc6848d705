"""From the tables to what the sheet knows of each boring."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any, NamedTuple

import pandas as pd

from transforms.base.frames import Tables

Row = dict[str, Any]
"""Unknown is None."""
RECORDS = ("borings", "soil_layers", "spt_tests", "soil_tests", "overrides")
JUDGEMENTS = ("liquefaction_borings", "liquefaction_depths", "liquefaction_layers")
_OF_THE_JUDGEMENT = ("idle_setting", "unknown_district", "unknown_stratum", "unknown_age")


class Case(NamedTuple):
    """One boring under one scenario."""

    key: str
    """With which the keys of its cells begin."""
    result: Row
    depths: list[Row]
    layer_means: list[Row]


class Log(NamedTuple):
    number: int
    site: Row
    layers: list[Row]
    tests: list[Row]
    overrides: list[Row]
    cases: list[Case]
    findings: list[Row]

    @property
    def name(self) -> str:
        """One log in five has none."""
        return str(self.site["boring"] or PurePath(self.site["source_file"]).name)


def gather_logs(tables: Tables) -> tuple[list[Log], list[Row]]:
    """The borings of `liquefaction_borings`, in the order of `borings`; and the findings that are of no one boring."""
    wanted = tables["liquefaction_borings"]["boring_id"]
    own: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for name in tables.keys() & {*RECORDS, *JUDGEMENTS}:  # loose logs may come with no overrides
        for row in _rows(tables[name][tables[name]["boring_id"].isin(wanted)]):
            own[name][row["boring_id"]].append(row)
    logs = []
    for number, (boring_id, (site,)) in enumerate(own["borings"].items(), 1):
        depths = sorted(own["liquefaction_depths"][boring_id], key=lambda row: row["depth_m"])
        means = sorted(own["liquefaction_layers"][boring_id], key=lambda row: row["top_m"])
        cases = [
            Case(f"b{number}.s{position}", result, _of_scenario(depths, result), _of_scenario(means, result))
            for position, result in enumerate(own["liquefaction_borings"][boring_id])
        ]
        layers = sorted(own["soil_layers"][boring_id], key=lambda row: row["bottom_m"])
        tests = sorted(own["spt_tests"][boring_id], key=lambda row: row["depth_m"])
        overrides = sorted(own["overrides"][boring_id], key=lambda row: row["top_m"])
        logs.append(Log(number, site, layers, tests, overrides, cases, []))
    return logs, _share_out_findings(tables, logs)


def _share_out_findings(tables: Tables, logs: list[Log]) -> list[Row]:
    """Adds to each log those on its records, or on a file that is its alone. Gives the others."""
    owners: dict[tuple[str, str | None], set[str]] = defaultdict(set)
    in_file: dict[str, set[str]] = defaultdict(set)
    for name in tables.keys() & RECORDS:
        for boring_id, path, place in tables[name][["boring_id", "source_file", "source_place"]].to_numpy():
            owners[path, place].add(boring_id)
            in_file[path].add(boring_id)
    by_id, general = {log.site["boring_id"]: log for log in logs}, []
    for finding in _rows(tables["findings"]):
        path, sharers = finding["path"], in_file[finding["path"]]
        # A row that was rejected from a table may be any boring's, whoever owns the rows that were kept.
        is_owned = len(sharers) == 1 and (finding["severity"] != "rejected" or path.lower().endswith(".xml"))
        if concerned := owners[path, finding["place"]] or (sharers if is_owned else ()):
            for boring_id in by_id.keys() & concerned:
                by_id[boring_id].findings.append(finding)
        elif sharers or finding["severity"] == "rejected" or finding["code"] in _OF_THE_JUDGEMENT:
            general.append(finding)
    return general


def _of_scenario(rows: Iterable[Row], result: Row) -> list[Row]:
    return [row for row in rows if row["scenario"] == result["scenario"]]


def _rows(frame: pd.DataFrame) -> list[Row]:
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return [dict(zip(frame.columns, row, strict=True)) for row in cells]

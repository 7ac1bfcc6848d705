"""Boring logs outside any study: read from files or frames, and checked again if they were edited."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from io import IOBase
from os import PathLike
from typing import Any, TypeAlias

import pandas as pd

from ekijo.loose.files import load_files
from ekijo.loose.finding_lines import placed_message
from transforms.base.errors import UsageError
from transforms.base.findings import join_findings
from transforms.base.frames import Tables
from transforms.linking.borings import link_borings
from transforms.linking.overrides import link_overrides
from transforms.messages.message import Spelling, say
from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.settings.parse import checked
from transforms.settings.sources.section import SourceSettings
from transforms.sources.ground.borings import BORINGS
from transforms.sources.ground.logged import LOGGED_TABLES
from transforms.sources.ground.overrides import OVERRIDES
from transforms.sources.ground.soil_tests import SOIL_TESTS
from transforms.sources.records import RECORD_TABLES

Input: TypeAlias = str | PathLike[str] | pd.DataFrame
_PARTS = ("sites", "layers", "tests", "samples")


@dataclass(frozen=True)
class BoringLogs:
    """Borings as read, joined by `boring_id`. `findings` has the columns of `quality_issues`."""

    sites: pd.DataFrame
    layers: pd.DataFrame
    tests: pd.DataFrame
    samples: pd.DataFrame
    findings: pd.DataFrame


def read_logs(
    inputs: Iterable[Any], soil_tests: Iterable[Any], crs: str | None, spelling: Spelling = str
) -> BoringLogs:
    settings = checked(SourceSettings, {"crs": crs}, spelling)
    files, samples = list(_as_files(inputs, "borings")), list(_as_files(soil_tests, "soil_tests"))
    read = read_files(BORINGS, files, settings)
    findings = [read["findings"]]
    strangers = set(findings[0].loc[findings[0]["code"] == "missing_column", "file_id"])
    strangers &= set(read["readings"].loc[read["readings"]["status"] == "rejected", "file_id"])
    if samples or strangers:
        more = read_files(SOIL_TESTS, [*(file for file in files if file.file_id in strangers), *samples], settings)
        read["logged_samples"] = pd.concat([read["logged_samples"], more["logged_samples"]], ignore_index=True)
        taken = strangers & set(more["logged_samples"]["file_id"])
        findings = [
            read["findings"][~read["findings"]["file_id"].isin(taken)],
            more["findings"][~more["findings"]["file_id"].isin(strangers - taken)],
        ]
    linked = link_borings(**{name: read[name] for name in LOGGED_TABLES})
    found = join_findings([*findings, linked["findings"]]).drop(columns="file_id")
    if linked["sites"].empty:
        if (rejected := found[found["severity"] == "rejected"]).empty:
            raise UsageError(say("no_boring_read"))
        raise UsageError(say("no_boring_read.rejected", finding=placed_message(rejected.iloc[0].to_dict())))
    return BoringLogs(**{name: linked[name] for name in _PARTS}, findings=found)


def read_overrides(inputs: Iterable[Any], logs: BoringLogs) -> Tables:
    """`overrides` for these logs, and the `findings` of reading and linking them."""
    files = list(_as_files(inputs, "overrides"))
    read = read_files(OVERRIDES, files, SourceSettings())
    if not (read["readings"]["status"] == "read").any():
        rejected = read["findings"][read["findings"]["severity"] == "rejected"]
        if rejected.empty:
            raise UsageError(say("no_override_read"))
        raise UsageError(say("no_override_read.rejected", finding=placed_message(rejected.iloc[0].to_dict())))
    linked = link_overrides(read["override_records"], logs.sites, logs.tests)
    return {"overrides": linked["overrides"], "findings": join_findings([read["findings"], linked["findings"]])}


def check_edits(logs: BoringLogs) -> None:
    """The frames may have been edited since they were read."""
    if not isinstance(logs, BoringLogs):
        raise UsageError(say("wrong_argument.logs"))
    for part in _PARTS:
        if lost := [column.name for column in RECORD_TABLES[part] if column.name not in {*getattr(logs, part), "age"}]:
            raise UsageError(say("wrong_edit.column", part=part, column=lost[0]))
        for column in (column for column in RECORD_TABLES[part] if column.type == "float"):
            values = getattr(logs, part)[column.name]
            bounds = (-1e300 if column.minimum is None else column.minimum, column.maximum or 1e300)
            if (wrong := ~values.between(*bounds) & (values.notna() | (not column.nullable))).any():
                raise UsageError(say("wrong_edit.range", part=part, column=column.name, value=values[wrong].iloc[0]))
    for part, key in (("sites", ["boring_id"]), ("tests", ["boring_id", "depth_m"])):
        if getattr(logs, part).duplicated(key).any():
            raise UsageError(say("wrong_edit.repeated", part=part, key=key))
    layers = logs.layers.sort_values(["boring_id", "bottom_m"])
    above_m = layers.groupby("boring_id")["bottom_m"].shift(fill_value=0)
    if (apart := (layers["top_m"] - above_m).abs().to_numpy() > 1e-6).any():  # the stresses below would be wrong
        boring_id, top_m = layers.loc[apart, ["boring_id", "top_m"]].iloc[0]
        raise UsageError(say("wrong_edit.layers", boring=boring_id, top_m=top_m))


def _as_files(inputs: Iterable[Any], kind: str) -> Iterator[InputFile]:
    """A frame is read as the table that it would be saved as, so that it meets the same headings, units and checks."""
    flat = [one for given in inputs for one in _each_input(given)]
    frames = [one for one in flat if isinstance(one, pd.DataFrame)]
    for file in load_files(one for one in flat if not isinstance(one, pd.DataFrame)):
        yield replace(file, file_id=f"{kind} {file.file_id}")
    for number, frame in enumerate(frames, 1):
        name = f"{kind} frame {number}"
        table = frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True).rename(columns=str)
        if len(twice := table.columns[table.columns.duplicated()]):
            raise UsageError(say("wrong_argument.heading_twice", frame=name, heading=twice[0]))
        table = table.astype({heading: "str" for heading, dtype in table.dtypes.items() if dtype == "object"})
        yield InputFile(name, f"{name}.parquet", table.to_parquet(index=False))


def _each_input(given: Any) -> list[Input]:
    single = isinstance(given, str | bytes | PathLike | pd.DataFrame | Mapping | IOBase)
    inputs = [given] if single or not isinstance(given, Iterable) else list(given)
    for one in inputs:
        if not isinstance(one, str | PathLike | pd.DataFrame):
            raise UsageError(say("wrong_argument.input", kind=type(one).__name__))
        if isinstance(one, str) and not one:  # it would stand for the whole working folder
            raise UsageError(say("loose_path.empty"))
    return inputs

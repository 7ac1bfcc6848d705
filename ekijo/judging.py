"""Judging borings with no study: the pipeline's own stages, on files or frames."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any, TypeAlias

import pandas as pd

from ekijo.loose_files import load_files
from transforms.errors import UsageError
from transforms.findings import join_findings
from transforms.frames import Tables
from transforms.ground.stage import describe_ground
from transforms.linking.borings import link_borings
from transforms.liquefaction.stage import judge_borings
from transforms.readers.batch import read_files
from transforms.readers.files import InputFile
from transforms.settings.ground import GroundSettings
from transforms.settings.parse import checked
from transforms.settings.scenario import Scenario
from transforms.settings.sources import SourceSettings
from transforms.sources.borings import BORINGS
from transforms.sources.logged import LOGGED_TABLES
from transforms.sources.records import RECORD_TABLES
from transforms.sources.soil_tests import SOIL_TESTS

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


def read_borings(
    *inputs: Input | Iterable[Input], soil_tests: Input | Iterable[Input] = (), crs: str | None = None
) -> BoringLogs:
    """Read files, folders, zip files or DataFrames, as `inbox/borings` is read. Rejected records give a warning.

    A table that is none of sites, layers and tests is tried as soil tests. `crs` is for positions that name none.
    """
    logs = read_logs(inputs, [soil_tests], crs)
    _warn(logs.findings[logs.findings["severity"] == "rejected"])
    return logs


def judge(
    logs: BoringLogs,
    scenario: Scenario | Sequence[Scenario],
    *,
    depths: bool = False,
    ground: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """The rows of `liquefaction_borings`, or with `depths` those of `liquefaction_depths` and the boring's name.

    `ground` holds settings of a study's `[ground]`, such as `{"judge_silt": False}`.
    """
    scenarios = (scenario,) if isinstance(scenario, Scenario) else tuple(scenario)
    _check_ranges(logs)
    tables = judge_logs(logs, scenarios, checked(GroundSettings, dict(ground or {})))
    _warn(tables["findings"][tables["findings"]["path"] == "study.toml"])
    return tables["liquefaction_depths" if depths else "liquefaction_borings"].copy()  # its empty columns share memory


def read_logs(inputs: Iterable[Any], soil_tests: Iterable[Any], crs: str | None) -> BoringLogs:
    settings = checked(SourceSettings, {"crs": crs})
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
        cause = next(map(_sentence, found[found["severity"] == "rejected"].itertuples()), None)
        raise UsageError(f"No boring could be read. {cause or 'Give exchange XML, or sites, layers and tests.'}")
    return BoringLogs(**{name: linked[name] for name in _PARTS}, findings=found)


def judge_logs(logs: BoringLogs, scenarios: tuple[Scenario, ...], ground: GroundSettings) -> Tables:
    """The tables of the ground and of the judgement, by boring name."""
    if len({scenario.name for scenario in scenarios}) < len(scenarios):
        raise UsageError("Two scenarios have one name; give each a name of its own.")
    if any(judgement.pga_gal is None for scenario in scenarios for judgement in scenario.judgements()):
        raise UsageError("Shaking from records or a mesh needs a study; give the scenario a pga_gal.")
    described = describe_ground(logs.sites, logs.layers, logs.tests, logs.samples, ground)
    findings = described.pop("findings")
    described["borings"] = described["borings"].sort_values(["source_file", "boring"], ignore_index=True)
    judged = judge_borings(**described, ground_settings=ground, scenario_settings=scenarios)
    sheet = judged["liquefaction_depths"]
    names = described["borings"].set_index("boring_id")["boring"]
    sheet.insert(2, "boring", names.reindex(sheet["boring_id"]).array)
    return described | judged | {"findings": join_findings([findings, judged["findings"]])}


def describe_findings(findings: pd.DataFrame) -> Iterator[str]:
    """A line for each kind, with its first case."""
    for _, cases in findings.groupby(["severity", "code"], sort=False):
        first = next(cases.itertuples())
        yield f"{first.severity}: {_sentence(first)}" + (f" ({len(cases) - 1:,} more like it)" * (len(cases) > 1))


def _sentence(finding: Any) -> str:
    place = ", ".join(part for part in (finding.path, finding.place) if pd.notna(part) and part != "study.toml")
    value = f" ({finding.value})" if pd.notna(finding.value) else ""
    return f"{place}{value}: {finding.message}" if place else finding.message


def _warn(findings: pd.DataFrame) -> None:
    for line in describe_findings(findings):
        warnings.warn(line, stacklevel=3)


def _as_files(inputs: Iterable[Any], kind: str) -> Iterator[InputFile]:
    """A frame is read as the table that it would be saved as, so that it meets the same headings, units and checks."""
    flat = [one for given in inputs for one in ([given] if isinstance(given, str | PathLike | pd.DataFrame) else given)]
    frames = [one for one in flat if isinstance(one, pd.DataFrame)]
    for file in load_files(one for one in flat if not isinstance(one, pd.DataFrame)):
        yield replace(file, file_id=f"{kind} {file.file_id}")
    for number, frame in enumerate(frames, 1):
        table = frame.reset_index(drop=not any(frame.index.names)).rename(columns=str)
        table = table.astype({name: "str" for name, dtype in table.dtypes.items() if dtype == "object"})
        yield InputFile(f"{kind} frame {number}", f"{kind} frame {number}.parquet", table.to_parquet(index=False))


def _check_ranges(logs: BoringLogs) -> None:
    """The frames may have been edited since they were read."""
    if not isinstance(logs, BoringLogs):
        raise UsageError("judge takes what read_borings gives; pass your files or DataFrames through that first.")
    for part in _PARTS:
        for column in (column for column in RECORD_TABLES[part] if column.type == "float"):
            values = getattr(logs, part)[column.name]
            bounds = (-1e300 if column.minimum is None else column.minimum, column.maximum or 1e300)
            if (wrong := ~values.between(*bounds) & (values.notna() | (not column.nullable))).any():
                raise UsageError(f"{part}.{column.name} holds {values[wrong].iloc[0]}, outside its range; correct it.")

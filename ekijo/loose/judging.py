"""Judging borings with no study: the pipeline's own stages, on files or frames."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from ekijo.loose.boring_logs import BoringLogs, Input, check_edits, read_logs
from ekijo.loose.finding_lines import describe_findings
from ekijo.loose.spelling import as_keyword
from transforms.base.errors import UsageError
from transforms.base.findings import join_findings
from transforms.base.frames import Tables
from transforms.ground.stage import describe_ground
from transforms.liquefaction.stage import judge_borings
from transforms.messages.message import say, without_study
from transforms.settings.ground import GroundSettings
from transforms.settings.parse import checked
from transforms.settings.scenario import Scenario


def read_borings(
    *inputs: Input | Iterable[Input], soil_tests: Input | Iterable[Input] | None = (), crs: str | None = None
) -> BoringLogs:
    """Read files, folders, zip files or DataFrames, as `inbox/borings` is read. Rejected records give a warning.

    A table that is none of sites, layers and tests is tried as soil tests. `crs` is for positions that name none.
    """
    with without_study(as_keyword):
        logs = read_logs(inputs, [] if soil_tests is None else [soil_tests], crs)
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
    scenarios = (scenario,) if isinstance(scenario, Scenario) or not isinstance(scenario, Iterable) else (*scenario,)
    if not all(isinstance(one, Scenario) for one in scenarios):
        raise UsageError(say("wrong_argument.scenario"))
    check_edits(logs)
    with without_study(as_keyword):
        tables = judge_logs(logs, scenarios, checked(GroundSettings, dict(ground or {})))
    _warn(tables["findings"][tables["findings"]["path"] == "study.toml"])
    return tables["liquefaction_depths" if depths else "liquefaction_borings"].copy()  # its empty columns share memory


def judge_logs(logs: BoringLogs, scenarios: tuple[Scenario, ...], ground: GroundSettings) -> Tables:
    """The tables of the ground and of the judgement, by boring name."""
    if len({scenario.name for scenario in scenarios}) < len(scenarios):
        raise UsageError(say("wrong_argument.same_name"))
    if any(judgement.pga_gal is None for scenario in scenarios for judgement in scenario.judgements()):
        raise UsageError(say("wrong_argument.no_pga"))
    described = describe_ground(logs.sites, logs.layers, logs.tests, logs.samples, ground)
    findings = described.pop("findings")
    described["borings"] = described["borings"].sort_values(["source_file", "boring"], ignore_index=True)
    judged = judge_borings(**described, ground_settings=ground, scenario_settings=scenarios)
    sheet = judged["liquefaction_depths"]
    names = described["borings"].set_index("boring_id")["boring"]
    sheet.insert(2, "boring", names.reindex(sheet["boring_id"]).array)
    return described | judged | {"findings": join_findings([findings, judged["findings"]])}


def _warn(findings: pd.DataFrame) -> None:
    for line in describe_findings(findings):
        warnings.warn(line, stacklevel=3)

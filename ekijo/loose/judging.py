"""Judging borings with no study: the pipeline's own stages, on files or frames."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from ekijo.loose.boring_logs import BoringLogs, Input, check_edits, read_logs, read_overrides
from ekijo.loose.finding_lines import describe_findings
from ekijo.loose.spelling import as_keyword
from transforms.base.errors import UsageError
from transforms.base.findings import join_findings
from transforms.base.frames import Tables
from transforms.ground.stage import describe_ground
from transforms.liquefaction.findings import check_settings
from transforms.liquefaction.layer_means import average_layers
from transforms.liquefaction.stage import judge_borings
from transforms.messages.message import say, without_study
from transforms.settings.ground import GroundSettings
from transforms.settings.parse import checked
from transforms.settings.scenario import Scenario
from transforms.shaking.fault import from_fault
from transforms.shaking.groups import shake_borings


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
    layers: bool = False,
    ground: Mapping[str, Any] | None = None,
    overrides: Input | Iterable[Input] | None = None,
) -> pd.DataFrame:
    """The rows of `liquefaction_borings`, or with the boring's name those of `liquefaction_depths` or `_layers`.

    `ground` holds settings of a study's `[ground]`, such as `{"judge_silt": False}`. `overrides` are files or
    DataFrames, read as `inbox/overrides` is.
    """
    scenarios = (scenario,) if isinstance(scenario, Scenario) or not isinstance(scenario, Iterable) else (*scenario,)
    if not all(isinstance(one, Scenario) for one in scenarios):
        raise UsageError(say("wrong_argument.scenario"))
    table = table_asked_for(depths, layers)
    check_edits(logs)
    with without_study(as_keyword):
        given = None if overrides is None else read_overrides([overrides], logs)
        tables = judge_logs(logs, scenarios, checked(GroundSettings, dict(ground or {})), given, layers=layers)
    findings = tables["findings"]
    of_overrides = [] if given is None else [*given["findings"]["path"], *given["overrides"]["source_file"]]
    _warn(findings[findings["path"].isin(["study.toml", *of_overrides]) | (findings["code"] == "ground_type_assumed")])
    return tables[table].copy()  # its empty columns share memory


def table_asked_for(depths: bool, layers: bool) -> str:
    if depths and layers:
        raise UsageError(say("wrong_argument.depths_and_layers"))
    return "liquefaction_depths" if depths else "liquefaction_layers" if layers else "liquefaction_borings"


def judge_logs(
    logs: BoringLogs,
    scenarios: tuple[Scenario, ...],
    ground: GroundSettings,
    overrides: Tables | None = None,
    *,
    layers: bool = False,
) -> Tables:
    """The tables of the ground and of the judgement, by boring name. `overrides` is what `read_overrides` gives."""
    if len({scenario.name for scenario in scenarios}) < len(scenarios):
        raise UsageError(say("wrong_argument.same_name"))
    judgements = [judgement for scenario in scenarios for judgement in scenario.judgements()]
    if not all(judgement.pga_gal or judgement.design_motion or judgement.fault for judgement in judgements):
        raise UsageError(say("wrong_argument.no_pga"))
    dated = logs.layers if "age" in logs.layers else logs.layers.assign(age=None)
    described = describe_ground(logs.sites, dated, logs.tests, logs.samples, ground)
    findings = described.pop("findings")
    if all(judgement.water_table_m is not None for judgement in judgements):
        findings = findings[findings["code"] != "default_water_table"]
    if overrides is not None:
        described["overrides"], findings = overrides["overrides"], join_findings([findings, overrides["findings"]])
    described["borings"] = described["borings"].sort_values(["source_file", "boring"], ignore_index=True)
    shaken = {}
    if any(judgement.fault for judgement in judgements):
        shaken = shake_borings(described["borings"], scenarios, from_fault)
        findings = join_findings([findings, shaken.pop("findings")])
    judged = judge_borings(**described, **shaken, ground_settings=ground, scenario_settings=scenarios)
    unmatched = check_settings(described["borings"], described["soil_layers"], ground, scenarios)["findings"]
    sheet = judged["liquefaction_depths"]
    names = described["borings"].set_index("boring_id")["boring"]
    sheet.insert(2, "boring", names.reindex(sheet["boring_id"]).array)
    if layers:
        judged |= average_layers(judged["liquefaction_borings"], sheet, described["soil_layers"])
        means = judged["liquefaction_layers"]
        means.insert(2, "boring", names.reindex(means["boring_id"]).array)
    return described | judged | {"findings": join_findings([findings, unmatched, judged["findings"]])}


def _warn(findings: pd.DataFrame) -> None:
    for line in describe_findings(findings):
        warnings.warn(line, stacklevel=3)

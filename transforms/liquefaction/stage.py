"""The stage that judges every boring under every scenario."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from transforms.base.findings import join_findings
from transforms.base.frames import Floats, Tables, empty_frame, typed_frame
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.ground.district_settings import district_groups, under_settings
from transforms.ground.logs import Logs, in_log_order, logs_of
from transforms.linking.overrides import OVERRIDE_COLUMNS
from transforms.liquefaction.columns import METHOD_SETTING_COLUMNS
from transforms.liquefaction.design_columns import DESIGN_MOTION_COLUMNS
from transforms.liquefaction.findings import boring_findings, ground_type_findings, rank_findings
from transforms.liquefaction.fl import describe_slices, judge_slices
from transforms.liquefaction.in_parts import Judged, judge_in_parts
from transforms.liquefaction.per_boring.pl_h1_h2 import summarise_logs
from transforms.liquefaction.slicing.overrides import override_findings
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Judgement, Scenario
from transforms.shaking.columns import PGA, SHAKING_SOURCE_COLUMNS
from transforms.shaking.design_motion import design_shaking

_UNLESS_GIVEN = {
    **dict.fromkeys(column.name for column in DESIGN_MOTION_COLUMNS),
    **dict.fromkeys(("overridden", "logged_skip_reason", "logged_fines_pct")),
    "overridden_tests": 0,
}
"""What the tables hold with no design motion and no override."""


class _Case(NamedTuple):
    """What holds for one group of borings under one scenario."""

    scenario: str
    judgement: Judgement
    ground: GroundSettings
    overrides: pd.DataFrame


def judge_borings(
    borings: pd.DataFrame,
    soil_layers: pd.DataFrame,
    spt_tests: pd.DataFrame,
    soil_tests: pd.DataFrame,
    ground_settings: GroundSettings,
    scenario_settings: tuple[Scenario, ...],
    boring_shaking: pd.DataFrame | None = None,
    boring_stresses: pd.DataFrame | None = None,
    overrides: pd.DataFrame | None = None,
) -> Tables:
    """Rows come by scenario; within one, the borings with its own settings, then those of each district it names."""
    overridden = empty_frame(OVERRIDE_COLUMNS) if overrides is None else overrides

    def groups() -> Iterator[tuple[_Case, Logs]]:
        for scenario in scenario_settings:
            for members, judgement, district in district_groups(borings, scenario):
                case = _Case(scenario.name, judgement, scenario.ground_in(district, ground_settings), overridden)
                logs = logs_of(borings[members].reset_index(drop=True), soil_layers, spt_tests, soil_tests)
                logs = under_settings(logs, judgement, case.ground, ground_settings)
                yield case, _with_shaking(logs, case, boring_shaking, boring_stresses)

    depths, results, findings = judge_in_parts(_judge, groups())
    return {
        "liquefaction_depths": depths,
        "liquefaction_borings": results,
        "findings": join_findings(findings).drop_duplicates(ignore_index=True),  # once, not once for each scenario
    }


def _judge(case: _Case, logs: Logs) -> Judged:
    """Cut the logs into slices, find the FL of each slice, and sum each log up."""
    scenario, judgement, ground, overrides = case
    borings, layers, tests, samples = logs
    if judgement.design_motion:
        borings = borings.assign(**design_shaking(logs, judgement))
    if len(overrides):
        overrides = in_log_order(overrides, borings["boring_id"], "bottom_m")
    pga_gal, water_m = borings["pga_gal"].to_numpy(), borings["water_table_m"].to_numpy()

    slices = describe_slices(layers, tests, samples, water_m, judgement.method, ground, overrides)
    sheet = judge_slices(slices, judgement, pga_gal, _computed_rd(slices, tests))
    summary = summarise_logs(pga_gal, sheet, layers, tests, ground, judgement)
    if judgement.bedrock_record:  # L is not proportional to the PGA
        summary = summary.assign(**{name: np.nan for name in summary if name.startswith("critical_pga")})

    labels = {"scenario": scenario, "method": judgement.method}
    tested = sheet.iloc[: sheet["n_value"].count()]  # slices with no test come last, and get no row
    boring_ids = pd.Series(borings["boring_id"].array.take(tested["log"].to_numpy()))
    ranked_gal = pga_gal[summary["land_rank"].notna()]
    findings = [*boring_findings(borings, summary, sheet), *rank_findings(scenario, judgement, ranked_gal)]
    findings += ground_type_findings(scenario, borings)
    settings = _method_settings(judgement) | _ground_settings(ground) | _own_values(judgement)
    if len(overrides):
        overridden = tested.loc[tested["override"] >= 0, "log"]
        summary["overridden_tests"] = np.bincount(overridden, minlength=len(borings))
        findings += override_findings(scenario, overrides, sheet)
    logged_n = pd.Series(tests["logged_n_value"].to_numpy()[tests["depth_m"].to_numpy() <= JUDGED_DEPTH_M], copy=False)
    return Judged(
        depths={**_UNLESS_GIVEN, **tested, **labels, "boring_id": boring_ids, "logged_n_value": logged_n},
        borings={**_UNLESS_GIVEN, **borings, **summary, **labels, **settings},
        findings=findings,
    )


def _with_shaking(logs: Logs, case: _Case, shaking: pd.DataFrame | None, stresses: pd.DataFrame | None) -> Logs:
    """Each boring gains its PGA and, under a bedrock record, each test the `rd` of the site response."""
    borings, tests = logs.borings, logs.tests
    if case.judgement.bedrock_record and stresses is not None:
        own = stresses.loc[stresses["scenario"] == case.scenario, ["boring_id", "depth_m", "rd"]]
        tests = tests.merge(own, "left", ["boring_id", "depth_m"])
    return logs._replace(borings=borings.join(_pga(borings, case, shaking)), tests=tests)


def _computed_rd(slices: pd.DataFrame, tests: pd.DataFrame) -> Floats | None:
    if "rd" not in tests:
        return None
    return slices[["log", "depth_m"]].merge(tests, "left", ["log", "depth_m"])["rd"].to_numpy()


def _pga(borings: pd.DataFrame, case: _Case, shaking: pd.DataFrame | None) -> pd.DataFrame:
    columns = (PGA, *SHAKING_SOURCE_COLUMNS)
    if shaking is None or case.judgement.pga_gal is not None:
        return empty_frame(columns).reindex(borings.index).assign(pga_gal=case.judgement.pga_gal or np.nan)
    own = shaking[shaking["scenario"] == case.scenario].set_index("boring_id")
    return typed_frame(own.reindex(borings["boring_id"]), columns).set_axis(borings.index)


def _method_settings(judgement: Judgement) -> dict[str, float | str | None]:
    """Only those that entered the calculation."""
    used = judgement.used_settings()
    settings = {
        column.name: getattr(judgement, column.name) if column.name in used else None
        for column in METHOD_SETTING_COLUMNS
    }
    return settings | {"motion_type": judgement.used_motion_type()} if judgement.design_motion else settings


def _own_values(judgement: Judgement) -> dict[str, float | str | None]:
    return {
        "water_table_change_m": judgement.water_table_change_m or None,
        "n_factor": judgement.n_factor,
        "skip_ages": ", ".join(judgement.skip_ages) or None,
    }


def _ground_settings(ground: GroundSettings) -> dict[str, float | str | None]:
    regressions = (f"{stratum} = {list(terms)}" for stratum, terms in ground.fines_from_n1.items())
    return {
        "judge_silt": ground.judge_silt,
        "fines_from_n1": ", ".join(regressions) or None,
        "skip_strata": ", ".join(ground.skip_strata) or None,
        "h2_stratum": ground.h2_stratum or None,
        "h2_gap_m": ground.h2_gap_m,
        "firm_ground_n": ground.firm_ground_n,
        "firm_ground_tests": ground.firm_ground_tests,
        "test_reach_m": ground.test_reach_m,
    }

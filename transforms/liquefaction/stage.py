"""The stage that judges every boring under every scenario."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from transforms.base.columns import Column
from transforms.base.findings import join_findings
from transforms.base.frames import DTYPES, Floats, Tables, as_declared, empty_frame, typed_frame
from transforms.base.threads import in_threads
from transforms.ground.district_settings import district_groups, under_settings
from transforms.ground.logs import Logs, logs_of
from transforms.liquefaction.columns import BORING_COLUMNS, DEPTH_COLUMNS, METHOD_SETTING_COLUMNS
from transforms.liquefaction.findings import boring_findings, rank_findings, unmatched_settings
from transforms.liquefaction.fl import describe_slices, judge_slices
from transforms.liquefaction.methods.registry import METHODS
from transforms.liquefaction.pl_h1_h2 import summarise_logs
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Judgement, Scenario
from transforms.shaking.columns import PGA, SHAKING_SOURCE_COLUMNS

LOGS_AT_A_TIME = 16_000


class _Part(NamedTuple):
    depths: dict[str, pd.Series]
    results: dict[str, pd.Series]
    findings: list[pd.DataFrame]


def judge_borings(
    borings: pd.DataFrame,
    soil_layers: pd.DataFrame,
    spt_tests: pd.DataFrame,
    soil_tests: pd.DataFrame,
    ground_settings: GroundSettings,
    scenario_settings: tuple[Scenario, ...],
    boring_shaking: pd.DataFrame | None = None,
    boring_stresses: pd.DataFrame | None = None,
) -> Tables:
    """Rows come by scenario; within one, the borings with its own settings, then those of each district it names."""
    parts: list[_Part] = []
    for scenario in scenario_settings:
        for members, judgement, district in district_groups(borings, scenario):
            ground = scenario.ground_in(district, ground_settings)
            group = borings[members].reset_index(drop=True)
            group = group.join(_shaking(group, scenario.name, judgement, boring_shaking))
            logs = logs_of(group, soil_layers, spt_tests, soil_tests)
            logs = under_settings(logs, ground, ground_settings)
            if judgement.bedrock_record and boring_stresses is not None:
                own = boring_stresses.loc[boring_stresses["scenario"] == scenario.name, ["boring_id", "depth_m", "rd"]]
                logs = logs._replace(tests=logs.tests.merge(own, "left", ["boring_id", "depth_m"]))
            parts += in_threads(partial(_judge, scenario.name, judgement, ground), logs.in_parts(LOGS_AT_A_TIME))
    findings = [*unmatched_settings(borings, soil_layers, ground_settings, scenario_settings)]
    findings += [found for part in parts for found in part.findings]
    return {
        "liquefaction_depths": _stack([part.depths for part in parts], DEPTH_COLUMNS),
        "liquefaction_borings": _stack([part.results for part in parts], BORING_COLUMNS),
        "findings": join_findings(findings).drop_duplicates(ignore_index=True),  # once, not once for each scenario
    }


def _judge(scenario: str, judgement: Judgement, ground: GroundSettings, logs: Logs) -> _Part:
    group, layers, tests, samples = logs
    slices = describe_slices(layers, tests, samples, group["water_table_m"].to_numpy(), judgement.method, ground)
    pga_gal = group["pga_gal"].to_numpy()
    sheet = judge_slices(slices, judgement, pga_gal, _computed_rd(slices, tests))
    summary = summarise_logs(pga_gal, sheet, layers, tests, ground, METHODS[judgement.method])
    if judgement.bedrock_record:  # L is not proportional to the PGA
        summary = summary.assign(**{name: np.nan for name in summary if name.startswith("critical_pga")})

    labels = {"scenario": scenario, "method": judgement.method}
    tested = dict(sheet.iloc[: sheet["n_value"].count()].items())
    log = tested["log"].to_numpy()
    tested["boring_id"] = pd.Series(group["boring_id"].array.take(log))
    tested |= _repeated(labels, DEPTH_COLUMNS, len(log))
    settings = labels | _method_settings(judgement) | _ground_settings(ground)
    results = dict(group.items()) | dict(summary.items()) | _repeated(settings, BORING_COLUMNS, len(group))
    ranked_gal = pga_gal[summary["land_rank"].notna()]
    return _Part(
        tested, results, [*boring_findings(group, summary, sheet), *rank_findings(scenario, judgement, ranked_gal)]
    )


def _repeated(values: Mapping[str, object], columns: tuple[Column, ...], count: int) -> dict[str, pd.Series]:
    """Typed before they are repeated, since converting every row would cost more than the formulas."""
    typed = {
        column.name: pd.array([values[column.name]], DTYPES[column.type]) for column in columns if column.name in values
    }
    return {name: pd.Series(one.take(np.zeros(count, int)), copy=False) for name, one in typed.items()}


def _computed_rd(slices: pd.DataFrame, tests: pd.DataFrame) -> Floats | None:
    if "rd" not in tests:
        return None
    return slices[["log", "depth_m"]].merge(tests, "left", ["log", "depth_m"])["rd"].to_numpy()


def _shaking(group: pd.DataFrame, scenario: str, judgement: Judgement, shaking: pd.DataFrame | None) -> pd.DataFrame:
    columns = (PGA, *SHAKING_SOURCE_COLUMNS)
    if shaking is None or judgement.pga_gal is not None:
        return empty_frame(columns).reindex(group.index).assign(pga_gal=judgement.pga_gal or np.nan)
    own = shaking[shaking["scenario"] == scenario].set_index("boring_id")
    return typed_frame(own.reindex(group["boring_id"]), columns).set_axis(group.index)


def _stack(parts: list[dict[str, pd.Series]], columns: tuple[Column, ...]) -> pd.DataFrame:
    """Uses the parts up column by column, so that the largest table of a study is never held twice."""
    if not parts:
        return empty_frame(columns)

    def stacked(column: Column) -> pd.Series:
        pieces = [as_declared(part.pop(column.name), column) for part in parts]
        return pieces[0] if len(pieces) == 1 else pd.concat(pieces, ignore_index=True)

    whole = in_threads(stacked, columns) if len(parts) > 1 else map(stacked, columns)
    return pd.DataFrame({column.name: values for column, values in zip(columns, whole, strict=True)}, copy=False)


def _method_settings(judgement: Judgement) -> dict[str, float | str | None]:
    """Only those that entered the calculation."""
    used = judgement.used_settings()
    return {
        column.name: getattr(judgement, column.name) if column.name in used else None
        for column in METHOD_SETTING_COLUMNS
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

"""The stage that judges every boring under every scenario."""

import numpy as np
import pandas as pd

from transforms.findings import join_findings
from transforms.frames import DTYPES, Tables, empty_frame, typed_frame
from transforms.ground.layers import describe_layers
from transforms.ground.logs import in_log_order
from transforms.liquefaction.columns import BORING_COLUMNS, DEPTH_COLUMNS, METHOD_SETTING_COLUMNS, PGA
from transforms.liquefaction.depths import describe_slices, judge_slices
from transforms.liquefaction.findings import boring_findings, unmatched_settings
from transforms.liquefaction.groups import district_groups
from transforms.liquefaction.indices import summarise_logs
from transforms.liquefaction.methods.registry import METHODS
from transforms.motions.columns import SHAKING_SOURCE_COLUMNS
from transforms.schema import Column
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Judgement, Scenario


def judge_borings(
    borings: pd.DataFrame,
    soil_layers: pd.DataFrame,
    spt_tests: pd.DataFrame,
    soil_tests: pd.DataFrame,
    ground_settings: GroundSettings,
    scenario_settings: tuple[Scenario, ...],
    boring_shaking: pd.DataFrame | None = None,
) -> Tables:
    """Rows come by scenario; within one, the borings with its own settings, then those of each district it names."""
    depths: list[dict[str, pd.Series]] = []
    results: list[dict[str, pd.Series]] = []
    findings = list(unmatched_settings(borings, soil_layers, ground_settings, scenario_settings))
    for scenario in scenario_settings:
        for members, judgement, district in district_groups(borings, scenario):
            ground = ground_settings if district is None else scenario.ground_in(district, ground_settings)
            group = borings[members].reset_index(drop=True)
            layers = in_log_order(soil_layers, group["boring_id"], "bottom_m")
            tests = in_log_order(spt_tests[["boring_id", "depth_m", "n_value"]], group["boring_id"], "depth_m")
            samples = in_log_order(soil_tests, group["boring_id"], "top_m")
            if (ground.soil_names, ground.strata) != (ground_settings.soil_names, ground_settings.strata):
                layers = describe_layers(layers, samples, ground)
            measured = group["water_table_source"] == "measured"
            group["water_table_m"] = group["water_table_m"].where(measured, ground.default_water_table_m)

            slices = describe_slices(
                layers, tests, samples, group["water_table_m"].to_numpy(), judgement.method, ground
            )
            group = group.join(_shaking(group, scenario.name, judgement, boring_shaking))
            sheet = judge_slices(slices, judgement, group["pga_gal"].to_numpy())
            summary = summarise_logs(len(group), sheet, layers, tests, ground, METHODS[judgement.method])

            labels = {"scenario": scenario.name, "method": judgement.method}
            tested = sheet.iloc[: sheet["n_value"].count()]
            tested = tested.assign(boring_id=group["boring_id"].array.take(tested["log"].to_numpy()), **labels)
            depths.append(dict(tested.items()))
            settings = _method_settings(judgement) | _ground_settings(ground)
            results.append(dict(group.join(summary).assign(**labels, **settings).items()))
            findings.extend(boring_findings(group, summary, sheet))
    return {
        "liquefaction_depths": _stack(depths, DEPTH_COLUMNS),
        "liquefaction_borings": _stack(results, BORING_COLUMNS),
        "findings": join_findings(findings).drop_duplicates(ignore_index=True),  # once, not once for each scenario
    }


def _shaking(group: pd.DataFrame, scenario: str, judgement: Judgement, shaking: pd.DataFrame | None) -> pd.DataFrame:
    columns = (PGA, *SHAKING_SOURCE_COLUMNS)
    if shaking is None or judgement.pga_gal is not None:
        return empty_frame(columns).reindex(group.index).assign(pga_gal=judgement.pga_gal or np.nan)
    own = shaking[shaking["scenario"] == scenario].set_index("boring_id")
    return typed_frame(own.reindex(group["boring_id"]), columns).set_axis(group.index)


def _stack(parts: list[dict[str, pd.Series]], columns: tuple[Column, ...]) -> pd.DataFrame:
    """Uses the parts up column by column, so that the largest table of a study is never held twice."""
    stacked = {}
    for column in columns:
        pieces = [part.pop(column.name).astype(DTYPES[column.type]) for part in parts]
        stacked[column.name] = pd.concat(pieces or [pd.Series(dtype=DTYPES[column.type])], ignore_index=True)
    return pd.DataFrame(stacked, copy=False)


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
    }

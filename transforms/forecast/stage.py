"""The forecast stage: the chances on each segment, and their sums for each route and for all roads."""

import tomllib
from collections.abc import Iterator

import numpy as np
import pandas as pd

from transforms.base.findings import join_findings, study_finding
from transforms.base.frames import Tables, empty_frame, typed_frame
from transforms.forecast import columns as c
from transforms.forecast.damage.chances import Chances
from transforms.forecast.damage.hazus import hazus_chances
from transforms.forecast.damage.learnt import learnt_chances, score_segments
from transforms.forecast.damage.terms import SETTING_COLUMNS
from transforms.forecast.ground.spread import Z_90, Z_NODES, mean_and_sd, value_at
from transforms.forecast.totals import sum_up
from transforms.messages.message import say
from transforms.roads.network.names import best_routes, fitting_routes
from transforms.settings.forecast import DamageModel, ForecastSettings
from transforms.settings.roads import RoadSettings
from transforms.settings.scenario import Scenario

MOSTLY = 0.5
_COLUMNS = {
    "segment_forecast": c.SEGMENT_FORECAST_COLUMNS,
    "route_forecast": c.ROUTE_FORECAST_COLUMNS,
    "scenario_forecast": c.SCENARIO_FORECAST_COLUMNS,
}
_DECIMALS = {
    column.name: 4 if column.maximum == 1 else 1
    for column in c.SEGMENT_FORECAST_COLUMNS
    if column.name.startswith(("p_", "pl_", "settlement_"))
}


def forecast_damage(
    segment_spread: pd.DataFrame,
    segment_setting: pd.DataFrame,
    forecast_basis: pd.DataFrame,
    forecast_settings: ForecastSettings | None,
    scenario_settings: tuple[Scenario, ...],
    roads_settings: RoadSettings,
) -> Tables:
    parts = {name: [empty_frame(columns)] for name, columns in _COLUMNS.items()}
    findings: list[pd.DataFrame] = []
    if forecast_settings is not None and len(segment_spread):
        # Read from its text, so that a model gives the same numbers here as in a study that is handed the file.
        [text] = forecast_basis["model_toml"]
        model = DamageModel.model_validate(tomllib.loads(text)) if pd.notna(text) else None
        named = pd.Series(forecast_settings.major_routes, dtype="str")
        major = best_routes(fitting_routes(named, segment_spread["route"], roads_settings.aliases))
        findings += [study_finding(say("major_route_unknown"), name) for name in named[~named.isin(major["name"])]]
        segments = segment_spread.merge(segment_setting[["segment_id", *SETTING_COLUMNS]], on="segment_id")
        segments["is_major"] = segments["route"].isin(major["route"])
        for scenario in sorted(scenario_settings, key=lambda one: one.name):
            own = segments[segments["scenario"] == scenario.name].reset_index(drop=True)
            tables = forecast_scenario(own, model, roads_settings.segment_m)
            for name, columns in _COLUMNS.items():
                parts[name].append(typed_frame(tables[name], columns))
            findings += _doubts(scenario, tables["segment_forecast"], model, roads_settings.segment_m)
    tables = {name: pd.concat(own, ignore_index=True) for name, own in parts.items()}
    return tables | {"findings": join_findings(findings).drop_duplicates(ignore_index=True)}


def forecast_scenario(segments: pd.DataFrame, model: DamageModel | None, segment_m: float) -> Tables:
    """With no model, by Hazus."""
    segments, chances = _by_model(segments, model, segment_m) if model else _by_hazus(segments)
    pl_low, pl_high = value_at(segments, "pl", Z_90).T
    low_cm, high_cm = value_at(segments, "settlement_cm", Z_90).T
    segments = segments.assign(pl_low=pl_low, pl_high=pl_high, settlement_low_cm=low_cm, settlement_high_cm=high_cm)
    segments["settlement_cm"] = mean_and_sd(value_at(segments, "settlement_cm", Z_NODES))[0]
    for outcome, own in chances.items():
        segments[f"p_{outcome}"] = own.mean
        segments[f"p_{outcome}_low"] = np.minimum(own.low, own.mean)
        segments[f"p_{outcome}_high"] = np.maximum(own.high, own.mean)
    segments = segments.round(_DECIMALS)
    bounded_share = segments["pl_lower_bound_share" if model else "settlement_lower_bound_share"]
    segments["on_lower_bounds"] = (bounded_share > MOSTLY).astype("boolean").where(segments["p_damage"].notna())
    labels = {"scenario": segments["scenario"].iloc[0], "basis": "learnt" if model else "hazus"}
    clustering = model.clustering if model else 1.0
    return {
        "segment_forecast": segments.assign(**labels),
        "route_forecast": sum_up(segments, chances, clustering, "route").assign(**labels),
        "scenario_forecast": sum_up(segments, chances, clustering, "scenario").assign(**labels),
    }


def _by_hazus(segments: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Chances]]:
    unsettled = segments["skip_reason"].isna() & segments["settlement_cm_centre"].isna()
    reason = segments["skip_reason"].mask(unsettled, "no_settlement")
    chances = hazus_chances(segments, segments["is_major"].to_numpy())
    return segments.assign(skip_reason=reason, outside_learnt_range=np.nan, assumed_inputs=None), chances


def _by_model(segments: pd.DataFrame, model: DamageModel, segment_m: float) -> tuple[pd.DataFrame, dict[str, Chances]]:
    assessed, scores = segments["skip_reason"].isna(), score_segments(segments, model)
    outside = pd.Series(scores.outside_range | (segment_m != model.segment_m), segments.index, dtype="boolean")
    flags = {"outside_learnt_range": outside.where(assessed), "assumed_inputs": scores.assumed_inputs.where(assessed)}
    scores = scores._replace(mean=np.where(assessed, scores.mean, np.nan))
    return segments.assign(**flags), learnt_chances(scores, model)


def _doubts(
    scenario: Scenario, segments: pd.DataFrame, model: DamageModel | None, segment_m: float
) -> Iterator[pd.DataFrame]:
    def km(where: pd.Series) -> float:
        return float(segments.loc[where, "length_m"].sum() / 1000)

    name = scenario.name
    if unsettled_km := km(segments["skip_reason"] == "no_settlement"):
        yield study_finding(say("forecast_no_settlement", km=unsettled_km), name)
    if bounded_km := km(segments["on_lower_bounds"].fillna(False)):
        yield study_finding(say("forecast_on_lower_bounds", km=bounded_km), name)
    if model is None:
        yield study_finding(say("forecast_by_hazus"))
        return
    if segment_m != model.segment_m:
        yield study_finding(say("model_other_segment_length", learnt_m=model.segment_m), f"{segment_m:g}")
    elif outside_km := km(segments["outside_learnt_range"].fillna(False)):
        yield study_finding(say("forecast_outside_range", km=outside_km), name)
    if any(judgement.method != model.method for judgement in scenario.judgements()) and name != model.scenario:
        yield study_finding(say("model_other_method", method=model.method), name)
    if assumed_km := km(segments["assumed_inputs"].notna()):
        inputs = sorted({one for own in segments["assumed_inputs"].dropna().unique() for one in own.split(", ")})
        yield study_finding(say("forecast_inputs_assumed", km=assumed_km, inputs=inputs), name)

"""The stage that settles what gives the chances of damage: a model learnt here, one from a file, or Hazus."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from transforms.base.findings import join_findings, study_finding
from transforms.base.frames import Tables, empty_frame, typed_frame
from transforms.forecast.damage.model_file import model_text
from transforms.forecast.damage.skill import FEWEST_CASES, FEWEST_STRETCHES, is_enough, skill_of
from transforms.forecast.damage.survey import LEAST_RANK, survey_of
from transforms.forecast.damage.terms import SETTING_COLUMNS
from transforms.forecast.model_columns import BASIS_COLUMNS, MODEL_COLUMNS, SKILL_COLUMNS, THRESHOLDS
from transforms.messages.message import say
from transforms.settings.forecast import DamageModel, ForecastSettings, ForecastWithModel
from transforms.settings.roads import RoadSettings
from transforms.settings.scenario import Scenario
from transforms.settings.study import AnalysisSettings, StudySettings

_COLUMNS = {"forecast_basis": BASIS_COLUMNS, "damage_model": MODEL_COLUMNS, "damage_model_skill": SKILL_COLUMNS}


def settle_model(
    forecast_surveyed_scenario: pd.DataFrame,
    segment_spread: pd.DataFrame,
    segment_overlay: pd.DataFrame,
    segment_roadside: pd.DataFrame,
    forecast_settings: ForecastSettings | None,
    scenario_settings: tuple[Scenario, ...],
    study_settings: StudySettings,
    roads_settings: RoadSettings,
    analysis_settings: AnalysisSettings,
) -> Tables:
    tables = {name: empty_frame(columns) for name, columns in _COLUMNS.items()}
    if forecast_settings is None:
        return tables
    if isinstance(forecast_settings, ForecastWithModel):
        model = forecast_settings.model_read
        return tables | {"forecast_basis": _basis("file", model), "damage_model": _terms_in_file(model)}
    if forecast_surveyed_scenario.empty:
        return tables | {"forecast_basis": _basis("hazus", None)}
    if segment_spread.empty:
        return tables | {"forecast_basis": _basis("survey", None, "too_little_survey")}

    [scenario] = [one for one in scenario_settings if one.name == forecast_settings.learn_from]
    rank = forecast_settings.rank
    surveyed = segment_overlay[(segment_overlay["scenario"] == scenario.name) & segment_overlay["surveyed"]]
    segments = segment_spread[segment_spread["skip_reason"].isna()].merge(
        surveyed[["scenario", "segment_id", "from_m", rank]]
    )
    # Not the overlay's: there, damage over a pipe sets has_pipe, so the term would give the outcome away.
    segments = segments.merge(segment_roadside[["segment_id", *SETTING_COLUMNS]], on="segment_id")
    origin = {
        "format": 1,
        "study": study_settings.name,
        "note": study_settings.note,
        "scenario": scenario.name,
        "event": scenario.event,
        "method": scenario.method,
        "segment_m": roads_settings.segment_m,
    }
    return tables | learn_from_survey(segments, rank, analysis_settings.stretch_m, origin)


def learn_from_survey(segments: pd.DataFrame, rank: str, stretch_m: float, origin: dict[str, Any]) -> Tables:
    survey, learnt = survey_of(segments, rank, stretch_m), None
    happened = {outcome: survey.ranks >= least for outcome, least in LEAST_RANK.items()}
    if is_enough(happened["damage"], survey.stretch):
        from transforms.forecast.damage.learning import learn  # late: statsmodels takes a second to import

        learnt = learn(survey)
    skill = pd.DataFrame(
        {"outcome": outcome} | skill_of(cases, survey.stretch, learnt.left_out_chances[outcome] if learnt else None)
        for outcome, cases in happened.items()
    ).round(6)
    damage_fault, large_fault = (reason if pd.notna(reason) else None for reason in skill["skip_reason"])
    skill["skip_reason"] = damage_fault, large_fault or (damage_fault and "damage_not_used")
    skill["used"] = skill["skip_reason"].isna()

    model, terms = None, empty_frame(MODEL_COLUMNS)
    if learnt:
        used = skill["used"].iloc[(learnt.terms["term"] == "large_threshold").astype(int)].to_numpy()
        terms = typed_frame(learnt.terms.assign(used=used), MODEL_COLUMNS)
    if learnt and not damage_fault:
        shaking_gal = segments["shaking_gal"].round(1)
        shaking = {"least_pga_gal": shaking_gal.min(), "greatest_pga_gal": shaking_gal.max()}
        numbers = learnt.numbers | ({"large_threshold": None} if large_fault else {})
        model = DamageModel(**origin, **shaking, **numbers, rank=rank, segments=len(segments))
    return {
        "forecast_basis": _basis("survey", model, damage_fault),
        "damage_model": terms,
        "damage_model_skill": typed_frame(skill, SKILL_COLUMNS),
        "findings": join_findings(_doubts(skill, origin["scenario"], int(segments[rank].isna().sum()))),
    }


def _basis(source: str, model: DamageModel | None, declined_reason: str | None = None) -> pd.DataFrame:
    row = {"basis": "learnt" if model else "hazus", "source": source, "declined_reason": declined_reason}
    if model:
        row |= {"learnt_in_study": model.study, "learnt_note": model.note, "learnt_from": model.scenario}
        row |= {"rank": model.rank, "model_toml": model_text(model)}
    return typed_frame(pd.DataFrame([row], columns=[column.name for column in BASIS_COLUMNS]), BASIS_COLUMNS)


def _terms_in_file(model: DamageModel) -> pd.DataFrame:
    rows = [{"term": name, **term.model_dump()} for name, term in model.terms.items()]
    rows += [{"term": name, "coefficient": value} for name, value in model if name in THRESHOLDS and value is not None]
    terms = pd.DataFrame(rows, columns=[column.name for column in MODEL_COLUMNS])
    return typed_frame(terms.assign(status="from_file", used=True), MODEL_COLUMNS)


def _doubts(skill: pd.DataFrame, scenario: str, unranked: int) -> Iterator[pd.DataFrame]:
    damage, large = skill.itertuples()
    if damage.skip_reason == "too_little_survey":
        counts = {"segments": damage.segments, "cases": damage.cases, "stretches": damage.stretches}
        message = say("model_declined", **counts, fewest_cases=FEWEST_CASES, fewest_stretches=FEWEST_STRETCHES)
        yield study_finding(message, scenario)
    elif not damage.used:
        yield study_finding(say("model_declined.no_better", brier=damage.brier, plain=damage.plain_brier), scenario)
    elif not large.used:
        yield study_finding(say("large_damage_not_learnt", cases=large.cases), scenario)
    if damage.used and unranked:
        yield study_finding(say("model_ranks_dealt"), f"{unranked}")

"""What the judgement has to say beyond its tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from transforms.base.findings import findings_for, join_findings, study_finding
from transforms.base.frames import Floats, Integers, Tables
from transforms.ground.own_values import logged_ages
from transforms.liquefaction.land_rank import GUIDELINE_MAGNITUDE, GUIDELINE_PGA_GAL
from transforms.messages.message import Message, say
from transforms.settings.ground import URAYASU_FINES, GroundSettings, setting_key
from transforms.settings.scenario import Judgement, Scenario

LOW_STRESS_SHARE = 0.1


def check_settings(
    borings: pd.DataFrame,
    soil_layers: pd.DataFrame,
    ground_settings: GroundSettings,
    scenario_settings: tuple[Scenario, ...],
) -> Tables:
    """The stage that holds the settings against all borings."""
    found = join_findings(_unmatched_settings(borings, soil_layers, ground_settings, scenario_settings))
    return {"findings": found.drop_duplicates(ignore_index=True)}


def _unmatched_settings(
    borings: pd.DataFrame, layers: pd.DataFrame, ground: GroundSettings, scenarios: tuple[Scenario, ...]
) -> Iterator[pd.DataFrame]:
    """A misspelt district, stratum or age would otherwise change nothing, in silence."""
    if borings.empty:
        return
    districts = _keys(borings["district"])
    logged = _keys(layers["logged_stratum"])
    grounds = [ground]
    for scenario in scenarios:
        for name in scenario.idle_settings():
            message = say(
                "idle_setting.motion_type" if name.endswith("motion_type") else "idle_setting",
                name=name,
                scenario=scenario.name,
            )
            yield study_finding(message, name)
        if skipped := dict.fromkeys(age for judgement in scenario.judgements() for age in judgement.skip_ages):
            ages = logged_ages(layers)
            yield from (
                study_finding(say("unknown_age", age=age), age) for age in skipped if setting_key(age) not in ages
            )
        for district in scenario.districts:
            grounds.append(scenario.ground_in(district, ground))
            if setting_key(district) not in districts:
                yield study_finding(say("unknown_district", scenario=scenario.name, district=district), district)
    for key, stratum in dict.fromkeys(pair for settings in grounds for pair in _unmatched_strata(settings, logged)):
        yield study_finding(say("unknown_stratum", setting=key, stratum=stratum), stratum)


def boring_findings(borings: pd.DataFrame, results: pd.DataFrame, sheet: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """`results` shares the index of `borings`, and the sheet's `log` points into it."""
    reasons = results["skip_reason"].dropna()
    messages = {
        "no_layers": say("boring_not_judged.no_layers"),
        "no_shaking": say("boring_not_judged.no_shaking"),
        "no_tests": say("boring_not_judged.no_tests"),
        "no_usable_tests": say("boring_not_judged.no_usable_tests"),
    }
    yield _for_borings(borings, reasons.index.to_numpy(), reasons.astype(object).map(messages))

    log = sheet["log"].to_numpy()
    weightless = (sheet["skip_reason"] == "no_effective_stress").to_numpy()
    yield _for_borings(borings, log[weightless], say("no_effective_stress"))

    afloat = sheet["effective_stress_kpa"].to_numpy() < LOW_STRESS_SHARE * sheet["total_stress_kpa"].to_numpy()
    judged = ~np.isnan(sheet["fl"].to_numpy())
    yield _for_borings(borings, log[afloat & judged], say("low_effective_stress", share=LOW_STRESS_SHARE))

    yield _for_borings(borings, np.flatnonzero(results["pl"].to_numpy() == 100), say("pl_held_to_100"))


def ground_type_findings(scenario: str, borings: pd.DataFrame) -> Iterator[pd.DataFrame]:
    if "ground_type_source" in borings:
        assumed = borings[(borings["ground_type_source"] == "assumed") & borings["tg_s"].notna()]
        message = say("ground_type_assumed", scenario=scenario, ground_type=assumed["ground_type"])
        yield findings_for(assumed, message, assumed["boring"])


def rank_findings(scenario: str, judgement: Judgement, pga_gal: Floats) -> Iterator[pd.DataFrame]:
    """`pga_gal` is of the borings that have a land rank. The message is the same for any part of them."""
    used = judgement.used_settings()
    as_in_guideline = (
        judgement.magnitude in (None, GUIDELINE_MAGNITUDE)
        and judgement.bedrock_record is None
        and ("motion_type" not in used or judgement.motion_type == "I")
        and ("cw" not in used or judgement.cw in (None, 1))
    )
    if len(pga_gal) and not (as_in_guideline and (pga_gal == GUIDELINE_PGA_GAL).all()):
        message = say("land_rank_other_shaking", magnitude=GUIDELINE_MAGNITUDE, pga_gal=GUIDELINE_PGA_GAL)
        yield study_finding(message, scenario)


def _for_borings(borings: pd.DataFrame, logs: Integers, message: Message | pd.Series) -> pd.DataFrame:
    concerned = borings.take(pd.unique(logs))
    return findings_for(concerned, message, concerned["boring"])


def _unmatched_strata(settings: GroundSettings, logged: set[str]) -> Iterator[tuple[str, str]]:
    renames = {setting_key(name): setting_key(stratum) for stratum, names in settings.strata.items() for name in names}
    present = {renames.get(name, name) for name in logged}
    regressed = list(settings.fines_from_n1)
    if settings.fines_from_n1 == URAYASU_FINES and present & {setting_key(stratum) for stratum in regressed}:
        regressed = []  # a study need not have all three
    named = {"skip_strata": settings.skip_strata, "h2_stratum": [settings.h2_stratum], "fines_from_n1": regressed}
    for key, strata in named.items():
        yield from ((key, stratum) for stratum in strata if stratum and setting_key(stratum) not in present)


def _keys(names: pd.Series) -> set[str]:
    return {setting_key(name) for name in names.dropna().unique()}

"""What the judgement has to say beyond its tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from transforms.base.findings import old_findings_for, old_study_finding
from transforms.base.frames import Floats, Integers
from transforms.liquefaction.land_rank import GUIDELINE_MAGNITUDE, GUIDELINE_PGA_GAL
from transforms.settings.ground import URAYASU_FINES, GroundSettings, setting_key
from transforms.settings.scenario import Judgement, Scenario

LOW_STRESS_SHARE = 0.1
_NO_RESULT = {
    "no_layers": "its log has no layers: add them",
    "no_shaking": "the scenario gives it no shaking: see the findings on study.toml, and no_site_response",
    "no_tests": "the soil to judge has no penetration test: add its tests, if it has any",
    "no_usable_tests": "none of its tests in the soil to judge can be used: see skip_reason in liquefaction_depths",
}


def unmatched_settings(
    borings: pd.DataFrame, layers: pd.DataFrame, ground: GroundSettings, scenarios: tuple[Scenario, ...]
) -> Iterator[pd.DataFrame]:
    """A misspelt district or stratum would otherwise change nothing, in silence."""
    if borings.empty:
        return
    districts = _keys(borings["district"])
    logged = _keys(layers["logged_stratum"])
    grounds = [ground]
    for scenario in scenarios:
        for name in scenario.idle_settings():
            cause = "cw takes its place, or the method" if name.endswith("motion_type") else "the method"
            message = f"{name} has no effect in scenario {scenario.name}, as {cause} does not use it: remove it."
            yield old_study_finding("warning", "idle_setting", message, name)
        for district in scenario.districts:
            grounds.append(scenario.ground_in(district, ground))
            if setting_key(district) not in districts:
                message = (
                    f"Scenario {scenario.name} has settings for district {district}, but no boring lies in it: "
                    "spell it as in the district column of borings."
                )
                yield old_study_finding("warning", "unknown_district", message, district)
    for key, stratum in dict.fromkeys(pair for settings in grounds for pair in _unmatched_strata(settings, logged)):
        message = (
            f"{key} names the stratum {stratum}, but no layer is in it: spell it as in soil_layers, "
            "or gather the logged names under it in [ground.strata]."
        )
        yield old_study_finding("warning", "unknown_stratum", message, stratum)


def boring_findings(borings: pd.DataFrame, results: pd.DataFrame, sheet: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """`results` shares the index of `borings`, and the sheet's `log` points into it."""
    reasons = results["skip_reason"].dropna()
    message = "The boring has no PL, H1 or H2, because " + reasons.map(_NO_RESULT).astype("str") + "."
    yield _warning(borings, reasons.index.to_numpy(), "boring_not_judged", message)

    log = sheet["log"].to_numpy()
    weightless = (sheet["skip_reason"] == "no_effective_stress").to_numpy()
    lighter = "The soil is no heavier than water, so part of it counts as untested: check unit weights and densities."
    yield _warning(borings, log[weightless], "no_effective_stress", lighter)

    afloat = sheet["effective_stress_kpa"].to_numpy() < LOW_STRESS_SHARE * sheet["total_stress_kpa"].to_numpy()
    doubt = (
        f"A judged test has under {LOW_STRESS_SHARE:.0%} of its total stress as effective stress, where FL is "
        "unreliable and AIJ's is far too high: check the water table, unit weights and densities."
    )
    yield _warning(borings, log[afloat & ~np.isnan(sheet["fl"].to_numpy())], "low_effective_stress", doubt)

    held = "PL is held to 100, because a shallow test stands for a thick slice: add the log's deeper tests."
    yield _warning(borings, np.flatnonzero(results["pl"].to_numpy() == 100), "pl_held_to_100", held)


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
        message = (
            f"MLIT's guideline ranks land under M{GUIDELINE_MAGNITUDE} and {GUIDELINE_PGA_GAL} gal (type I, for JRA), "
            "and this scenario shakes it otherwise: for the guideline's own land_rank, judge under that shaking."
        )
        yield old_study_finding("warning", "land_rank_other_shaking", message, scenario)


def _warning(borings: pd.DataFrame, logs: Integers, code: str, message: str | pd.Series) -> pd.DataFrame:
    concerned = borings.take(pd.unique(logs))
    return old_findings_for(concerned, "warning", code, message, concerned["boring"])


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

"""The sentences of a forecast: how many kilometres, what it leaves out, and what it rests on."""

import tomllib
from typing import Any

import pandas as pd

from ekijo.report.forecast import Forecast
from ekijo.report.wording import expected_km, km, number, percent
from ekijo.words import Words


def expected_sentences(total: dict[str, Any], words: Words) -> list[str]:
    """`total` is a row of `scenario_forecast` with some road assessed."""

    def said(outcome: str) -> str:
        figures = {"low": km(total[f"{outcome}_low_m"]), "high": expected_km(total[f"{outcome}_high_m"])}
        figures |= {"km": expected_km(total[f"expected_{outcome}_m"]), "assessed": km(total["assessed_m"])}
        return str(words["expected"][outcome].format(**figures))

    return [said("damaged"), words["large_unknown"] if total["expected_large_m"] is None else said("large")]


def caution_sentences(total: dict[str, Any], words: Words) -> list[str]:
    """Of assessed road whose figures must not be taken at their word."""
    lengths = {"outside_range": total["outside_learnt_range_m"], "on_lower_bounds": total["on_lower_bounds_m"]}
    assessed = km(total["assessed_m"])
    return [words[name].format(km=km(length_m), assessed=assessed) for name, length_m in lengths.items() if length_m]


def unassessed_sentences(segments: pd.DataFrame, words: Words) -> list[str]:
    """Empty where every segment has a chance of damage."""
    skipped = segments[segments["p_damage"].isna()]
    if skipped.empty:
        return []
    by_reason = skipped.groupby("forecast_skip_reason")["length_m"].sum().sort_values(ascending=False)
    reasons = [words["skip_reasons"][reason].format(km=km(length_m)) for reason, length_m in by_reason.items()]
    skipped_m, road_m = skipped["length_m"].sum(), segments["length_m"].sum()
    figures = {"km": km(skipped_m), "road": km(road_m), "share": percent(skipped_m, road_m)}
    return [words["unassessed"].format(**figures, reasons=words["semicolon"].join(reasons))]


def basis_sentences(forecast: Forecast, words: Words) -> list[str]:
    basis = forecast.basis
    if basis["basis"] == "hazus":
        declined = [words["declined"][basis["declined_reason"]]] if basis["declined_reason"] else []
        return [words["hazus"], *declined, words["hazus_limits"]]
    origin = {"study": basis["learnt_in_study"], "scenario": basis["learnt_from"]}
    sentences = [words["learnt"][basis["source"]].format(**origin), words["only_synthetic"]]
    if skill := forecast.skill.get("damage"):
        scores = {name: number(skill[name], 3) for name in ("brier", "plain_brier")}
        sentences.append(words["skill"].format(**scores, segments=number(skill["segments"])))
    elif basis["learnt_note"]:
        sentences.append(words["learnt_note"].format(note=basis["learnt_note"]))
    return [*sentences, words["learnt_ranks"][basis["rank"]]]


def doubt_sentences(forecast: Forecast, position: int, judged: pd.DataFrame, words: Words) -> list[str]:
    """Of one scenario, whose borings are `judged`."""
    basis, total, segments = forecast.basis, forecast.totals[position], forecast.segments[position]
    share = percent(total["assessed_m"], total["length_m"])
    sentences = [words["assessed"].format(km=km(total["assessed_m"]), road=km(total["length_m"]), share=share)]
    sentences.append(words["interval"][basis["basis"]])
    if basis["basis"] == "hazus":
        return sentences
    if basis["source"] == "survey" and basis["learnt_from"] == total["scenario"]:
        sentences.append(words["own_survey"])
    elif set(judged["method"].dropna()) - {method := tomllib.loads(basis["model_toml"])["method"]}:
        sentences.append(words["other_method"].format(method=words["methods"].get(method, method)))
    if assumed_m := segments.loc[segments["assumed_inputs"].notna(), "length_m"].sum():
        sentences.append(words["assumed_inputs"].format(km=km(assumed_m)))
    return sentences

"""The factors of `correlations` and `damage_rates`, as a reader meets them."""

import re

from ekijo.words import Words
from transforms.analysis.factors import NAMED_FACTORS, YES_OR_NO_FACTORS

_UNITS = {"m": " m", "cm": " cm", "pct": "%"}
_PL_RANGES = {"very_low": "0", "low": "0–5", "high": "5–15", "very_high": "> 15"}


def class_label(factor: str, name: str, words: Words) -> str:
    """For an axis, whose title has the unit."""
    if factor in YES_OR_NO_FACTORS:
        return str(words["answers"][factor][name])
    return _PL_RANGES[name] if factor == "pl" else name


def class_in_words(factor: str, name: str, words: Words) -> str:
    """For a sentence."""
    label = class_label(factor, name, words)
    if factor in (*YES_OR_NO_FACTORS, *NAMED_FACTORS):
        return label
    phrases = words["year_ranges" if factor == "landfill_year" else "ranges"]
    unit = _UNITS.get(factor.rpartition("_")[2], "")
    if bound := re.fullmatch(r"([<≥>]) (.+)", label):
        return str(phrases[bound[1]].format(bound[2] + unit))
    return str(phrases["within"].format(label.replace("–", words["dash"]) + unit))

"""The correlation diagrams: H1 against H2, and any factor against any measure of damage."""

from typing import Any

import pandas as pd

from ekijo.report.release import Part, Release, columns
from ekijo.report.scales import RANK_COLUMNS
from ekijo.report.wording import number
from ekijo.words import Words
from transforms.analysis.factors import ORDERED_FACTORS, YES_OR_NO_FACTORS
from transforms.analysis.sample import surveyed_sample

MOST_POINTS = 3000
_OUTCOMES = ("max_vertical_cm", "max_horizontal_cm", "damage_count")
_FACTORS = tuple(name for name in ORDERED_FACTORS if name not in YES_OR_NO_FACTORS)


def build(release: Release, words: Words) -> Part | None:
    borings = [_drawn(_with_known_layers(judged)).index.tolist() for judged in release.judgements]
    samples = [_surveyed(overlay) for overlay in release.overlays]
    factors = [name for name in _FACTORS if any(sample[name].count() for sample in samples)]
    colourings = {name: words["segments_by"].format(name=words["columns"][name]) for name in RANK_COLUMNS}
    colourings = (colourings if "h1_m" in factors else {}) | ({"pl": words["borings_by_pl"]} if any(borings) else {})
    if not colourings and not factors:
        return None
    surveyed = [int(overlay["surveyed"].sum()) for overlay in release.overlays]
    crowded = max([*surveyed, *(judged["h1_m"].count() for judged in release.judgements)])
    data: dict[str, Any] = {
        "borings": borings,
        "surveyed": surveyed,
        "segments": [columns(sample, (*factors, *_OUTCOMES, *RANK_COLUMNS)) for sample in samples],
    }
    view = {
        "colourings": colourings,
        "factors": {name: words["columns"][name] for name in factors},
        "outcomes": {name: words["columns"][name] for name in _OUTCOMES},
        "sampled": words["sampled"].format(count=number(MOST_POINTS)) if crowded > MOST_POINTS else "",
    }
    return Part(view, data, shows_damage=bool(factors))


def _with_known_layers(judged: pd.DataFrame) -> pd.DataFrame:
    rows = judged.dropna(subset=["h1_m", "h2_m"])
    return rows[~rows[["h1_is_lower_bound", "pl_is_lower_bound"]].astype("boolean").any(axis=1)]


def _surveyed(overlay: pd.DataFrame) -> pd.DataFrame:
    """As the correlations see them: no displacement is 0, and one that nobody measured is unknown."""
    return surveyed_sample(_drawn(overlay[overlay["surveyed"]]).astype({"crack": "boolean"}), stretch_m=1)


def _drawn(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sample(MOST_POINTS, random_state=0) if len(rows) > MOST_POINTS else rows

"""The correlation diagrams: H1 against H2, and any factor against any measure of damage."""

from typing import Any

import numpy as np
import pandas as pd

from ekijo.report.release import Part, Release, columns
from ekijo.report.scales import RANK_COLUMNS
from ekijo.report.wording import number
from ekijo.words import Words
from transforms.analysis.factors import ORDERED_FACTORS, YES_OR_NO_FACTORS
from transforms.analysis.sample import surveyed_sample
from transforms.liquefaction.ishihara import CHART_H1_M, CHART_H2_M, GREATEST_PGA_GAL, LEAST_PGA_GAL, boundary_h1_m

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
        "boundary_h2_m": CHART_H2_M,
        "boundaries": [_boundaries(judged, words) for judged in release.judgements],
        "segments": [columns(sample, (*factors, *_OUTCOMES, *RANK_COLUMNS)) for sample in samples],
    }
    view = {
        "colourings": colourings,
        "factors": {name: words["columns"][name] for name in factors},
        "outcomes": {name: words["columns"][name] for name in _OUTCOMES},
        "sampled": words["sampled"].format(count=number(MOST_POINTS)) if crowded > MOST_POINTS else "",
    }
    return Part(view, data, shows_damage=bool(factors))


def _boundaries(judged: pd.DataFrame, words: Words) -> dict[str, Any]:
    """The curves of Ishihara's chart. If all borings have one PGA that it covers, the scenario has its own."""
    last_gal, pgas = max(CHART_H1_M), judged["pga_gal"].dropna().astype(float)
    labels: dict[float, str] = {pga: f"{pga}" for pga in CHART_H1_M} | {last_gal: f"{last_gal}–{GREATEST_PGA_GAL}"}
    on_chart, own_gal = pgas.between(LEAST_PGA_GAL, GREATEST_PGA_GAL), None
    if on_chart.all() and pgas.nunique() == 1:
        own_gal = min(pgas.iloc[0], last_gal)
        labels.setdefault(own_gal, number(own_gal))
    curves = [
        {"label": label, "is_own": bool(pga == own_gal), "h1_m": boundary_h1_m(np.array(CHART_H2_M), pga).tolist()}
        for pga, label in labels.items()
    ]
    shaking = "–".join(dict.fromkeys(number(pga) for pga in (pgas.min(), pgas.max()))) if len(pgas) else ""
    note = words["own_boundary" if own_gal else "several_boundaries" if on_chart.any() else "no_boundary"]
    return {"curves": curves, "note": note.format(pga=shaking) if shaking else ""}


def _with_known_layers(judged: pd.DataFrame) -> pd.DataFrame:
    rows = judged.dropna(subset=["h1_m", "h2_m"])
    return rows[~rows[["h1_is_lower_bound", "pl_is_lower_bound"]].astype("boolean").any(axis=1)]


def _surveyed(overlay: pd.DataFrame) -> pd.DataFrame:
    """As the correlations see them: no displacement is 0, and one that nobody measured is unknown."""
    return surveyed_sample(_drawn(overlay[overlay["surveyed"]]).astype({"crack": "boolean"}), stretch_m=1)


def _drawn(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sample(MOST_POINTS, random_state=0) if len(rows) > MOST_POINTS else rows

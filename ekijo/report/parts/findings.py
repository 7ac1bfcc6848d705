"""The findings: a few figures, and sentences that the tables bear out."""

from typing import Any, NamedTuple

import pandas as pd

from ekijo.report.coverage import opening_lines, shortfall
from ekijo.report.damage_findings import count_or_more, damage_sentences, damage_tiles
from ekijo.report.factors import class_in_words
from ekijo.report.release import Part, Release
from ekijo.report.wording import km, number, percent, pga_range
from ekijo.words import Words
from transforms.analysis.correlations import MIN_SEGMENTS

MOST_RELATIONS = 3
WEAK_BELOW = 0.2
_Row = dict[str, Any]


class Statement(NamedTuple):
    text: str
    lead: str = ""
    evidence: str = ""


def build(release: Release, words: Words) -> Part:
    blocks = []
    for scenario, coverage, overlay, judged in zip(
        release.scenarios, release.coverages, release.overlays, release.judgements, strict=True
    ):
        blocks.append(
            {
                "opening": opening_lines(coverage, release.is_first_version, words),
                "shortfall": shortfall(coverage, words),
                "basis": _basis(scenario, judged, words),
                "tiles": damage_tiles(overlay, coverage, words) + _ground_tiles(overlay, judged, words),
                "damage": damage_sentences(overlay, coverage, words),
                "relations": _relations(release, scenario, words) if overlay["damage_count"].sum() else [],
                "ground": _ground(overlay, judged, words),
                "caution": _interpolation(release, scenario, judged, words) + _cautions(release, judged, words),
            }
        )
    return Part(view={"blocks": blocks})


def _km(segments: pd.DataFrame) -> str:
    return km(segments["length_m"].sum())


def _ground_tiles(overlay: pd.DataFrame, judged: pd.DataFrame, words: Words) -> list[tuple[str, str]]:
    labels = words["tiles"]
    tiles = [(number(len(judged)), labels["borings"].format(judged=number(judged["pl"].count())))] * bool(len(judged))
    if len(known := overlay.dropna(subset="pl")):
        tiles.append((f"{_km(known[known['pl'] > 15])} km", labels["liable_roads"].format(known=_km(known))))
    elif len(overlay):
        tiles.append((labels["unknown"], labels["unknown_ground"]))
    elif judged["pl"].count():
        tiles.append(
            (count_or_more((judged["pl"] > 15).sum(), _may_be_graver(judged) > 0, words), labels["liable_borings"])
        )
    return tiles


def _may_be_graver(judged: pd.DataFrame) -> int:
    return int((judged["pl_is_lower_bound"].fillna(False).astype(bool) & (judged["pl"] <= 15)).sum())


def _basis(scenario: str, judged: pd.DataFrame, words: Words) -> str:
    shaken = judged.dropna(subset=["method", "pga_gal"])
    if shaken.empty:
        return ""
    methods = words["comma"].join(words["methods"].get(name, name) for name in sorted(shaken["method"].unique()))
    basis = words["basis"].format(scenario=scenario, methods=methods, pga=pga_range(shaken, words))
    return str(basis + "".join(stated_conditions(judged, words)))


def stated_conditions(judged: pd.DataFrame, words: Words) -> list[str]:
    """What the engineer chose, lest it pass for what the logs say."""
    known = judged.reindex(
        columns=["design_motion", "water_table_change_m", "n_factor", "skip_ages", "overridden_tests"]
    )
    is_own = known[["water_table_change_m", "n_factor", "skip_ages"]].notna().any(axis=1)
    is_own |= known["overridden_tests"].fillna(0).gt(0) | judged["water_table_source"].eq("setting")
    motions = words["comma"].join(sorted(known["design_motion"].dropna().unique()))
    return [
        *[words["design_motion"].format(motions=motions)] * bool(motions),
        *[words["own_values"].format(count=number(is_own.sum()))] * bool(is_own.any()),
    ]


def _relations(release: Release, scenario: str, words: Words) -> list[Statement]:
    if not release.has_rows("correlations"):
        return []
    tested = release.rows(
        """SELECT * FROM correlations WHERE scenario = ? AND district IS NULL AND outcome = 'damage_count'
        AND ci_low IS NOT NULL ORDER BY abs(spearman) DESC, factor""",
        scenario,
    )
    if not tested:
        return [Statement(words["too_little"])]
    rates = release.rows(
        """SELECT * FROM damage_rates WHERE scenario = ? AND outcome = 'damage_count' AND segments >= ?
        ORDER BY class_order""",
        scenario,
        MIN_SEGMENTS,
    )
    return relation_statements(tested, rates, words)


def relation_statements(tested: list[_Row], rates: list[_Row], words: Words) -> list[Statement]:
    """`tested` is strongest first. A factor is said to go with damage only where its interval excludes zero."""
    tested = [row for row in tested if row["factor"] != "h1_with_pavement_m"]  # it would only repeat H1
    clear = [row for row in tested if row["ci_low"] > 0 or row["ci_high"] < 0]
    leading, sentences = [], []
    for row in clear[:MOST_RELATIONS]:
        figures = {name: number(row[name], 2) for name in ("spearman", "ci_low", "ci_high")} | {"n": number(row["n"])}
        phrase = words["goes_with" if abs(row["spearman"]) >= WEAK_BELOW else "goes_weakly_with"]
        contrast = _contrast(row, [rate for rate in rates if rate["factor"] == row["factor"]], words)
        leading.append(
            Statement(contrast, phrase.format(where=_where(row, words)), words["evidence"].format(**figures))
        )
    if rest := clear[MOST_RELATIONS:]:
        sentences.append(
            words["also"].format(
                where=words["semicolon"].join(_where(row, words) for row in rest),
                n=number(min(row["n"] for row in rest)),
            )
        )
    if unclear := [
        words["counted"].format(name=words["names"][row["factor"]], n=number(row["n"]))
        for row in tested
        if row not in clear
    ]:
        sentences.append(words["unclear"].format(names=words["comma"].join(unclear)))
    sentences += [words["no_cause"]] * bool(clear)
    return leading + [Statement(words["space"].join(sentences))] * bool(sentences)


def _where(row: _Row, words: Words) -> str:
    return str(words["more" if row["spearman"] > 0 else "less"][row["factor"]])


def _contrast(row: _Row, rates: list[_Row], words: Words) -> str:
    """The two end classes, unless they would seem to gainsay the trend."""
    if len(rates) < 2:
        return ""
    worse, better = (rates[-1], rates[0]) if row["spearman"] > 0 else (rates[0], rates[-1])
    shares = [percent(rate["damaged"], rate["segments"]) for rate in (worse, better)]
    if worse["rate"] <= better["rate"] or shares[0] == shares[1]:
        return ""
    subject = words["subjects"][row["factor"]]
    classes = [subject.format(class_in_words(row["factor"], rate["class"], words)) for rate in (worse, better)]
    return str(words["contrast"].format(shares=shares, classes=classes))


def _ground(overlay: pd.DataFrame, judged: pd.DataFrame, words: Words) -> list[str]:
    pl = judged["pl"].dropna()
    if pl.empty:
        return [words["none_judged" if len(judged) else "no_borings"]]
    counts = {"judged": len(pl), "very_high": (pl > 15).sum(), "high": pl.between(5, 15, "right").sum()}
    counts |= {
        "all": len(judged),
        "bounds": judged["pl_is_lower_bound"].fillna(False).sum(),
        "graver": _may_be_graver(judged),
        "assumed": (judged["pl_assumed_share"] > 0.5).sum(),
    }
    said = ["borings"] + ["lower_bounds"] * bool(counts["bounds"]) + ["mostly_assumed"] * bool(counts["assumed"])
    sentences = [words[name].format(**{key: number(count) for key, count in counts.items()}) for name in said]
    if len(known := overlay.dropna(subset="pl")):
        very_high, high = known[known["pl"] > 15], known[known["pl"].between(5, 15, "right")]
        sentences.append(words["roads"].format(known=_km(known), very_high=_km(very_high), high=_km(high)))
    return sentences + _unknown_ground(overlay, words)


def _unknown_ground(overlay: pd.DataFrame, words: Words) -> list[str]:
    unshaken = overlay["skip_reason"].isin(["no_shaking"])
    causes = {"beyond_reach": overlay[overlay["pl"].isna() & ~unshaken], "unshaken": overlay[unshaken]}
    return [
        words[cause].format(km=_km(rows), share=percent(rows["length_m"].sum(), overlay["length_m"].sum()))
        for cause, rows in causes.items()
        if len(rows)
    ]


def _interpolation(release: Release, scenario: str, judged: pd.DataFrame, words: Words) -> list[str]:
    """The error is the root mean square over the borings of all areas."""
    fit = release.rows(
        """SELECT sqrt(sum(borings * cv_rmse ** 2) / sum(borings)) AS error, sum(borings) AS borings FROM surface_fits
        WHERE scenario = ? AND quantity = 'pl' AND cv_rmse IS NOT NULL""",
        scenario,
    )[0]
    if fit["error"] is None:
        return []
    said = {
        "interpolated": fit["error"] > 0,
        "bounds_on_roads": judged["pl_is_lower_bound"].fillna(False).any(),
        "thin_crust": not release.is_first_version,
    }
    figures = {"error": number(fit["error"], 1), "borings": number(fit["borings"])}
    return [words[name].format(**figures) for name, applies in said.items() if applies]


def _cautions(release: Release, judged: pd.DataFrame, words: Words) -> list[str]:
    rejected = release.rows(
        """SELECT coalesce(sum(records_rejected), 0) AS records, count(*) FILTER (status = 'rejected') AS files
        FROM source_files"""
    )[0]
    counts = {
        "default_water": (judged["water_table_source"] == "default").sum(),
        "not_judged": judged["pl"].isna().sum(),
        "rejected_records": rejected["records"],
        "rejected_files": rejected["files"],
    }
    return [words[name].format(count=number(count), all=number(len(judged))) for name, count in counts.items() if count]

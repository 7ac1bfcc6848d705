"""The correlations and the damage rates, with their intervals."""

from typing import Any

import pandas as pd

from ekijo.report.factors import class_label
from ekijo.report.release import Part, Release
from ekijo.report.wording import number, percent
from ekijo.words import Words
from transforms.analysis.factors import FACTORS
from transforms.analysis.sample import OUTCOMES

MOST_CLASSES = 8


def build(release: Release, words: Words) -> Part | None:
    # With no record on any segment, every chart would be a row of zeros.
    if not release.has_rows("damage_rates") or not any(map(_has_records, release.overlays)):
        return None
    correlations = [
        release.rows(
            """SELECT district, factor, outcome, n, spearman, ci_low, ci_high FROM correlations
            WHERE scenario = ? AND spearman IS NOT NULL ORDER BY abs(spearman) DESC, factor""",
            scenario,
        )
        for scenario in release.scenarios
    ]
    districts = [None, *sorted({row["district"] for rows in correlations for row in rows} - {None})]
    return Part(
        view={
            "outcomes": {name: words["columns"][name] for name in OUTCOMES},
            "districts": {place: name or words["whole_study"] for place, name in enumerate(districts)},
            "has_correlations": any(correlations),
            "pipes": [_pipe_sentence(release, scenario, words) for scenario in release.scenarios],
            "grounds": [words["ground_basis"].format(**coverage.lengths()) for coverage in release.coverages],
        },
        data={
            "correlations": correlations,
            "districts": districts,
            "has_records": list(map(_has_records, release.overlays)),
            "rates": [_rates(release, scenario, words) for scenario in release.scenarios],
        },
        shows_damage=True,
    )


def _has_records(overlay: pd.DataFrame) -> bool:
    return bool(overlay["damage_count"].sum() or overlay["restriction"].count())


def _rates(release: Release, scenario: str, words: Words) -> list[dict[str, Any]]:
    """Of a factor with many names, such as base materials, the commonest."""
    rows = release.rows(
        """SELECT factor, class, outcome, segments, damaged, rate, ci_low, ci_high FROM damage_rates
        WHERE scenario = ? AND rate IS NOT NULL
        QUALIFY row_number() OVER (PARTITION BY factor, outcome ORDER BY segments DESC, class_order) <= ?
        ORDER BY class_order, outcome""",
        scenario,
        MOST_CLASSES,
    )
    rows.sort(key=lambda row: FACTORS.index(row["factor"]))
    return [
        row
        | {"class": class_label(row["factor"], row["class"], words), "share": percent(row["damaged"], row["segments"])}
        for row in rows
    ]


def _pipe_sentence(release: Release, scenario: str, words: Words) -> str:
    rows = release.rows(
        """SELECT outcome, segments, damaged FROM damage_rates
        WHERE scenario = ? AND factor = 'has_pipe' AND class = 'true' AND segments > 0""",
        scenario,
    )
    found = {row["outcome"]: row for row in rows}
    if "pipe_damage_count" not in found:
        return ""
    anywhere, over = found["damage_count"], found["pipe_damage_count"]
    figures = {"segments": anywhere["segments"], "anywhere": anywhere["damaged"], "over": over["damaged"]}
    return str(words["pipes"].format(**{name: number(count) for name, count in figures.items()}))

"""The answer that the report opens with: which routes, how many kilometres, and how sure.

It is the forecast's where any road has one, and else that of the survey and the ground.
"""

from typing import Any

import pandas as pd

from ekijo.report.coverage import Coverage, shortfall, survey_extent
from ekijo.report.forecast import Forecast
from ekijo.report.forecast_findings import (
    basis_sentences,
    caution_sentences,
    doubt_sentences,
    expected_sentences,
    unassessed_sentences,
)
from ekijo.report.release import Part, Release, records
from ekijo.report.scales import GROUND_COLOURS
from ekijo.report.wording import km, number, pga_range
from ekijo.words import Words

MOST_ROUTES, MOST_NAMED = 10, 3


def build(release: Release, words: Words) -> Part | None:
    if release.segments.empty:
        return None
    blocks, forecast = [], release.forecast
    for position, (overlay, coverage) in enumerate(zip(release.overlays, release.coverages, strict=True)):
        routes, judged = _route_lengths(overlay), release.judgements[position]
        if forecast and forecast.totals[position]["assessed_m"]:
            block = _from_forecast(forecast, position, routes, judged, words)
        else:
            block = _from_survey_and_ground(routes, coverage, release.is_first_version, words)
            unassessed = unassessed_sentences(forecast.segments[position], words) if forecast else []
            block["statements"]["basis"] = [words["nothing_assessed" if forecast else "no_forecast"], *unassessed]
        block["statements"]["sureness"] += _doubts_of_borings(judged, words)
        listed = block.pop("routes")
        blocks.append(
            block
            | {
                "scenario": release.scenarios[position],
                "pga": pga_range(judged, words),
                "rows": records(listed.head(MOST_ROUTES).reset_index().set_index("first_segment")),
                "route_count": len(routes),
                "has_survey": coverage.surveyed_m > 0,
                "has_ground": coverage.ground_known_m > 0,
            }
        )
    return Part(view={"blocks": blocks, "damaged_colour": GROUND_COLOURS[3], "rest_colour": GROUND_COLOURS[0]})


def _doubts_of_borings(judged: pd.DataFrame, words: Words) -> list[str]:
    used = judged.dropna(subset="pl")
    counts = {
        "assumed_water": (used["water_table_source"] == "default").sum(),
        "lower_bounds": used["pl_is_lower_bound"].fillna(False).sum(),
    }
    return [words[name].format(count=number(count), all=number(len(used))) for name, count in counts.items() if count]


def _route_lengths(overlay: pd.DataFrame) -> pd.DataFrame:
    rank, pl = overlay["traffic_rank"].astype(object), overlay["pl"]
    parts = {
        "road_m": True,
        "surveyed_m": overlay["surveyed"],
        "recorded_m": overlay["surveyed"] & (rank != "none"),  # a restriction of unknown kind has no rank
        "closed_m": rank == "large",
        "ground_m": pl.notna(),
        "very_high_m": pl > 15,
        "high_m": pl.between(5, 15, "right"),
    }
    lengths = pd.DataFrame({name: overlay["length_m"] * counts for name, counts in parts.items()})
    first = overlay.index.to_series().groupby(overlay["route"]).min()
    return lengths.groupby(overlay["route"]).sum().assign(first_segment=first)


def _greatest_first(routes: pd.DataFrame, *lengths: str) -> pd.DataFrame:
    return routes.sort_values(list(lengths), ascending=False, kind="stable")


def _naming(phrase: str, lengths_m: pd.Series, words: Words, least_m: float = 0) -> list[str]:
    """The sentence that names the routes with the most, unless none has over `least_m`."""
    having = lengths_m[lengths_m > least_m]
    named = [words["route_km"].format(route=route, km=km(m)) for route, m in having.nlargest(MOST_NAMED).items()]
    return [words[phrase].format(routes=words["comma"].join(named), count=number(len(having)))] * bool(named)


def _from_forecast(
    forecast: Forecast, position: int, routes: pd.DataFrame, judged: pd.DataFrame, words: Words
) -> dict[str, Any]:
    routes = routes.join(forecast.routes[position].set_index("route"), how="inner")
    lead, large = expected_sentences(forecast.totals[position], words)
    unassessed = unassessed_sentences(forecast.segments[position], words)
    return {
        "is_forecast": True,
        "lead": lead,
        "cautions": caution_sentences(forecast.totals[position], words),
        # Under 50 m is "<0.1 km", which is no ground for singling out a route.
        "following": [large, *_naming("most_expected", routes["expected_damaged_m"], words, least_m=50)],
        "unknown": unassessed + _naming("unassessed_routes", routes["road_m"][routes["assessed_m"] == 0], words),
        "statements": {
            "basis": basis_sentences(forecast, words),
            "sureness": doubt_sentences(forecast, position, judged, words),
        },
        "routes": _greatest_first(routes, "expected_damaged_m", "road_m"),
        "caption": forecast.caption(words),
    }


def _from_survey_and_ground(
    routes: pd.DataFrame, coverage: Coverage, is_first_version: bool, words: Words
) -> dict[str, Any]:
    total, lengths = routes.sum(), coverage.lengths()
    figures = lengths | {name.removesuffix("_m"): km(total[name]) for name in routes if name.endswith("_m")}
    damage, ground = [], []
    if total["recorded_m"]:
        damage = [words["recorded"].format(**figures), *[words["closed"].format(**figures)] * bool(total["closed_m"])]
        damage += _naming("most_recorded", routes["recorded_m"], words)
    if total["ground_m"]:
        ground = [words["liable"].format(**figures)]
        ground += _naming("most_very_high", routes["very_high_m"], words) or _naming(
            "most_high", routes["high_m"], words
        )
    said = damage + ground + [words["no_record"]] * bool(total["surveyed_m"] and not total["recorded_m"])
    if not (damage or ground):
        said.insert(0, words["no_answer"].format(**figures))
    unknown = {"unsurveyed": coverage.surveyed_m, "no_ground": coverage.ground_known_m}
    sureness = [survey_extent(coverage, is_first_version, words), words["coverage"]["ground"].format(**lengths)]
    sureness += [words["smoothed"]] * bool(total["ground_m"])
    graver = _greatest_first(routes, "recorded_m", "very_high_m", "high_m")
    return {
        "is_forecast": False,
        "lead": said[0],
        "cautions": [],
        "following": said[1:],
        "unknown": [words["coverage"][name].format(**lengths) for name, m in unknown.items() if m < coverage.road_m],
        "statements": {"sureness": [*sureness, *filter(None, [shortfall(coverage, words)])]},
        "routes": graver[graver[["recorded_m", "very_high_m", "high_m"]].any(axis=1)],
    }

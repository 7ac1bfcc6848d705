"""The findings on damage. While any record is left out, a count is only a least count, and 0 is not stated."""

import pandas as pd

from ekijo.report.coverage import Coverage
from ekijo.report.wording import km, number, percent
from ekijo.words import Words

_SAID_IF_ANY = ("closed", "closed_only", "traffic_unknown", "displaced", "vertical_unknown")


def count_or_more(count: int, may_be_more: bool, words: Words) -> str:
    """For a tile."""
    if not may_be_more:
        return number(count)
    return str(words["at_least_value"].format(value=number(count)) if count else words["tiles"]["unknown"])


def _counts(overlay: pd.DataFrame) -> dict[str, int]:
    surveyed = overlay[overlay["surveyed"]]
    return {
        "surveyed": len(surveyed),
        "unsurveyed": len(overlay) - len(surveyed),
        "assumed": surveyed["surveyed_source"].isin(("reach", "first_version")).sum(),
        "damaged": (surveyed["damage_count"] > 0).sum(),
        "closed": (surveyed["traffic_rank"] == "large").sum(),
        "closed_only": ((surveyed["traffic_rank"] == "large") & (surveyed["damage_count"] == 0)).sum(),
        "displaced": (surveyed["vertical_rank"] == "large").sum(),
        "traffic_unknown": surveyed["traffic_rank"].isna().sum(),
        "vertical_unknown": surveyed["vertical_rank"].isna().sum(),
    }


def _tells_of_traffic(overlay: pd.DataFrame) -> bool:
    return bool(overlay[["restriction", "damage_action"]].notna().any(axis=None))


def damage_tiles(overlay: pd.DataFrame, coverage: Coverage, words: Words) -> list[tuple[str, str]]:
    if overlay.empty:
        return []
    counts, labels, partial = _counts(overlay), words["tiles"], bool(coverage.left_out)
    tiles = [(f"{km(coverage.road_m)} km", labels["roads"].format(segments=number(len(overlay))))]
    if not counts["surveyed"]:
        return [*tiles, (labels["unknown"], labels["unknown_damage"])]
    open_traffic = partial or counts["traffic_unknown"] > 0 or not _tells_of_traffic(overlay)
    return tiles + [
        (count_or_more(counts[name], may_be_more, words), labels[name].format(surveyed=number(counts["surveyed"])))
        for name, may_be_more in (("damaged", partial or counts["assumed"] > 0), ("closed", open_traffic))
    ]


def damage_sentences(overlay: pd.DataFrame, coverage: Coverage, words: Words) -> list[str]:
    counts, partial = _counts(overlay), bool(coverage.left_out)
    if overlay.empty:
        return [words["no_roads"]]
    if not counts["surveyed"]:
        return [words["nothing_placed" if partial else "no_survey"], *_wrong_roads(coverage, words)]
    if counts["damaged"]:
        # A share of road that nobody may have looked at would read as a low rate of damage.
        said = ["damaged_no_share" if counts["assumed"] else "damaged_at_least" if partial else "damaged"]
    else:
        said = ["nothing_placed" if partial else "only_assumed" if counts["assumed"] else "undamaged"]
    said += [name for name in ("assumed", "unsurveyed") if counts[name] and counts["damaged"]]
    said += [name for name in _SAID_IF_ANY if counts[name]]
    said += ["traffic_untold"] * bool(counts["damaged"] and not _tells_of_traffic(overlay))
    figures = {name: number(count) for name, count in counts.items()}
    figures["share"] = percent(counts["damaged"], counts["surveyed"])
    return [words[name].format(**figures) for name in said] + _wrong_roads(coverage, words)


def _wrong_roads(coverage: Coverage, words: Words) -> list[str]:
    nothing_matched = not coverage.damage_matched + coverage.restrictions_matched
    return [words["wrong_roads"]] * (nothing_matched and "unmatched" in coverage.left_out)

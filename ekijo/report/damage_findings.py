"""The findings on damage. While any record is left out, a count is only a least count, and 0 is not stated."""

import pandas as pd

from ekijo.report.coverage import Coverage
from ekijo.report.wording import Words, km, number, percent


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
        return [words["nothing_placed" if partial else "no_survey"]]
    if counts["damaged"]:
        said = ["damaged_at_least" if partial else "damaged"]
    else:
        said = ["nothing_placed" if partial else "only_assumed" if counts["assumed"] else "undamaged"]
    said += [name for name in ("assumed", "unsurveyed") if counts[name] and counts["damaged"]]
    said += [name for name in ("closed", "traffic_unknown", "displaced", "vertical_unknown") if counts[name]]
    said += ["traffic_untold"] * bool(counts["damaged"] and not _tells_of_traffic(overlay))
    figures = {name: number(count) for name, count in counts.items()}
    return [words[name].format(share=percent(counts["damaged"], counts["surveyed"]), **figures) for name in said]

"""The places that most need attention: by their damage, and by their ground."""

import pandas as pd

from ekijo.report.coverage import Coverage
from ekijo.report.map_records import map_records
from ekijo.report.release import Part, Release, records
from ekijo.report.scales import RANKS, grades
from ekijo.report.shared_data import assumed_shares
from ekijo.report.wording import number
from ekijo.words import Words

MOST_ROWS = 10
HIGH_PL = 5


def build(release: Release, words: Words) -> Part | None:
    blocks, found = [], map_records(release)
    for coverage, overlay, judged in zip(release.coverages, release.overlays, release.judgements, strict=True):
        damaged = most_damaged(overlay)
        # A route's neighbouring segments would fill the list with one spot.
        liable = _most_liable(overlay).drop_duplicates("route").head(MOST_ROWS // 2 if len(damaged) else MOST_ROWS)
        borings = _most_liable(judged.assign(pl_assumed_share=assumed_shares(judged)))
        unmatched = found[~found["matched"] & (coverage.event is None or found["event"] == coverage.event)]
        gravest = unmatched.assign(size=unmatched["displacement_cm"].abs(), placed=unmatched["lon"].notna())
        blocks.append(
            {
                "damaged": records(damaged.head(MOST_ROWS)),
                "damaged_count": len(damaged),
                "liable": records(liable),
                "borings": records(borings.head(MOST_ROWS if liable.empty else 0)),
                "unmatched": records(_gravest_first(gravest, ["severity", "size"]).head(MOST_ROWS // 2)),
                "unmatched_count": len(unmatched),
                "ground_basis": _ground_basis(coverage, judged, words),
                "judged": {"judged": number(judged["pl"].count()), "all": number(len(judged))},
            }
        )
    if not any(block[name] for block in blocks for name in ("damaged", "liable", "borings", "unmatched")):
        return None
    view = {"blocks": blocks, "ranks": RANKS, "has_districts": release.segments["district"].notna().any()}
    return Part(view, shows_damage=any(block["damaged"] or block["unmatched"] for block in blocks))


def _ground_basis(coverage: Coverage, judged: pd.DataFrame, words: Words) -> str:
    sentences = (
        [words["ground_basis"].format(**coverage.lengths())] if coverage.ground_known_m < coverage.road_m else []
    )
    if assumed := (judged["water_table_source"] == "default").sum():
        sentences.append(words["default_water"].format(count=number(assumed), all=number(len(judged))))
    return str(words["space"].join(sentences))


def most_damaged(overlay: pd.DataFrame) -> pd.DataFrame:
    """By traffic rank, vertical displacement, severity, and the number of records."""
    ranked = overlay.assign(grade=grades(overlay["traffic_rank"]))
    # A restriction of unknown kind may be a closure: it comes before a small rank.
    ranked["grade"] = ranked["grade"].astype(float).mask(ranked["surveyed"] & ranked["traffic_rank"].isna(), 1.5)
    return _gravest_first(ranked[ranked["grade"] > 0], ["grade", "max_vertical_cm", "max_severity", "damage_count"])


def _gravest_first(rows: pd.DataFrame, greatest: list[str]) -> pd.DataFrame:
    return rows.sort_values(greatest, ascending=False, kind="stable")


def _most_liable(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["pl"] > HIGH_PL].sort_values("pl", ascending=False, kind="stable")

"""The places that most need attention: by their damage, and by their ground."""

import pandas as pd

from ekijo.report.release import Part, Release, records
from ekijo.report.scales import RANKS, grades
from ekijo.report.wording import Words

MOST_ROWS = 10
HIGH_PL = 5


def build(release: Release, words: Words) -> Part | None:
    blocks = []
    for overlay, judged in zip(release.overlays, release.judgements, strict=True):
        damaged = most_damaged(overlay)
        # A route's neighbouring segments would fill the list with one spot.
        liable = _most_liable(overlay).drop_duplicates("route").head(MOST_ROWS // 2 if len(damaged) else MOST_ROWS)
        borings = _most_liable(judged).head(MOST_ROWS if liable.empty else 0)
        blocks.append({"damaged": records(damaged), "liable": records(liable), "borings": records(borings)})
    if not any(rows for block in blocks for rows in block.values()):
        return None
    return Part(view={"blocks": blocks, "ranks": RANKS, "has_districts": release.segments["district"].notna().any()})


def most_damaged(overlay: pd.DataFrame) -> pd.DataFrame:
    """By traffic rank, then vertical displacement, then the number of records."""
    ranked = overlay.assign(grade=grades(overlay["traffic_rank"]))
    order = ["grade", "max_vertical_cm", "damage_count"]
    return ranked[ranked["grade"] > 0].sort_values(order, ascending=False, kind="stable").head(MOST_ROWS)


def _most_liable(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["pl"] > HIGH_PL].sort_values("pl", ascending=False, kind="stable")

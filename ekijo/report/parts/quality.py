"""Data quality: what was rejected, what was assumed, and how good the surfaces are."""

from typing import Any

from ekijo.report.release import Part, Release
from ekijo.report.wording import Words

MOST_EXAMPLES = 3
MOST_AREAS = 8
QUANTITIES = ("pl", "h1_m", "h2_m", "water_table_m")


def build(release: Release, words: Words) -> Part:
    sources = release.rows(
        """SELECT source, count(*) AS files, count(*) FILTER (status = 'rejected') AS files_rejected,
            sum(records_read) AS read, sum(records_kept) AS kept, sum(records_rejected) AS rejected
        FROM source_files WHERE status IN ('read', 'rejected') GROUP BY source ORDER BY source"""
    )
    findings = release.rows(
        """SELECT severity, code, count(*) AS count,
            min_by(struct_pack(path, place, value, message), (path, place, value, message), ?) AS first
        FROM quality_issues GROUP BY severity, code ORDER BY count DESC, code""",
        MOST_EXAMPLES,
    )
    blocks = [_scenario(release, scenario) for scenario in release.scenarios]
    return Part(view={"sources": sources, "findings": findings, "blocks": blocks, "quantities": QUANTITIES})


def _scenario(release: Release, scenario: str) -> dict[str, Any]:
    areas: dict[int, dict[str, Any]] = {}
    for row in release.rows("SELECT * FROM surface_fits WHERE scenario = ? ORDER BY area", scenario):
        areas.setdefault(row["area"], {})[row["quantity"]] = row
    fines = release.rows(
        """SELECT count(*) AS tests, count(*) FILTER (property_source <> 'measured') AS assumed
        FROM liquefaction_depths WHERE scenario = ? AND fl IS NOT NULL""",
        scenario,
    )[0]
    return {"areas": list(areas.items())[:MOST_AREAS], "more_areas": max(len(areas) - MOST_AREAS, 0), "fines": fines}

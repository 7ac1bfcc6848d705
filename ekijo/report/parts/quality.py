"""Data quality: what was rejected, what was assumed, and how good the surfaces are."""

from typing import Any

from ekijo.report.release import Part, Release
from ekijo.words import Words
from transforms.messages.catalogue import entry, has_entry

MOST_EXAMPLES = 3
MOST_AREAS = 8
QUANTITIES = ("pl", "h1_m", "h2_m", "water_table_m")


def build(release: Release, words: Words) -> Part:
    sources = release.rows(
        """SELECT source, count(*) AS files, count(*) FILTER (status = 'rejected') AS files_rejected,
            sum(records_read) AS read, sum(records_kept) AS kept, sum(records_rejected) AS rejected
        FROM source_files WHERE status IN ('read', 'rejected') GROUP BY source ORDER BY source"""
    )
    findings = [found | {"title": _title(found["code"], release.lang)} for found in _findings(release)]
    blocks = [_scenario(release, scenario) for scenario in release.scenarios]
    return Part(view={"sources": sources, "findings": findings, "blocks": blocks, "quantities": QUANTITIES})


def _findings(release: Release) -> list[dict[str, Any]]:
    """Each code with its first cases. Their `message` is None where an older release has none in this language."""
    column = "message_ja" if release.lang == "ja" else "message"
    message = column if release.has_column("quality_issues", column) else "NULL::VARCHAR"
    return release.rows(
        f"""SELECT severity, code, count(*) AS count,
            min_by(struct_pack(path, place, value, message := {message}), (path, place, value, message), ?) AS first
        FROM quality_issues GROUP BY severity, code ORDER BY count DESC, code""",
        MOST_EXAMPLES,
    )


def _title(code: str, lang: str) -> str:
    """An older release may have a code that the catalogue lacks."""
    return entry(code).title.get(lang, code) if has_entry(code) else code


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

"""What a run says when it has ended: read, rejected, published, where."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from flows.operate.report_refresh import report_file, shows_release
from flows.plan import ReleaseSpan, RunResult
from warehouse.release.history import load_history
from warehouse.release.manifests import Release, load_release
from warehouse.store.study import Study

SHOWN = 5
HEADLINE_TABLES = ("borings", "road_segments", "damage_points")


def describe_run(study: Study, result: RunResult, shown: int = SHOWN) -> str:
    last_id = result.releases[-1].release_id
    release = load_release(study, last_id) if last_id else None
    lines = [describe_span(span) for span in result.releases]
    if release is not None:
        lines += describe_release(release, shown)
    if result.current_release_id and load_history(study).rolled_back_to:
        lines.append(
            f"A rollback holds release {result.current_release_id} current; `ekijo rollback STUDY --lift` ends it."
        )
    elif result.current_release_id and result.current_release_id != last_id:
        lines.append(
            f"The current release is still {result.current_release_id}; `ekijo sql STUDY --as-of` reads the past."
        )
    elif release is not None:
        rows = release.summary["rows"]
        counts = ", ".join(f"{rows[name]:,} {name}" for name in HEADLINE_TABLES)
        lines += [f"Published {len(rows)} tables ({counts}):", f"  {study.warehouse_file}", f"  {study.tables}"]
        lines += [f"  {report_file(study)}"] * any(
            shows_release(study, release.release_id, lang) for lang in ("en", "ja")
        )
    return "\n".join([*lines, *result.notices, *(describe_coverage(release) if release else ())])


def describe_span(span: ReleaseSpan, building: str = "built") -> str:
    days = f"{span.first_day}" if span.first_day == span.last_day else f"{span.first_day} to {span.last_day}"
    if span.release_id is None:
        return f"{days}: no release, since no file is dated this early (an undated file counts from its capture)"
    return f"{days}: release {span.release_id}, {building if span.built else 'already built: nothing new'}"


def describe_release(release: Release, shown: int = SHOWN) -> Iterator[str]:
    summary = release.summary
    if summary["sources"]:
        columns = ("files", "read", "kept", "rejected")
        yield f"  {'source':<14}" + "".join(f"{column:>11}" for column in columns)
        for source in summary["sources"]:
            yield f"  {source['source']:<14}" + "".join(f"{source[column]:>11,}" for column in columns)
    for edition in summary["editions"][-shown:]:
        earlier = "its earlier version" if edition["path"] == edition["replaced_by"] else edition["path"]
        yield (
            f"New edition: {edition['replaced_by']} ({edition['successor_records']:,} rows) "
            f"replaces {earlier} ({edition['records_replaced']:,} rows)"
        )
    if summary["rejected_files"]:
        yield f"Rejected files: {summary['rejected_file_count']:,}"
        yield from map(_finding_line, summary["rejected_files"][:shown])
    if summary["rejected_rows"]:
        yield "Rejected rows:" if len(summary["rejected_rows"]) <= shown else f"Rejected rows, the first {shown}:"
        yield from map(_finding_line, summary["rejected_rows"][:shown])
    if summary["findings"]:
        yield "In quality_issues:"
    for severity in ("rejected", "assumed", "warning"):
        codes = [
            f"{found['code']} {found['count']:,}" for found in summary["findings"] if found["severity"] == severity
        ]
        if codes:
            yield f"  {severity:<9}{', '.join(codes[:shown])}{', ...' if len(codes) > shown else ''}"


def describe_coverage(release: Release) -> Iterator[str]:
    """What the ranks rest on. Scenarios with the same figures share their lines."""
    scenarios: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for row in release.summary.get("coverage", ()):
        scenarios[tuple(_coverage_lines(row))].append(row["scenario"])
    for lines, names in scenarios.items():
        if lines and len(scenarios) > 1:
            yield f"Scenario {', '.join(names)}:"
        yield from ("  " * (len(scenarios) > 1) + line for line in lines)


def _coverage_lines(row: dict[str, Any]) -> Iterator[str]:
    for source, files in (("damage", "damage_files_rejected"), ("restrictions", "restriction_files_rejected")):
        matched, unmatched, rejected = (row[f"{source}_{outcome}"] for outcome in ("matched", "unmatched", "rejected"))
        if matched or unmatched or rejected or row[files]:
            whole = f"; files rejected whole: {row[files]:,}" if row[files] else ""
            yield f"{source.capitalize()}: {matched:,} matched, {unmatched:,} unmatched, {rejected:,} rejected{whole}"
    if row["records_without_event"]:
        yield f"Left out of {row['event']}, since they name no event: {row['records_without_event']:,} records"
    if row["road_m"]:
        road, surveyed, assumed, known = (
            f"{row[name] / 1000:,.1f} km" for name in ("road_m", "surveyed_m", "assumed_surveyed_m", "ground_known_m")
        )
        doubt = f" ({assumed} of that assumed from nearby records)" if row["assumed_surveyed_m"] else ""
        yield f"Roads: of {road}, {surveyed} surveyed{doubt} and {known} with known ground"


def _finding_line(finding: dict[str, Any]) -> str:
    where = ", ".join(str(part) for part in (finding["path"], finding["place"]) if part)
    value = f" ({finding['value']})" if finding.get("value") else ""
    sentence, *recipe = finding["message"].split("\n")
    return "\n    ".join(["  " + " ".join(f"{where}{value}: {sentence}".split()), *recipe])

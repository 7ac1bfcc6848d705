"""What a run says when it has ended: read, rejected, published, where."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from flows.health.wording import describe_health
from flows.operate.report_refresh import report_file, shows_release
from flows.plan import ReleaseSpan, RunResult
from transforms.messages.language import LANGUAGES, language
from transforms.messages.message import Message, say
from transforms.messages.places import place_in
from transforms.messages.stored import stored_text
from warehouse.release.history import load_history
from warehouse.release.manifests import Release, load_release
from warehouse.store.study import Study

SHOWN = 5


def describe_run(study: Study, result: RunResult, shown: int = SHOWN) -> str:
    last_id, current_id = result.releases[-1].release_id, result.current_release_id
    release = load_release(study, last_id) if last_id else None
    lines: list[Message | str] = [describe_span(span) for span in result.releases]
    if release is not None:
        lines += describe_release(release, shown)
    if current_id and load_history(study).rolled_back_to:
        lines.append(say("summary.rollback_holds", release_id=current_id))
    elif current_id and current_id != last_id:
        lines.append(say("summary.still_current", release_id=current_id))
    elif release is not None:
        lines += _published(study, release)
    lines += [*result.notices, *(describe_coverage(release) if release else ())]
    return str(say("lines", lines=[*lines, *describe_health(result.reasons, max(shown, 10))]))


def describe_span(span: ReleaseSpan, dry_run: bool = False) -> str:
    is_one_day = span.first_day == span.last_day
    days = span.first_day if is_one_day else say("span.days", first_day=span.first_day, last_day=span.last_day)
    if span.release_id is None:
        return str(say("span.too_early", days=days))
    if not span.built:
        return str(say("span.there", days=days, release_id=span.release_id))
    return str(say("span.would_be_built" if dry_run else "span.built", days=days, release_id=span.release_id))


def describe_release(release: Release, shown: int = SHOWN) -> Iterator[Message | str]:
    summary = release.summary
    if summary["sources"]:
        yield say("summary.header")
    for source in summary["sources"]:
        counts = (source[column] for column in ("files", "read", "kept", "rejected"))
        yield f"  {source['source']:<14}" + "".join(f"{count:>11,}" for count in counts)
    for edition in summary["editions"][-shown:]:
        later, rows, replaced = edition["replaced_by"], edition["successor_records"], edition["records_replaced"]
        earlier = say("summary.earlier_version") if edition["path"] == later else edition["path"]
        yield say("summary.new_edition", later=later, rows=rows, earlier=earlier, replaced=replaced)
    if summary["rejected_files"]:
        yield say("summary.rejected_files", count=summary["rejected_file_count"])
        yield from map(_finding_line, summary["rejected_files"][:shown])
    if rejected := summary["rejected_rows"]:
        yield say("summary.first_rejected_rows", count=shown) if len(rejected) > shown else say("summary.rejected_rows")
        yield from map(_finding_line, rejected[:shown])
    if summary["findings"]:
        yield say("summary.findings")
    if codes := _codes(summary["findings"], "rejected", shown):
        yield say("summary.rejected", codes=codes)
    if codes := _codes(summary["findings"], "assumed", shown):
        yield say("summary.assumed", codes=codes)
    if codes := _codes(summary["findings"], "warning", shown):
        yield say("summary.warning", codes=codes)


def describe_coverage(release: Release) -> Iterator[str]:
    """What the ranks rest on. Scenarios with the same figures share their lines."""
    scenarios: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for row in release.summary.get("coverage", ()):
        scenarios[tuple(map(str, _coverage_lines(row)))].append(row["scenario"])
    for lines, names in scenarios.items():
        if lines and len(scenarios) > 1:
            yield str(say("summary.scenarios", names=names))
        yield from ("  " * (len(scenarios) > 1) + line for line in lines)


def _published(study: Study, release: Release) -> Iterator[Message | str]:
    rows = release.summary["rows"]
    borings, segments, damage = rows["borings"], rows["road_segments"], rows["damage_points"]
    yield say("summary.published", tables=len(rows), borings=borings, segments=segments, damage=damage)
    yield from (f"  {study.warehouse_file}", f"  {study.tables}")
    if any(shows_release(study, release.release_id, lang) for lang in LANGUAGES):
        yield f"  {report_file(study)}"


def _codes(findings: list[dict[str, Any]], severity: str, shown: int) -> list[str]:
    codes = [f"{found['code']} {found['count']:,}" for found in findings if found["severity"] == severity]
    return codes[:shown] + ["..."] * (len(codes) > shown)


def _coverage_lines(row: dict[str, Any]) -> Iterator[Message]:
    for source, files, name in (
        ("damage", row["damage_files_rejected"], say("summary.damage")),
        ("restrictions", row["restriction_files_rejected"], say("summary.restrictions")),
    ):
        counts = {outcome: row[f"{source}_{outcome}"] for outcome in ("matched", "unmatched", "rejected")}
        if any(counts.values()) or files:
            whole = say("summary.rejected_whole", count=files) if files else ""
            yield say("summary.matching", source=name, whole=whole, **counts)
    if row["records_without_event"]:
        yield say("summary.no_event", event=row["event"], count=row["records_without_event"])
    if row["road_m"]:
        road_km, surveyed_km, assumed_km, known_km = (
            row[name] / 1000 for name in ("road_m", "surveyed_m", "assumed_surveyed_m", "ground_known_m")
        )
        assumed = say("summary.assumed_surveyed", assumed_km=assumed_km) if assumed_km else ""
        yield say("summary.roads", road_km=road_km, surveyed_km=surveyed_km, assumed=assumed, known_km=known_km)


def _finding_line(finding: dict[str, Any]) -> str:
    where = ", ".join(str(part) for part in (finding["path"], place_in(language(), finding["place"] or "")) if part)
    value = f" ({finding['value']})" if finding.get("value") else ""
    sentence, *recipe = stored_text(finding, "message").split("\n")
    return "\n    ".join(["  " + " ".join(f"{where}{value}: {sentence}".split()), *recipe])

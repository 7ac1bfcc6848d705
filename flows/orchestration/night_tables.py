"""What a night found and what it changed, as the rows of table artifacts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from flows.health.reason import Reason
from flows.orchestration.tasks import StepRun
from transforms.messages.catalogue import entry, has_entry
from transforms.messages.language import language
from transforms.messages.message import say
from transforms.messages.places import place_in
from transforms.messages.stored import stored_text
from warehouse.release.manifests import Release
from warehouse.store.study import Study
from warehouse.upkeep.diff import causes, table_changes

Rows = list[dict[str, Any]]

# Comparing row by row must not lengthen the night.
MOST_ROWS_COMPARED = 100_000
_SEVERITIES = ("rejected", "assumed", "warning")


def reason_rows(reasons: Sequence[Reason]) -> Rows:
    return [{"code": one.code, "where": one.path or one.source, "reason": str(one.message)} for one in reasons]


def step_rows(steps: Sequence[StepRun]) -> Rows:
    """In a run of many releases, those of the last come last."""
    return [
        {
            "step": step.name,
            "state": "Cached" if step.reused else "Completed",
            "rows_in": step.rows_in,
            "rows_out": step.rows_out,
            "seconds": round(step.seconds, 1),
        }
        for step in steps
    ]


def finding_rows(before: Release | None, after: Release) -> Rows:
    """The gravest first. Without an earlier release, `count_before` is blank."""
    old, new = (
        {(one["severity"], one["code"]): one["count"] for one in release.summary["findings"]} if release else {}
        for release in (before, after)
    )
    return [
        {
            "severity": severity,
            "code": code,
            "title": entry(code).title[language()] if has_entry(code) else None,
            "count": new.get((severity, code), 0),
            "count_before": old.get((severity, code), 0) if before else None,
        }
        for severity, code in sorted(new | old, key=lambda kind: _SEVERITIES.index(kind[0]))
    ]


def rejection_rows(release: Release) -> Rows:
    return [
        {
            "file": one["path"],
            "place": place_in(language(), one["place"] or ""),
            "value": one.get("value"),
            "reason": stored_text(one, "message"),
        }
        for one in (*release.summary["rejected_files"], *release.summary["rejected_rows"])
    ]


def change_rows(study: Study, before: Release, after: Release) -> Rows:
    old_rows, new_rows = before.summary["rows"], after.summary["rows"]
    sizes = {name: max(old_rows.get(name, 0), new_rows.get(name, 0)) for name in before.tables | after.tables}
    large = {name for name, rows in sizes.items() if rows > MOST_ROWS_COMPARED} - {"data_dictionary"}  # has the keys
    old, new = (
        replace(release, tables={name: sha256 for name, sha256 in release.tables.items() if name not in large})
        for release in (before, after)
    )
    changes: dict[str, Sequence[Any]] = {change.table: change[1:] for change in table_changes(study, old, new)}
    for name in large:
        if before.tables.get(name) != after.tables.get(name):
            changes[name] = (None, None, None, str(say("artifact.not_compared")))
    return [
        {"table": name, "rows_before": old_rows.get(name), "rows": new_rows.get(name)}
        | dict(zip(("added", "removed", "changed", "note"), changes[name], strict=True))
        for name in sorted(changes)
    ]


def cause_rows(study: Study, before: Release, after: Release) -> Rows:
    return [cause._asdict() for cause in causes(study, before, after)]

"""Telling the Prefect server how a night went: its tables, its event and its state."""

import logging
from collections.abc import Sequence
from typing import Any

import duckdb
from prefect.client.schemas.objects import State
from prefect.events import emit_event
from prefect.states import Completed

from flows.health.reason import Health
from flows.orchestration import night_tables
from flows.orchestration.artifacts import MOST_ROWS, clipped, leave_table, name_on_server
from flows.orchestration.tasks import StepRun
from flows.plan import RunResult
from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.release.manifests import Release, load_release
from warehouse.store.study import Study

log = logging.getLogger("ekijo")

REASONS_IN_EVENT = 20


def leave_health(study: Study, health: Health, reasons: night_tables.Rows) -> None:
    """The event is `ekijo.night.ok`, `.degraded` or `.failed`."""
    leave_table(study, "health", say("artifact.health", health=health), reasons)
    name = name_on_server(study)
    sentences = [clipped(reason["reason"]) for reason in reasons[:REASONS_IN_EVENT]]
    emit_event(
        f"ekijo.night.{health}",
        resource={"prefect.resource.id": f"ekijo.study.{name}", "prefect.resource.name": name},
        payload={"health": health, "codes": sorted({reason["code"] for reason in reasons}), "reasons": sentences},
    )


def leave_tables(study: Study, earlier_id: str | None, result: RunResult, steps: Sequence[StepRun]) -> None:
    """Each is left even if empty, so that the latest under its key is never that of an earlier night."""
    leave_table(study, "steps", say("artifact.steps"), night_tables.step_rows(steps[-MOST_ROWS:]))
    try:
        before, after = (load_release(study, one) if one else None for one in (earlier_id, result.current_release_id))
        if after:
            _leave_release_tables(study, before, after)
    except (EkijoError, OSError, duckdb.Error) as error:  # the release is published all the same
        log.warning(say("run.no_tables", fault=type(error).__name__))


def final_state(result: RunResult) -> State[Any]:
    """Completed in type whatever its name, so that a caller gets the result."""
    if not result.reasons:
        return Completed(data=result)
    first, more = clipped(str(result.reasons[0].message)), len(result.reasons) - 1
    message = str(say("run.more_reasons", first=first, count=more)) if more else first
    return Completed(name="Degraded", message=message, data=result)


def _leave_release_tables(study: Study, before: Release | None, after: Release) -> None:
    findings, rejections = night_tables.finding_rows(before, after), night_tables.rejection_rows(after)
    leave_table(study, "findings", say("artifact.findings", release=after.release_id), findings)
    leave_table(study, "rejected", say("artifact.rejected", release=after.release_id), rejections)
    if before is None or before.release_id == after.release_id:
        title = say("artifact.unchanged" if before else "artifact.first", release=after.release_id)
        leave_table(study, "changes", title, [])
        leave_table(study, "causes", title, [])
        return
    ids = {"before": before.release_id, "after": after.release_id}
    leave_table(study, "changes", say("artifact.changes", **ids), night_tables.change_rows(study, before, after))
    leave_table(study, "causes", say("artifact.causes", **ids), night_tables.cause_rows(study, before, after))

"""The state of a study, for a person or a monitor. Nothing is written."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from flows.health.facts import gather_facts
from flows.health.reason import Health, Reason, health_of
from flows.health.registry import find_reasons
from flows.health.runs import missed_night, notes_now, standing_reasons
from flows.health.wording import describe_health
from flows.operate.run_summary import describe_coverage, describe_release
from flows.own_files import skim_own_files
from flows.plan import plan_release
from flows.workers.garbage import seldom_collecting
from transforms.base.errors import UsageError
from transforms.messages.message import Message, say
from transforms.messages.stored import stored_text
from transforms.settings.study import Settings
from warehouse.intake.capture import preview_capture
from warehouse.intake.own_files import OwnFiles
from warehouse.query import current_release
from warehouse.release.history import History, load_history
from warehouse.release.manifests import Release, list_releases
from warehouse.store.last_run import RunNotes
from warehouse.store.lock import current_writer
from warehouse.store.study import Study
from warehouse.upkeep.staleness import stale_days


@dataclass
class Status:
    history: History
    release: Release | None
    writer: str | None
    notes: RunNotes
    reasons: list[Reason] = field(default_factory=list)
    # These three are None where the settings are wrong.
    new_paths: list[str] | None = None
    is_up_to_date: bool | None = None
    stale_days: list[str] | None = None

    @property
    def health(self) -> Health:
        return health_of(self.reasons)

    @property
    def has_a_held_copy(self) -> bool:
        return any(reason.code == "copy_held" for reason in self.reasons)

    @property
    def owes_an_alert(self) -> bool:
        return None in self.notes.alerts.get("told", ())


def study_status(study: Study) -> Status:
    writer, history = current_writer(study), load_history(study)
    notes = notes_now(study, is_running=writer is not None)
    if not writer and (writer := current_writer(study)):  # one has begun just now
        notes = notes_now(study, is_running=True)
    status = Status(history, current_release(study) if history.current else None, writer, notes)
    try:
        settings, own_files = study.load_settings(), skim_own_files(study)
    except UsageError as error:
        status.reasons = [Reason(say("settings_wrong", error=error.message), fails=True), *standing_reasons(notes)]
    else:
        with seldom_collecting():
            _look_ahead(study, settings, own_files, status)
    return status


def describe_status(status: Status) -> Iterator[str]:
    return map(str, [*describe_health(status.reasons), *_published(status), *_waiting(status)])


def status_as_json(status: Status) -> dict[str, Any]:
    release, notes = status.release, status.notes
    runs = {"last_run": notes.last_run, "last_night": notes.last_night}
    return {
        "health": status.health,
        "reasons": [reason.as_json() for reason in status.reasons],
        "study": release and release.settings["study"]["name"],
        "release_id": release and release.release_id,
        "data_date": release and release.data_date,
        "built_at": release and release.built_at,
        "rolled_back": status.history.rolled_back_to is not None,
        "running": status.writer is not None,
        **{name: run and {key: run[key] for key in ("started_at", "outcome")} for name, run in runs.items()},
        "up_to_date": status.is_up_to_date and not status.has_a_held_copy,
        "new_files": None if status.new_paths is None else len(status.new_paths),
        "stale_days": status.stale_days,
        "alert_unsent": status.owes_an_alert,
        "sources": release.summary["sources"] if release else [],
    }


def _look_ahead(study: Study, settings: Settings, own_files: OwnFiles, status: Status) -> None:
    today, release = settings.schedule.today(), status.release
    scan = preview_capture(study, today)
    wanted = plan_release(scan.ledger, settings, own_files, today, today)
    status.new_paths = [entry.path for entry in scan.new]
    status.is_up_to_date = release is not None and (
        wanted.release_id == release.release_id or wanted.inputs_digest == status.history.held_inputs
    )
    stale = stale_days(status.history, list_releases(study), scan.ledger)
    status.stale_days = [day for day in stale if day < today.isoformat()]
    facts = gather_facts(study, settings, scan.ledger, today)
    status.reasons = [*standing_reasons(status.notes, facts), *missed_night(facts, status.notes), *find_reasons(facts)]


def _published(status: Status) -> Iterator[Message | str]:
    if (release := status.release) is None:
        yield say("status.no_release")
    else:
        yield say("status.study", name=release.settings["study"]["name"])
        yield say(
            "status.release", release_id=release.release_id, data_date=release.data_date, built_at=release.built_at[:19]
        )
        yield from describe_release(release)
        yield from describe_coverage(release)
    if status.history.rolled_back_to:
        yield say("status.rollback")
    if status.writer:
        yield say("status.running", holder=status.writer)
    elif last_run := status.notes.last_run:
        yield say("status.last_run", started_at=last_run["started_at"], outcome=stored_text(last_run, "outcome"))
    if status.owes_an_alert:
        yield say("alert.owed")


def _waiting(status: Status) -> Iterator[Message]:
    if status.new_paths:
        yield say("status.new_files", count=len(status.new_paths), path=status.new_paths[0])
    if status.is_up_to_date:
        yield say("health.nothing_waits" if status.reasons else "status.up_to_date")
    elif status.is_up_to_date is not None:
        yield say("status.changed")
    if stale := status.stale_days:
        yield say("status.stale", count=len(stale), first_day=stale[0], last_day=stale[-1])

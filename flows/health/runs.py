"""Noting how each run ends, and the reasons in that: a failure, an interruption, a night that has not run."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from cronsim import CronSim

from flows.health.alerts import alerts_variable, send_alerts
from flows.health.facts import Facts
from flows.health.reason import Reason, reason_from_json
from flows.health.registry import find_reasons
from transforms.base.errors import EkijoError
from transforms.messages.message import Message, say
from warehouse.store.last_run import Json, RunNotes, load_run_notes, save_run_notes
from warehouse.store.lock import writing
from warehouse.store.study import Study

log = logging.getLogger("ekijo")

# A mistyped day, or a second run that would not wait, says nothing of the study.
_NO_FAILURE_OF_THE_STUDY = ("wrong_days", "study_held")


@dataclass
class Run:
    study: Study
    is_night: bool
    """It reaches today. Only such a run can make up for a night that failed."""
    started_at: str = field(default_factory=lambda: datetime.now().astimezone().isoformat(timespec="seconds"))

    def record(self, outcome: Message, reasons: Sequence[Reason]) -> Json:
        texts = {"outcome": outcome.text("en"), "outcome_ja": outcome.text("ja")}
        stored = [reason.as_json() for reason in reasons]
        return {"started_at": self.started_at, "is_night": self.is_night, "reasons": stored} | texts


@contextmanager
def recording_run(study: Study, *, is_night: bool) -> Iterator[Run]:
    """Needs the writer's lock. End the run with `end_run`; one that raises is noted here."""
    run, notes = Run(study, is_night), load_run_notes(study)
    _close_interrupted(notes)
    interrupted = Reason(say("run_interrupted", started_at=run.started_at), fails=True)
    notes.under_way = run.record(say("status.interrupted"), [interrupted])
    _save(study, notes)
    try:
        yield run
    except Exception as error:
        _note_failure(run, error)
        raise


def end_run(run: Run, facts: Facts, handed_in: Sequence[Reason]) -> tuple[list[Reason], list[Message]]:
    """The study's reasons, and notices of alerts that could not be sent."""
    notes = load_run_notes(run.study)
    _close(notes, run.record(say("status.done"), handed_in))
    reasons = [*standing_reasons(notes, facts), *find_reasons(facts)]
    notes.baselines = facts.baselines
    _save(run.study, notes)  # before the alerts, which may take a while
    told = dict(notes.alerts)
    notices = send_alerts(run.study, notes.alerts, reasons)
    if notes.alerts != told:
        _save(run.study, notes)
    return reasons, notices


@contextmanager
def noting_failure(study: Study, *, is_night: bool) -> Iterator[None]:
    """For what can fail outside `recording_run`: the settings, Prefect's server. Call without the writer's lock."""
    run = Run(study, is_night)
    try:
        yield
    except Exception as error:
        has_someone_to_tell = study.store.exists() or alerts_variable(study, {})
        if has_someone_to_tell and _is_news(error):
            with ExitStack() as lock, suppress(EkijoError):  # a run that holds the study will speak for it
                with suppress(OSError):
                    lock.enter_context(writing(study, say("lock.run"), wait=False))
                _note_failure(run, error)
        raise


def notes_now(study: Study, *, is_running: bool) -> RunNotes:
    """With a run that was killed as the last."""
    notes = load_run_notes(study)
    if not is_running:
        _close_interrupted(notes)
    return notes


def standing_reasons(notes: RunNotes, facts: Facts | None = None) -> list[Reason]:
    """The failure of the last night and of the last run, or what their steps handed in."""
    reasons: dict[str, Reason] = {}
    for record in filter(None, (notes.last_night, notes.last_run)):
        if "reasons" in record:
            reasons |= {reason.identity: reason for reason in map(reason_from_json, record["reasons"])}
        elif record["outcome"] != "done":  # as the first version noted it
            error = record["outcome"].removeprefix("failed: ")
            reasons[""] = Reason(say("run_failed", started_at=record["started_at"], error=error), fails=True)
    return [reason for reason in reasons.values() if not (facts and facts.accepts(reason.accept))]


def missed_night(facts: Facts, notes: RunNotes, now: datetime | None = None) -> Iterator[Reason]:
    """Only `ekijo status` asks: a run cannot find that none has run."""
    started_at = _start_of_last_night(facts, notes)
    if started_at is None:
        yield Reason(say("no_night.never"))
        return
    schedule = facts.settings.schedule
    due_at = next(
        CronSim(schedule.cron, datetime.fromisoformat(started_at).astimezone(ZoneInfo(schedule.timezone))), None
    )
    if due_at and (now or datetime.now(UTC)) > due_at + timedelta(hours=facts.settings.health.grace_hours):
        yield Reason(say("no_night", due_at=due_at.isoformat(timespec="minutes"), started_at=started_at))


def _start_of_last_night(facts: Facts, notes: RunNotes) -> str | None:
    if notes.last_night:
        return str(notes.last_night["started_at"])
    # Runs of past days, and the first version's, stand in for a night if they have left out no file.
    release = facts.release
    latest_day = max((entry.file_date for entry in facts.ledger if entry.file_date <= str(facts.today)), default="")
    is_first_version = not (notes.last_run and "reasons" in notes.last_run)
    if release is None or not (is_first_version or latest_day <= (release.data_date or "")):
        return None
    return str(notes.last_run["started_at"]) if notes.last_run else release.built_at


def _is_news(error: Exception) -> bool:
    message = error.message if isinstance(error, EkijoError) else None
    is_a_slip = isinstance(message, Message) and message.code in _NO_FAILURE_OF_THE_STUDY
    return not is_a_slip and not hasattr(error, "noted_by_ekijo")


def _note_failure(run: Run, error: Exception) -> None:
    vars(error)["noted_by_ekijo"] = True  # it may pass through `noting_failure` on its way out
    cause = error.message if isinstance(error, EkijoError) else _without_logins(str(error) or type(error).__name__)
    notes = load_run_notes(run.study)
    _close_interrupted(notes)
    failure = Reason(say("run_failed", started_at=run.started_at, error=cause), fails=True)
    _close(notes, run.record(say("status.failed", error=cause), [failure]))
    for notice in send_alerts(run.study, notes.alerts, [failure]):
        log.warning(notice)
    _save(run.study, notes)


def _without_logins(text: str) -> str:
    """Another program's error may quote an address, and this text is stored and sent."""
    return re.sub(r"://\S+@", "://***@", text)


def _close_interrupted(notes: RunNotes) -> None:
    if notes.under_way:
        _close(notes, notes.under_way)


def _close(notes: RunNotes, record: Json) -> None:
    notes.under_way, notes.last_run = None, record
    if record["is_night"]:
        notes.last_night = record


def _save(study: Study, notes: RunNotes) -> None:
    with suppress(OSError):  # a full disk is the run's own error to report
        save_run_notes(study, notes)

"""The whole job, for one day or many: capture, build the releases that are wanted and not yet there, publish."""

import logging
import os
from collections.abc import Sequence
from contextlib import AbstractContextManager, ExitStack
from datetime import date
from functools import partial

from flows.health.facts import gather_facts
from flows.health.reason import Reason
from flows.health.runs import end_run, noting_failure, recording_run
from flows.operate.notices import notices
from flows.operate.outward import push_outward
from flows.operate.report_refresh import refresh_report
from flows.own_files import load_own_files
from flows.plan import ReleaseSpan, RunResult, Wanted, plan_release, split_days
from flows.prefect_environment import quiet_prefect
from flows.steps import Step, call_directly
from flows.workers.garbage import seldom_collecting
from flows.workers.processes import mapper_for_files
from transforms.base.errors import UsageError
from transforms.intake.captures import Capture
from transforms.messages.message import Message, say
from transforms.settings.choices.record_names import NEAREST, names_record
from transforms.settings.scenario import SHAKING_FILE_SETTINGS
from transforms.settings.study import Settings
from warehouse.intake.capture import capture, preview_capture
from warehouse.release.blocked import forget_blocked
from warehouse.release.history import load_history, save_history
from warehouse.release.manifests import is_whole, load_release
from warehouse.release.publish import publish
from warehouse.store.lock import writing
from warehouse.store.study import Study
from warehouse.upkeep.repair import repair, trust_store

log = logging.getLogger("ekijo")


def run_pipeline(
    study: Study,
    first_day: date | None = None,
    last_day: date | None = None,
    *,
    workers: int | None = None,
    dask: str | None = None,
    wait: bool = True,
    step: Step = call_directly,
    today: date | None = None,
) -> RunResult:
    """With no days given, today in the study's time zone."""
    with noting_failure(study, is_night=last_day is None), seldom_collecting(), ExitStack() as held:
        study.load_settings()  # wrong settings stop the run before any work
        held.enter_context(writing(study, say("lock.run"), wait=wait))
        settings = study.load_settings()  # they may have changed while this run waited
        own_files = load_own_files(study)
        today = today or settings.schedule.today()
        fetches = last_day is None and any(source.fetch for source in settings.sources.values())  # never for named days
        first_day, last_day = days_to_build(first_day, last_day, today)
        run = held.enter_context(recording_run(study, is_night=last_day == today))
        handed_in: list[Reason] = []  # what only a step can know: `handed_in += step(...)`
        ledger = step("repair", repair, study)
        waiting = _fetch(study, settings, today, step) if fetches else []
        scan = step("capture", capture, study, ledger, today, partial(mapper_for_files, workers))
        ledger, unsteady = scan.ledger, scan.unsteady
        del scan  # and with it a stamp for each file
        _check_named_records(settings, ledger)
        spans = []
        dask = dask or os.environ.get("EKIJO_DASK")
        plan = split_days(ledger, first_day, last_day)
        for number, days in enumerate(plan, 1):
            wanted = plan_release(ledger, settings, own_files, *days)
            span = span_of(study, wanted, today)
            if span.built:
                from flows.building.release import (
                    build_release,  # late: a quiet night needs none of the heavy libraries
                )

                if dask:
                    held.enter_context(_on_cluster(study, dask, workers))
                    dask = None  # once for all releases
                progress = say("run.nth", number=number, count=len(plan)) if len(plan) > 1 else ""
                log.info(say("run.building", day=wanted.first_day, progress=progress))
                build_release(study, settings, wanted, workers, step)
            if span.release_id:
                step("publish", _record_and_publish, study, wanted)
            spans.append(span)
        forget_blocked(study)
        trust_store(study)
        if run.is_night:
            handed_in += push_outward(study, settings, step)
        remarks = [*notices(study, ledger, settings, today, unsteady), *refresh_report(study, settings.report, step)]
        reasons, unsent = end_run(run, gather_facts(study, settings, ledger, today), handed_in)
        return RunResult(spans, load_history(study).current, [*map(str, waiting + remarks + unsent)], reasons)


def preview_pipeline(study: Study, first_day: date, last_day: date) -> RunResult:
    """What `run_pipeline` would build. Nothing is written."""
    settings = study.load_settings()
    today = settings.schedule.today()
    scan = preview_capture(study, today)
    own_files, plan = load_own_files(study), split_days(scan.ledger, *days_to_build(first_day, last_day, today))
    spans = [span_of(study, plan_release(scan.ledger, settings, own_files, *days), today) for days in plan]
    remarks = notices(study, scan.ledger, settings, today, scan.unsteady)
    return RunResult(spans, load_history(study).current, [*map(str, remarks)])


def days_to_build(first_day: date | None, last_day: date | None, today: date) -> tuple[date, date]:
    first_day, last_day = first_day or today, last_day or today
    if first_day > today:
        raise UsageError(say("wrong_days.future", day=first_day, today=today))
    if first_day > last_day:
        raise UsageError(say("wrong_days", first_day=first_day, last_day=last_day))
    return first_day, min(last_day, today)


def span_of(study: Study, wanted: Wanted, today: date) -> ReleaseSpan:
    if wanted.data_date is None and wanted.first_day < today:
        return ReleaseSpan(wanted.first_day, wanted.last_day, None, built=False)
    release = load_release(study, wanted.release_id)
    there = release is not None and is_whole(study, release)
    return ReleaseSpan(wanted.first_day, wanted.last_day, wanted.release_id, built=not there)


def _fetch(study: Study, settings: Settings, today: date, step: Step) -> list[Message]:
    from flows.fetching.run import fetch_sources  # late: most studies fetch nothing

    return fetch_sources(study, settings, today, step)


def _on_cluster(study: Study, address: str, workers: int | None) -> AbstractContextManager[None]:
    quiet_prefect()
    try:
        from flows.workers.dask_cluster import on_cluster  # late: Dask is an extra
    except ImportError:
        raise UsageError(say("dask_not_installed")) from None
    return on_cluster(study, address, workers)


def _check_named_records(settings: Settings, ledger: Sequence[Capture]) -> None:
    """A name that no file has ever had is a slip in the settings. A record that is rejected, or late, is a finding."""
    paths = [entry.path for entry in ledger if entry.path.startswith("motions/")]
    if any(path.lower().endswith(".zip") for path in paths):
        return  # the names inside are not known until it is read
    for scenario in settings.scenario:
        named = {(key, getattr(part, key)) for part in scenario.judgements() for key in SHAKING_FILE_SETTINGS}
        for key, name in sorted(pair for pair in named if isinstance(pair[1], str)):
            if not any(name == NEAREST or names_record(name, path) for path in paths):
                raise UsageError(say("record_never_delivered", key=key, scenario=scenario.name, name=name))


def _record_and_publish(study: Study, wanted: Wanted) -> None:
    history = load_history(study)
    # Building the past never moves the current release backwards.
    if wanted.last_day.isoformat() >= (history.latest_day or ""):
        if history.published[-1:] != [wanted.release_id]:
            history.published.append(wanted.release_id)
        if history.held_inputs != wanted.inputs_digest:
            history.rolled_back_to = history.held_inputs = None
    history.days |= dict.fromkeys(wanted.days, wanted.release_id)
    current = load_release(study, str(history.current))
    if current and is_whole(study, current):
        publish(study, history)
    else:  # it is damaged, and a later day of this run may build it again
        save_history(study, history)

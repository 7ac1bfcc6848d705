"""The whole job, for one day or many: capture, build the releases that are wanted and not yet there, publish."""

import logging
import os
from collections.abc import Sequence
from contextlib import ExitStack
from datetime import date
from functools import partial

from flows.operate.idle_recipes import idle_recipe_notices
from flows.operate.report_refresh import refresh_report
from flows.plan import ReleaseSpan, RunResult, Wanted, plan_releases
from flows.steps import Step, call_directly
from flows.workers.garbage import seldom_collecting
from flows.workers.processes import in_processes_if_many
from transforms.base.errors import UsageError
from transforms.intake.captures import Capture, source_of
from transforms.intake.inventory import idle_withdrawals
from transforms.settings.record_names import NEAREST, names_record
from transforms.settings.scenario import SHAKING_SETTINGS
from transforms.settings.study import Settings
from warehouse.intake.capture import capture, preview_capture
from warehouse.intake.ledger import load_ledger
from warehouse.release.history import load_history, save_history
from warehouse.release.manifests import is_whole, load_release
from warehouse.release.publish import publish
from warehouse.store.last_run import recording_run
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
    study.load_settings()  # wrong settings stop the run before any work
    with writing(study, "a run", wait=wait), recording_run(study), seldom_collecting(), ExitStack() as cluster:
        settings = study.load_settings()  # they may have changed while this run waited
        today = today or settings.schedule.today()
        first_day, last_day = days_to_build(first_day, last_day, today)
        step("repair", repair, study)
        unsteady = step("capture", capture, study, today, partial(in_processes_if_many, workers))
        ledger = load_ledger(study)
        _check_named_records(settings, ledger)
        spans = []
        dask = dask or os.environ.get("EKIJO_DASK")
        plan = plan_releases(ledger, settings, first_day, last_day)
        for number, wanted in enumerate(plan, 1):
            span = span_of(study, wanted, today)
            if span.built:
                from flows.building.release import build_release  # late: a quiet night needs none of the heavy libraries

                if dask:
                    from flows.workers.dask_cluster import on_cluster

                    cluster.enter_context(on_cluster(study, dask, workers))
                    dask = None  # once for all releases
                progress = f" ({number} of {len(plan)})" if len(plan) > 1 else ""
                log.info("Building the release as of %s%s", wanted.first_day, progress)
                build_release(study, settings, wanted, workers, step)
            if span.release_id:
                step("publish", _record_and_publish, study, wanted)
            spans.append(span)
        trust_store(study)
        remarks = notices(study, ledger, settings, today, unsteady) + refresh_report(study, settings.report, step)
        return RunResult(spans, load_history(study).current, remarks)


def preview_pipeline(study: Study, first_day: date, last_day: date) -> RunResult:
    """What `run_pipeline` would build. Nothing is written."""
    settings = study.load_settings()
    today = settings.schedule.today()
    scan = preview_capture(study, today)
    plan = plan_releases(scan.ledger, settings, *days_to_build(first_day, last_day, today))
    spans = [span_of(study, wanted, today) for wanted in plan]
    return RunResult(spans, load_history(study).current, notices(study, scan.ledger, settings, today, scan.unsteady))


def days_to_build(first_day: date | None, last_day: date | None, today: date) -> tuple[date, date]:
    first_day, last_day = first_day or today, last_day or today
    if first_day > today:
        raise UsageError(f"{first_day} has not come yet in the study's time zone; give {today} or earlier.")
    if first_day > last_day:
        raise UsageError(f"The first day, {first_day}, is after the last, {last_day}; swap them.")
    return first_day, min(last_day, today)


def span_of(study: Study, wanted: Wanted, today: date) -> ReleaseSpan:
    if wanted.data_date is None and wanted.first_day < today:
        return ReleaseSpan(wanted.first_day, wanted.last_day, None, built=False)
    release = load_release(study, wanted.release_id)
    there = release is not None and is_whole(study, release)
    return ReleaseSpan(wanted.first_day, wanted.last_day, wanted.release_id, built=not there)


def notices(
    study: Study, ledger: Sequence[Capture], settings: Settings, today: date, unsteady: Sequence[str]
) -> list[str]:
    """What concerns this run rather than a release."""
    lines = [f"{path} was still being written, and is left for the next run." for path in unsteady]
    lines += [
        f'[sources.{source}] withdraw has "{entry}", which matches no file; give its path as in source_files.'
        for source, entry in idle_withdrawals(ledger, settings.sources)
    ]
    lines += idle_recipe_notices(study, ledger, settings.sources)
    if future := sorted(entry.path for entry in ledger if entry.file_date > today.isoformat()):
        lines.append(f"Files dated after today wait for their day: {len(future)}, such as {future[0]}.")
    if not ledger:
        lines.append("The inbox holds no file yet; put yours in its folders, such as inbox/borings/.")
    return lines


def _check_named_records(settings: Settings, ledger: Sequence[Capture]) -> None:
    """A name that no file has ever had is a slip in the settings. A record that is rejected, or late, is a finding."""
    paths = [entry.path for entry in ledger if source_of(entry.path) == "motions"]
    if any(path.lower().endswith(".zip") for path in paths):
        return  # the names inside are not known until it is read
    for scenario in settings.scenario:
        named = {(key, getattr(part, key)) for part in scenario.judgements() for key in SHAKING_SETTINGS}
        for key, name in sorted(pair for pair in named if isinstance(pair[1], str)):
            if not any(name == NEAREST or names_record(name, path) for path in paths):
                raise UsageError(
                    f'study.toml: {key} of scenario {scenario.name} is "{name}", and inbox/motions has no such '
                    "file; put it there, or correct the name."
                )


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

"""The state of a study, in a few lines. Nothing is written."""

from collections.abc import Iterator

from flows.operate.run_summary import describe_coverage, describe_release
from flows.plan import plan_releases
from transforms.base.errors import UsageError
from transforms.messages.message import Message, say
from transforms.messages.stored import stored_text
from warehouse.intake.capture import preview_capture
from warehouse.query import current_release
from warehouse.release.history import load_history
from warehouse.release.manifests import Release, list_releases
from warehouse.store.last_run import load_last_run
from warehouse.store.lock import current_writer
from warehouse.store.study import Study
from warehouse.upkeep.staleness import stale_days


def describe_status(study: Study) -> Iterator[str]:
    return map(str, _status(study))


def _status(study: Study) -> Iterator[Message | str]:
    history = load_history(study)
    release = current_release(study) if history.current else None
    if release is None:
        yield say("status.no_release")
    else:
        yield say("status.study", name=release.settings["study"]["name"])
        yield say(
            "status.release", release_id=release.release_id, data_date=release.data_date, built_at=release.built_at[:19]
        )
        yield from describe_release(release)
        yield from describe_coverage(release)
    if history.rolled_back_to:
        yield say("status.rollback")
    if writer := current_writer(study):
        yield say("status.running", holder=writer)
    elif last_run := load_last_run(study):
        yield say("status.last_run", started_at=last_run["started_at"], outcome=stored_text(last_run, "outcome"))
    try:
        yield from _waiting(study, release)
    except UsageError as error:
        yield say("status.bad_settings", error=error.message)


def _waiting(study: Study, release: Release | None) -> Iterator[Message]:
    settings = study.load_settings()
    history = load_history(study)
    today = settings.schedule.today()
    scan = preview_capture(study, today)
    [wanted] = plan_releases(scan.ledger, settings, today, today)
    if scan.new:
        yield say("status.new_files", count=len(scan.new), path=scan.new[0].path)
    if release is None or (wanted.release_id != release.release_id and wanted.inputs_digest != history.held_inputs):
        yield say("status.changed")
    else:
        yield say("status.up_to_date")
    stale = [day for day in stale_days(history, list_releases(study), scan.ledger) if day < today.isoformat()]
    if stale:
        yield say("status.stale", count=len(stale), first_day=stale[0], last_day=stale[-1])

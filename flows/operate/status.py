"""The state of a study, in a few lines. Nothing is written."""

from collections.abc import Iterator

from flows.operate.run_summary import describe_coverage, describe_release
from flows.plan import plan_releases
from transforms.base.errors import UsageError
from warehouse.intake.capture import preview_capture
from warehouse.query import current_release
from warehouse.release.history import load_history
from warehouse.release.manifests import Release, list_releases
from warehouse.store.last_run import load_last_run
from warehouse.store.lock import current_writer
from warehouse.store.study import Study
from warehouse.upkeep.staleness import stale_days


def describe_status(study: Study) -> Iterator[str]:
    history = load_history(study)
    release = current_release(study) if history.current else None
    if release is None:
        yield "Current release: none yet"
    else:
        yield f"Study: {release.settings['study']['name']}"
        yield f"Current release: {release.release_id}, files up to {release.data_date}, built {release.built_at[:19]}Z"
        yield from describe_release(release)
        yield from describe_coverage(release)
    if history.rolled_back_to:
        yield "A rollback holds it current until the inputs change, or `ekijo rollback STUDY --lift`."
    if writer := current_writer(study):
        yield f"Running now: {writer}"
    elif last_run := load_last_run(study):
        yield f"Last run: {last_run['started_at']}, {last_run['outcome']}"
    try:
        yield from _waiting(study, release)
    except UsageError as error:
        yield f"The next run will stop at its settings. {error}"


def _waiting(study: Study, release: Release | None) -> Iterator[str]:
    settings = study.load_settings()
    history = load_history(study)
    today = settings.schedule.today()
    scan = preview_capture(study, today)
    [wanted] = plan_releases(scan.ledger, settings, today, today)
    if scan.new:
        yield f"New or changed in the inbox: {len(scan.new):,} files, such as {scan.new[0].path}"
    if release is None or (wanted.release_id != release.release_id and wanted.inputs_digest != history.held_inputs):
        yield "The files, the settings or the code have changed: `ekijo run` will publish a new release."
    else:
        yield "Up to date: a run would change nothing."
    stale = [day for day in stale_days(history, list_releases(study), scan.ledger) if day < today.isoformat()]
    if stale:
        yield f"Files came late for {len(stale):,} days: run `ekijo backfill STUDY --from {stale[0]} --to {stale[-1]}`."

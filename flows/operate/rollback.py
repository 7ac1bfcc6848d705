"""Making an earlier release current, until the study's inputs change or the rollback is lifted."""

import logging
from datetime import date

from flows.health.held_copies import held_messages
from flows.operate.outward import follow_rollback
from flows.operate.report_refresh import refresh_report
from flows.plan import plan_release
from transforms.base.errors import EkijoError, UsageError
from transforms.messages.message import say
from warehouse.intake.ledger import load_ledger
from warehouse.intake.own_files import read_own_files
from warehouse.query import current_release, find_release
from warehouse.release.history import History, load_history
from warehouse.release.manifests import Release, load_release
from warehouse.release.publish import publish
from warehouse.store.lock import writing
from warehouse.store.study import Study

log = logging.getLogger("ekijo")


def roll_back(study: Study, target: str | None) -> Release:
    """To the release of a date or an id; by default to the one that was current before."""
    with writing(study, say("lock.rollback")):
        current = current_release(study)
        history = load_history(study)
        release = find_release(study, target) if target else _previous(study, history)
        history.rolled_back_to = release.release_id
        try:
            day = date.fromisoformat(str(history.latest_day))
            wanted = plan_release(load_ledger(study), study.load_settings(), read_own_files(study), day, day)
            history.held_inputs = wanted.inputs_digest
        except UsageError:  # broken settings must not stand in the way of a rollback
            history.held_inputs = history.held_inputs or current.inputs_digest
        publish(study, history)
        follow_rollback(study)
        _follow_with_report(study)
        return release


def lift_rollback(study: Study) -> Release:
    with writing(study, say("lock.rollback")):
        history = load_history(study)
        if history.rolled_back_to is None:
            raise EkijoError(say("no_rollback"))
        history.rolled_back_to = history.held_inputs = None
        publish(study, history)
        follow_rollback(study)
        _follow_with_report(study)
        return current_release(study)


def _follow_with_report(study: Study) -> None:
    try:
        notices = refresh_report(study, study.load_settings().report)
    except UsageError:
        notices = [say("notice.report_left")]
    for notice in [*held_messages(study).values(), *notices]:
        log.warning(notice)


def _previous(study: Study, history: History) -> Release:
    for release_id in history.earlier:
        if release := load_release(study, release_id):
            return release
    raise EkijoError(say("no_release.earlier"))

"""SQL access to a release. It takes no lock and never opens `warehouse.duckdb`, so it cannot meet a night."""

import logging
import re
from contextlib import suppress
from datetime import date

import duckdb

from transforms.base.errors import EkijoError, UsageError
from transforms.messages.message import say
from warehouse.intake.ledger import ledger_digest, load_ledger
from warehouse.release.database import OFFLINE, database_path, fill_database
from warehouse.release.history import load_history
from warehouse.release.manifests import Release, list_releases, load_release
from warehouse.store.study import Study

log = logging.getLogger("ekijo")


def current_release(study: Study) -> Release:
    release_id = load_history(study).current
    if release_id is None:
        raise EkijoError(say("no_release", path=study.root))
    release = load_release(study, release_id)
    if release is None:
        raise EkijoError(say("store_damaged.manifest", release_id=release_id))
    return release


def release_as_of(study: Study, day: date) -> Release:
    """The release recorded for that day, else the newest one that was built from just the files dated up to it."""
    ledger = load_ledger(study)
    files = ledger_digest(ledger, day.isoformat())
    release_id = load_history(study).days.get(day.isoformat())
    recorded = load_release(study, release_id) if release_id else None
    if recorded and recorded.ledger_digest == files:
        return recorded
    if fresh := [release for release in list_releases(study) if release.ledger_digest == files]:
        return fresh[-1]
    if recorded:
        log.warning(say("store.stale_release", day=day))
        return recorded
    first_day = min((entry.file_date for entry in ledger), default=None)
    if first_day and first_day > day.isoformat():
        raise EkijoError(say("no_release.that_early", day=day, first_day=first_day))
    raise EkijoError(say("no_release.that_day", day=day))


def find_release(study: Study, text: str) -> Release:
    """By a date, or by an id or the beginning of one."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        with suppress(ValueError):
            return release_as_of(study, date.fromisoformat(text))
    matches = [release for release in list_releases(study) if len(text) >= 6 and release.release_id.startswith(text)]
    if len(matches) != 1:
        raise UsageError(say("release_not_named", text=text))
    return matches[0]


def connect_release(study: Study, release: Release) -> duckdb.DuckDBPyConnection:
    """The current release has a database file of its own; any other is loaded into memory."""
    try:
        return duckdb.connect(database_path(study, release.release_id), read_only=True, config=OFFLINE)
    except duckdb.Error:
        connection = duckdb.connect(config=OFFLINE)
        fill_database(connection, study, release)
        return connection

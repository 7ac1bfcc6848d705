"""SQL access to a release. It takes no lock and never opens `warehouse.duckdb`, so it cannot meet a night."""

import logging
import re
from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from functools import cache, partial

import duckdb

from transforms.base.errors import EkijoError, UsageError
from transforms.messages.message import say
from warehouse.intake.ledger import ledger_digest, load_ledger
from warehouse.release.database import OFFLINE, database_path, fill_database
from warehouse.release.days import Day, attach_history
from warehouse.release.history import load_history
from warehouse.release.manifests import Release, is_whole, list_releases, load_release
from warehouse.sql.quoting import quoted_text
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
    if fresh := _built_from(files, recorded, lambda: list_releases(study)):
        return fresh
    if recorded:
        log.warning(say("store.stale_release", day=day))
        return recorded
    first_day = min((entry.file_date for entry in ledger), default=None)
    if first_day and first_day > day.isoformat():
        raise EkijoError(say("no_release.that_early", day=day, first_day=first_day))
    raise EkijoError(say("no_release.that_day", day=day))


def _built_from(files: str, recorded: Release | None, releases: Callable[[], list[Release]]) -> Release | None:
    if recorded and recorded.ledger_digest == files:
        return recorded
    return next((release for release in reversed(releases()) if release.ledger_digest == files), None)


def list_days(study: Study) -> list[Day]:
    """Every day from the first file to the last that was built, each with the release that `release_as_of` gives."""
    ledger, recorded = load_ledger(study), load_history(study).days
    releases = {release.release_id: release for release in list_releases(study)}
    file_dates = ["", *sorted({entry.file_date for entry in ledger})]
    digest_of = cache(partial(ledger_digest, ledger))
    whole = cache(lambda release_id: is_whole(study, releases[release_id]))

    def look_up(day: date) -> Day:
        if str(day) not in recorded:
            return Day(day, "not_built", None)
        files = digest_of(file_dates[bisect_right(file_dates, str(day)) - 1])
        of_day = releases.get(recorded[str(day)])
        release = _built_from(files, of_day, lambda: [*releases.values()]) or of_day
        if release is None or not whole(release.release_id):
            return Day(day, "damaged", None)
        return Day(day, "built" if release.ledger_digest == files else "stale", release)

    first, last = date.fromisoformat(min([*recorded, *file_dates[1:2]])), date.fromisoformat(max(recorded))
    return [look_up(first + timedelta(days)) for days in range((last - first).days + 1)]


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


def connect_history(study: Study, release: Release) -> duckdb.DuckDBPyConnection:
    """The release, and beside it the catalog `history`. In memory, since connections to one file share catalogs."""
    connection = duckdb.connect(config=OFFLINE)
    try:
        path = quoted_text(str(database_path(study, release.release_id)))
        connection.execute(f"ATTACH {path} AS release (READ_ONLY); USE release")
    except duckdb.Error:
        fill_database(connection, study, release)
    try:
        attach_history(connection, study, list_days(study))
    except duckdb.Error as error:
        raise EkijoError(say("history_unreadable", error=str(error))) from None
    return connection

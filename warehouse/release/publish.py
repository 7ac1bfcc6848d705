"""Making a release current: prepare its copies aside, commit the history, then switch by atomic renames.

`warehouse.duckdb` and `tables/` are copies, so nothing that an analyst does to them can reach a release. One that
another program holds stays as it is, whole, and is noted as held; every later publication tries it again.
"""

import shutil
import uuid
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress
from functools import cache, partial
from pathlib import Path

from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.release.copies import (
    CACHED,
    COPIES,
    TABLES_FOLDER,
    WAREHOUSE,
    Served,
    checksums_of,
    load_served,
    save_served,
    served_path,
    stamps_of,
)
from warehouse.release.database import database_path, write_database
from warehouse.release.history import History, load_history, save_history
from warehouse.release.manifests import Release, load_release
from warehouse.release.tables_folder import prepare_tables
from warehouse.release.wal_guard import guarding_wal, lift_idle_guard, replace_warehouse, wal_path
from warehouse.store.blobs import checksum, sound_object
from warehouse.store.durable import copy_file, flush, flush_many, swap_folder, undo_half_swap
from warehouse.store.held import HeldError, discard, move, remove
from warehouse.store.study import Study


def publish(study: Study, history: History) -> None:
    """Save the history, and bring the copies in line with its current release. Needs the writer's lock."""
    release = load_release(study, history.current) if history.current else None
    if history.current and release is None:
        raise EkijoError(say("store_damaged.manifest_to_publish", release_id=history.current))
    undo_half_swap(study.tables, study.tables_aside)
    before = load_served(study)
    due = [copy for copy in COPIES if release and not _is_served(study, release, before, copy)]
    if release and due:
        _renew(study, history, release, before, due)
    else:
        _commit(study, history)
    if WAREHOUSE not in due:
        lift_idle_guard(study)
    if release:
        database = database_path(study, release.release_id)
        for other in set(database.parent.iterdir()) - {database}:
            discard(other)  # a query may still be reading it


def _renew(study: Study, history: History, release: Release, before: Served, due: Sequence[str]) -> None:
    ready = study.staging / uuid.uuid4().hex[:8]  # an earlier one may be held
    prepared, made = _prepare(study, release, before, ready, due)
    with guarding_wal(study) if WAREHOUSE in due else nullcontext():
        _commit(study, history)
        remove(served_path(study))  # its checksums would not fit a new copy, even of the same release
        switched = [copy for copy in prepared if _switch(study, release, ready, copy)]
    shutil.rmtree(ready, ignore_errors=True)  # first, since a file's stamp moves when it loses a name
    served = Served(release.release_id)
    for copy in COPIES:
        known = before.checksums.get(copy) if before.release_id == release.release_id else None
        checksums = prepared[copy] if copy in switched else known
        if copy == TABLES_FOLDER:
            checksums = checksums_of(study, release, copy, "")
        if checksums and (copy in switched or copy not in due or _is_intact(study, copy, checksums)):
            served.checksums[copy], served.stamps[copy] = checksums, stamps_of(study, checksums)
        else:
            served.held[copy] = None if copy == CACHED else before.shown_by(copy)
    if TABLES_FOLDER in switched:
        served.stamps[TABLES_FOLDER] = [*map(_unless_edited, served.stamps[TABLES_FOLDER], made)]
    save_served(study, served)


def _unless_edited(now: list[int] | None, made: list[int]) -> list[int] | None:
    """A kept file can be edited under its old name meanwhile. Then a stamp that does not fit gets it renewed."""
    return now if now and now[:2] == made[:2] else made


def _commit(study: Study, history: History) -> None:
    if history != load_history(study):
        save_history(study, history)


def _is_served(study: Study, release: Release, served: Served, copy: str) -> bool:
    return (
        served.release_id == release.release_id
        and copy in served.stamps
        and served.stamps[copy] == stamps_of(study, served.checksums[copy])
        and not _has_changes(study, copy)
    )


def _has_changes(study: Study, copy: str) -> bool:
    return copy == WAREHOUSE and wal_path(study).exists()


def _is_intact(study: Study, copy: str, checksums: dict[str, str]) -> bool:
    """A held copy whose stamps alone have moved is not behind."""
    try:
        return not _has_changes(study, copy) and all(
            checksum(study.root / below) == sha256 for below, sha256 in checksums.items()
        )
    except HeldError:
        return False


def _prepare(
    study: Study, release: Release, before: Served, ready: Path, due: Sequence[str]
) -> tuple[dict[str, dict[str, str]], list[list[int]]]:
    """All that needs room on the disk happens here, before the commit.

    Gives the checksums of each copy it made, and the stamps of the files for tables/.
    """
    ready.mkdir(parents=True)
    database, sha256 = database_path(study, release.release_id), ""
    database.parent.mkdir(parents=True, exist_ok=True)
    sound, stamps = cache(partial(sound_object, study)), []
    if CACHED in due:
        database = ready / "release.duckdb"
        write_database(study, release, database, _copy_last_database(study, release, before, database), sound)
    if WAREHOUSE in due:
        sha256 = _copy_with_checksum(database, ready / "warehouse.duckdb")
    elif CACHED in due:
        sha256 = str(checksum(database))
    if TABLES_FOLDER in due:
        try:
            stamps = prepare_tables(study, release, before, ready / "tables", sound)
        except HeldError:  # a file of the user's own in it, which must not be lost
            due = [copy for copy in due if copy != TABLES_FOLDER]
    new = (path for path in ready.rglob("*") if not path.is_symlink() and (path.is_dir() or path.stat().st_nlink < 2))
    flush_many(new, ready)
    return {copy: checksums_of(study, release, copy, sha256) for copy in due}, stamps


def _copy_last_database(study: Study, release: Release, before: Served, path: Path) -> Release | None:
    """Gives its release. None, and no copy, unless it is of the same code and still as it was written."""
    earlier = load_release(study, before.release_id) if before.release_id and CACHED in before.checksums else None
    if earlier and earlier.code_version == release.code_version:
        with suppress(FileNotFoundError, HeldError):
            if _copy_with_checksum(database_path(study, earlier.release_id), path) in before.checksums[CACHED].values():
                return earlier
    remove(path)
    return None


def _copy_with_checksum(source: Path, target: Path) -> str:
    with ThreadPoolExecutor(1) as beside:
        sha256 = beside.submit(checksum, source)
        copy_file(source, target)
    return str(sha256.result())


def _switch(study: Study, release: Release, ready: Path, copy: str) -> bool:
    """False where the copy is held."""
    try:
        if copy == CACHED:
            move(ready / "release.duckdb", database := database_path(study, release.release_id))
            flush(database.parent)
        elif copy == WAREHOUSE:
            replace_warehouse(study, ready / "warehouse.duckdb")
            flush(study.root)
        else:
            swap_folder(ready / "tables", study.tables, study.tables_aside)
    except HeldError:
        return False
    return True

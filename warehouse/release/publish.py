"""Making a release current: prepare its copies aside, commit the history, then switch by atomic renames.

`warehouse.duckdb` and `tables/` are copies, so nothing that an analyst does to them can reach a release. One that
another program holds stays as it is, whole, and is noted as held; every later publication tries it again.
"""

import shutil
import uuid
from collections.abc import Sequence
from contextlib import nullcontext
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
from warehouse.release.manifests import Release, list_releases, load_release
from warehouse.release.wal_guard import guarding_wal, lift_idle_guard, replace_warehouse, wal_path
from warehouse.store.blobs import checksum, object_path, read_blob
from warehouse.store.durable import flush, flush_many, swap_folder, undo_half_swap
from warehouse.store.held import HeldError, discard, move, patiently, remove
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
    prepared = _prepare(study, release, ready, due)
    with guarding_wal(study) if WAREHOUSE in due else nullcontext():
        _commit(study, history)
        remove(served_path(study))  # its checksums would not fit a new copy, even of the same release
        switched = [copy for copy in prepared if _switch(study, release, ready, copy)]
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
    save_served(study, served)
    shutil.rmtree(ready, ignore_errors=True)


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


def _prepare(study: Study, release: Release, ready: Path, due: Sequence[str]) -> dict[str, dict[str, str]]:
    """All that needs room on the disk happens here, before the commit. Gives the checksums of each copy it made."""
    ready.mkdir(parents=True)
    database, sha256 = database_path(study, release.release_id), ""
    database.parent.mkdir(parents=True, exist_ok=True)
    if CACHED in due:
        write_database(study, release, database := ready / "release.duckdb")
    if WAREHOUSE in due:
        patiently(lambda: shutil.copyfile(database, ready / "warehouse.duckdb"), database)
    if CACHED in due or WAREHOUSE in due:
        sha256 = str(checksum(database))
    if TABLES_FOLDER in due:
        try:
            _prepare_tables(study, release, ready)
        except HeldError:  # a file of the user's own in it, which must not be lost
            due = [copy for copy in due if copy != TABLES_FOLDER]
    flush_many((path for path in ready.rglob("*") if not path.is_symlink()), ready)
    return {copy: checksums_of(study, release, copy, sha256) for copy in due}


def _prepare_tables(study: Study, release: Release, ready: Path) -> None:
    from warehouse.tables.registry import TABLES  # late: it brings pandas, which a quiet night does without

    (ready / "tables").mkdir()
    if study.tables.is_dir():
        ours = {f"{name}.parquet" for name in (*TABLES, *release.tables)}
        _copy_other_files(study.tables, ready / "tables", ours | _of_removed_models(study, ours))
    for name, sha256 in release.tables.items():
        (ready / "tables" / f"{name}.parquet").write_bytes(read_blob(object_path(study, sha256)))


def _of_removed_models(study: Study, ours: set[str]) -> set[str]:
    """The further files in tables/ that have both the name and the bytes of a table of some release."""
    others = [path for path in study.tables.glob("*.parquet") if path.name not in ours and path.is_file()]
    published = {pair for release in list_releases(study) for pair in release.tables.items()} if others else set()
    names = {name for name, _ in published}
    return {path.name for path in others if path.stem in names and (path.stem, checksum(path)) in published}


def _copy_other_files(old: Path, new: Path, ours: set[str]) -> None:
    """Files of the user's own that lie in tables/ move over."""
    held: list[HeldError] = []

    def copy(source: str, target: str) -> None:
        try:
            patiently(lambda: shutil.copy2(source, target), Path(source))
        except HeldError as error:  # copytree would turn it into text
            held.append(error)

    try:
        shutil.copytree(old, new, True, lambda folder, _: ours if Path(folder) == old else (), copy, dirs_exist_ok=True)
    except shutil.Error as error:  # a list of every file that failed
        source, _, reason = error.args[0][0]
        raise OSError(say("store.not_carried_over", path=source, detail=reason)) from error
    if held:
        raise held[0]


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

"""Making a release current: prepare its copies aside, commit the history, then switch by atomic renames.

`warehouse.duckdb` and `tables/` are copies, so nothing that an analyst does to them can reach a release.
"""

import shutil
from pathlib import Path

from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.intake.inbox import stamp_of
from warehouse.release.database import database_path, write_database
from warehouse.release.history import History, load_history, save_history
from warehouse.release.manifests import Release, list_releases, load_release
from warehouse.release.wal_guard import guarding_wal, lift_idle_guard, wal_path
from warehouse.store.blobs import checksum, object_path, read_blob
from warehouse.store.durable import flush, flush_many, swap_folder
from warehouse.store.sealed import read_sealed, write_sealed
from warehouse.store.study import Study


def publish(study: Study, history: History) -> None:
    """Save the history, and bring the copies in line with its current release. Needs the writer's lock."""
    release = load_release(study, history.current) if history.current else None
    if history.current and release is None:
        raise EkijoError(say("store_damaged.manifest_to_publish", release_id=history.current))
    if release is None or _is_served(study, release):
        _commit(study, history)
        lift_idle_guard(study)
        return
    _prepare(study, release)
    with guarding_wal(study):
        _commit(study, history)
        _switch(study, release)
    sha256 = checksum(database_path(study, release.release_id))
    served = {"release_id": release.release_id, "sha256": sha256, "stamps": _stamps(study, release)}
    write_sealed(study, served_path(study), served)


def served_path(study: Study) -> Path:
    return study.cache / "served.json"


def _commit(study: Study, history: History) -> None:
    if history != load_history(study):
        save_history(study, history)


def _is_served(study: Study, release: Release) -> bool:
    served = read_sealed(served_path(study))
    return (
        served is not None
        and served["release_id"] == release.release_id
        and served["stamps"] == _stamps(study, release)
        and not wal_path(study).exists()
    )


def _stamps(study: Study, release: Release) -> list[list[int] | None]:
    copies = [study.warehouse_file, database_path(study, release.release_id)]
    copies += [study.tables / f"{name}.parquet" for name in release.tables]
    return [stamp_of(path.stat()) if path.exists() else None for path in copies]


def _prepare(study: Study, release: Release) -> None:
    """Everything that needs room on the disk happens here, before the commit."""
    from warehouse.tables.registry import TABLES  # late: it brings pandas, which a quiet night does without

    ready = study.staging / "publish"
    shutil.rmtree(ready, ignore_errors=True)
    (ready / "tables").mkdir(parents=True)
    write_database(study, release, ready / "release.duckdb")
    shutil.copyfile(ready / "release.duckdb", ready / "warehouse.duckdb")
    if study.tables.is_dir():
        ours = {f"{name}.parquet" for name in (*TABLES, *release.tables)}
        _copy_other_files(study.tables, ready / "tables", ours | _of_removed_models(study, ours))
    for name, sha256 in release.tables.items():
        (ready / "tables" / f"{name}.parquet").write_bytes(read_blob(object_path(study, sha256)))
    database_path(study, release.release_id).parent.mkdir(parents=True, exist_ok=True)
    flush_many((path for path in ready.rglob("*") if not path.is_symlink()), ready)


def _of_removed_models(study: Study, ours: set[str]) -> set[str]:
    """The further files in tables/ that have both the name and the bytes of a table of some release."""
    others = [path for path in study.tables.glob("*.parquet") if path.name not in ours and path.is_file()]
    published = {pair for release in list_releases(study) for pair in release.tables.items()} if others else set()
    names = {name for name, _ in published}
    return {path.name for path in others if path.stem in names and (path.stem, checksum(path)) in published}


def _copy_other_files(old: Path, new: Path, ours: set[str]) -> None:
    """Files of the user's own that lie in tables/ move over."""
    try:
        shutil.copytree(
            old, new, symlinks=True, ignore=lambda folder, _: ours if Path(folder) == old else (), dirs_exist_ok=True
        )
    except shutil.Error as error:  # a list of every file that failed
        source, _, reason = error.args[0][0]
        raise OSError(say("store.not_carried_over", path=source, detail=reason)) from error


def _switch(study: Study, release: Release) -> None:
    ready = study.staging / "publish"
    database = database_path(study, release.release_id)
    served_path(study).unlink(missing_ok=True)  # its checksum would not fit a new copy, even of the same release
    (ready / "release.duckdb").replace(database)
    (ready / "warehouse.duckdb").replace(study.warehouse_file)
    swap_folder(ready / "tables", study.tables)
    flush(database.parent)
    for other in database.parent.iterdir():
        if other != database:
            other.unlink()

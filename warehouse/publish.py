"""Making a release current: prepare its copies aside, commit the history, then switch by atomic renames.

`warehouse.duckdb` and `tables/` are copies, so nothing that an analyst does to them can reach a release.
"""

import shutil
from pathlib import Path

from transforms.errors import EkijoError
from warehouse.blobs import checksum, object_path, read_blob
from warehouse.database import database_path, write_database
from warehouse.durable import flush, flush_many, swap_folder
from warehouse.history import History, load_history, save_history
from warehouse.inbox import stamp_of
from warehouse.releases import Release, load_release
from warehouse.sealed import read_sealed, write_sealed
from warehouse.study import Study


def publish(study: Study, history: History) -> None:
    """Save the history, and bring the copies in line with its current release. Needs the writer's lock."""
    release = load_release(study, history.current) if history.current else None
    if history.current and release is None:
        raise EkijoError(f"The manifest of release {history.current} is lost; restore store/ from a backup.")
    outdated = release is not None and not _is_served(study, release)
    if release is not None and outdated:
        _prepare(study, release)
    if history != load_history(study):
        save_history(study, history)
    if release is not None and outdated:
        _switch(study, release)


def served_path(study: Study) -> Path:
    return study.cache / "served.json"


def wal_path(study: Study) -> Path:
    return study.root / "warehouse.duckdb.wal"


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
    from warehouse.tables.registry import TABLES

    ready = study.staging / "publish"
    shutil.rmtree(ready, ignore_errors=True)
    (ready / "tables").mkdir(parents=True)
    write_database(study, release, ready / "release.duckdb")
    shutil.copyfile(ready / "release.duckdb", ready / "warehouse.duckdb")
    if study.tables.is_dir():  # files of the user's own that lie in tables/ move over
        own = shutil.ignore_patterns(*(f"{name}.parquet" for name in {*TABLES, *release.tables}))
        shutil.copytree(
            study.tables,
            ready / "tables",
            symlinks=True,
            ignore=lambda folder, names: own(folder, names) if Path(folder) == study.tables else (),
            dirs_exist_ok=True,
        )
    for name, sha256 in release.tables.items():
        (ready / "tables" / f"{name}.parquet").write_bytes(read_blob(object_path(study, sha256)))
    database_path(study, release.release_id).parent.mkdir(parents=True, exist_ok=True)
    flush_many((path for path in ready.rglob("*") if not path.is_symlink()), ready)


def _switch(study: Study, release: Release) -> None:
    ready = study.staging / "publish"
    database = database_path(study, release.release_id)
    (ready / "release.duckdb").replace(database)
    # An analyst's uncommitted log belongs to the old file, and would be replayed into the new one.
    wal_path(study).unlink(missing_ok=True)
    (ready / "warehouse.duckdb").replace(study.warehouse_file)
    wal_path(study).unlink(missing_ok=True)
    swap_folder(ready / "tables", study.tables)
    flush(database.parent)
    for other in database.parent.iterdir():
        if other != database:
            other.unlink()
    served = {"release_id": release.release_id, "sha256": checksum(database), "stamps": _stamps(study, release)}
    write_sealed(study, served_path(study), served)

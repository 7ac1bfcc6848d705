"""The next `tables/`, made aside: a file for each table, and whatever else the user keeps in the present one."""

import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from transforms.messages.message import say
from warehouse.release.copies import TABLES_FOLDER, Served
from warehouse.release.manifests import Release, list_releases
from warehouse.store.blobs import checksum
from warehouse.store.durable import copy_file
from warehouse.store.held import HeldError, patiently
from warehouse.store.stamps import stamp_of
from warehouse.store.study import Study


def prepare_tables(
    study: Study, release: Release, before: Served, folder: Path, sound: Callable[[str], Path]
) -> list[list[int]]:
    """Gives each table's stamp. An untouched file that stays the same is linked, which no file of the store ever is."""
    from warehouse.tables.registry import TABLES  # late: it brings pandas, which a quiet night does without

    folder.mkdir()
    if study.tables.is_dir():
        ours = {f"{name}.parquet" for name in (*TABLES, *release.tables)}
        _copy_other_files(study.tables, folder, ours | _of_removed_models(study, ours))
    served = before.checksums.get(TABLES_FOLDER, {}).items()
    stamps, made = dict(zip(served, before.stamps.get(TABLES_FOLDER, ()), strict=False)), []
    for name, sha256 in release.tables.items():
        present, new = study.tables / f"{name}.parquet", folder / f"{name}.parquet"
        with suppress(OSError):  # it is gone, or the file system has no links
            if stamp_of(present) == stamps.get((f"tables/{present.name}", sha256)):
                os.link(present, new)
        if not new.exists():
            copy_file(sound(sha256), new)
        made.append(stamp_of(new))
    return made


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

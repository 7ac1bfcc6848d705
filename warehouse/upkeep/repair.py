"""What a run mends before it starts. Damaged derived files are removed, so that the run builds them again."""

import logging
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from transforms.intake.captures import Capture
from transforms.messages.message import say
from warehouse.intake.fetched import list_arrivals
from warehouse.intake.inbox import read_steady
from warehouse.intake.ledger import load_ledger
from warehouse.intake.raw import keep_raw, raw_is_sound, raw_path
from warehouse.release.copies import served_path
from warehouse.store.blobs import checksum
from warehouse.store.durable import flush, undo_half_swap, write_atomically
from warehouse.store.held import HeldError, patiently, remove
from warehouse.store.sealed import read_sealed, spare_of
from warehouse.store.stamps import changed_ns
from warehouse.store.study import Study
from warehouse.upkeep.verify import sealed_pairs

log = logging.getLogger("ekijo")


def repair(study: Study) -> list[Capture]:
    """Gives the ledger. Only files written since the last run are read, unless `distrust_store` has asked for all."""
    undo_half_swap(study.tables, study.tables_aside)
    mark = _mark_path(study)
    since_ns = mark.stat().st_mtime_ns if mark.exists() else 0
    if not since_ns:
        remove(served_path(study))  # so the copies are made again
    for path in sealed_pairs(study):
        with suppress(HeldError):  # one sound copy serves until the next run
            _mend_pair(study, path)
    for path in [Path(entry) for entry in _listing(study.store / "objects") if changed_ns(entry) >= since_ns]:
        if checksum(path) != path.stem:
            log.warning(say("repair.table", path=path))
            remove(path)
    for entry in (*_listing(study.cache / "memos"), *_listing(study.cache)):
        if entry.name.endswith(".json") and changed_ns(entry) >= since_ns and read_sealed(Path(entry)) is None:
            remove(Path(entry))
    ledger = load_ledger(study)
    _mend_raw(study, ledger, since_ns)
    return ledger


def trust_store(study: Study) -> None:
    """At the end of a run: what is older than this mark has been checked, or was written by the run itself."""
    study.cache.mkdir(exist_ok=True)
    _mark_path(study).touch()


def distrust_store(study: Study) -> None:
    remove(_mark_path(study))


def _mark_path(study: Study) -> Path:
    return study.cache / "checked"


def _mend_pair(study: Study, path: Path) -> None:
    copies = {copy: patiently(copy.read_bytes, copy) for copy in (path, spare_of(path)) if copy.exists()}
    if len(copies) == 2 and copies[path] == copies[spare_of(path)]:
        return
    sound = next((data for copy, data in copies.items() if read_sealed(copy) is not None), None)
    for copy in (path, spare_of(path)):
        if sound is not None and copies.get(copy) != sound:
            write_atomically(copy, sound, study.staging)


def _listing(folder: Path) -> list[os.DirEntry[str]]:
    return list(os.scandir(folder)) if folder.is_dir() else []


def _mend_raw(study: Study, ledger: Sequence[Capture], since_ns: int) -> None:
    unchanged = {
        entry.name for folder in study.store.glob("raw/*") for entry in _listing(folder) if changed_ns(entry) < since_ns
    }
    lost = {
        entry.sha256: entry
        for entry in ledger
        if entry.sha256 and f"{entry.sha256}.zst" not in unchanged and not raw_is_sound(study, entry.sha256)
    }
    sizes = {entry.size_bytes for entry in lost.values()}
    for file in list_arrivals(study) if lost else ():
        if not file.refusal and file.stamp[0] in sizes and (steady := read_steady(file)) and steady[0] in lost:
            keep_raw(study, *steady)
            flush(raw_path(study, steady[0]))
            log.warning(say("repair.restored", path=file.path))
            del lost[steady[0]]
    for entry in lost.values():
        log.warning(say("repair.lost", path=entry.path))

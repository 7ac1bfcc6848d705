"""Checking everything stored against its checksum."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from transforms.base.errors import EkijoError
from transforms.messages.message import Message, say
from warehouse.intake.ledger import ledger_path, load_ledger
from warehouse.intake.raw import raw_is_sound, raw_path
from warehouse.release.copies import load_served
from warehouse.release.history import history_path, load_history
from warehouse.release.manifests import list_releases, load_release, manifest_path, release_ids
from warehouse.release.wal_guard import wal_path
from warehouse.store.blobs import checksum, object_path
from warehouse.store.held import HeldError
from warehouse.store.last_run import run_notes_path
from warehouse.store.sealed import read_sealed, spare_of
from warehouse.store.study import Study, stored_format

_NEXT_RUN = say("mend.next_run")


@dataclass(frozen=True)
class Fault:
    path: str
    """Below the study's folder."""
    problem: Message
    cure: Message
    outdated: bool = False
    """Nothing is damaged: a publication was interrupted, and this copy is not yet the current release."""
    held: bool = False
    """Nothing is known to be damaged: another program keeps this copy from being renewed, or from being read."""


def verify(study: Study) -> list[Fault]:
    """Needs the writer's lock, so that a publication under way is not taken for a fault."""
    faults = [*_sealed_files(study)]
    with suppress(EkijoError):  # a lost ledger or history is a fault above
        faults += _raw_files(study)
    faults += _tables(study)
    with suppress(EkijoError):
        faults += _copies(study)
    return faults


def format_faults(study: Study) -> list[Fault]:
    """Before the lock is taken, since a writer renews the mark."""
    lost = ledger_path(study).exists() and stored_format(study) is None
    return [Fault("store/format.json", say("fault.missing_or_damaged"), say("mend.written_again"))] if lost else []


def sealed_pairs(study: Study) -> list[Path]:
    manifests = (manifest_path(study, name) for name in release_ids(study))
    return [ledger_path(study), history_path(study), run_notes_path(study), *manifests]


def _fault(study: Study, path: Path, cure: Message, what: Message | str = "") -> Fault:
    problem = say("fault.damaged" if path.exists() else "fault.missing", what=what)
    return Fault(path.relative_to(study.root).as_posix(), problem, cure)


def _sealed_files(study: Study) -> Iterator[Fault]:
    for path in sealed_pairs(study):
        copies = (path, spare_of(path))
        sound = [copy for copy in copies if read_sealed(copy) is not None]
        # A spare that a killed writer did not get to is no damage; a first copy without its spare is.
        for copy in copies:
            if copy not in sound and (copy.exists() or (copy == path and sound)):
                yield _fault(study, copy, _NEXT_RUN if sound else say("mend.backup"))
    for path in sorted(study.cache.glob("memos/*.json")) + sorted(study.cache.glob("*.json")):
        if read_sealed(path) is None:
            yield _fault(study, path, _NEXT_RUN)


def _raw_files(study: Study) -> Iterator[Fault]:
    origins = {entry.sha256: entry.path for entry in load_ledger(study) if entry.sha256}
    for sha256, origin in origins.items():
        if not raw_is_sound(study, sha256):
            in_inbox = checksum(study.inbox / origin) == sha256
            cure = _NEXT_RUN if in_inbox else say("mend.raw", path=origin)
            yield _fault(study, raw_path(study, sha256), cure, say("fault.of_raw", path=origin))


def _tables(study: Study) -> Iterator[Fault]:
    owners = {sha: (name, release) for release in list_releases(study) for name, sha in release.tables.items()}
    stored = {path.stem for path in (study.store / "objects").glob("*.parquet")}
    for sha256 in sorted(stored | set(owners)):
        if checksum(object_path(study, sha256)) == sha256:
            continue
        if sha256 not in owners:
            yield _fault(study, object_path(study, sha256), _NEXT_RUN, say("fault.of_cache"))
            continue
        name, release = owners[sha256]
        what = say("fault.of_release", table=name, release_id=release.release_id)
        yield _fault(study, object_path(study, sha256), say("mend.table"), what)


def _copies(study: Study) -> Iterator[Fault]:
    history = load_history(study)
    for release_id in sorted({*history.days.values(), history.current or ""} - {"", *release_ids(study)}):
        yield _fault(study, manifest_path(study, release_id), say("mend.manifest"))
    release = load_release(study, history.current) if history.current else None
    if release is None:
        return
    served = load_served(study)
    if served.release_id != release.release_id:
        yield Fault("warehouse.duckdb, tables/", say("fault.outdated"), _NEXT_RUN, outdated=True)
        return
    for name in served.held:
        yield Fault(name, say("fault.held"), say("mend.close"), held=True)
    for name in sorted(served.checksums.keys() - set(served.held)):
        for below, sha256 in served.checksums[name].items():
            try:
                if checksum(study.root / below) != sha256:
                    yield _fault(study, study.root / below, _NEXT_RUN, say("fault.of_copy"))
            except HeldError:
                yield Fault(below, say("fault.not_checked"), say("mend.close_to_check"), held=True)
    if wal_path(study).exists():
        yield Fault(wal_path(study).name, say("fault.changes"), say("mend.dropped"))

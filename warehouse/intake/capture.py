"""Taking what is new in the inbox into the raw store and the ledger."""

import hashlib
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import chain, zip_longest
from typing import TYPE_CHECKING

from transforms.intake.captures import Capture, source_of, split_date
from transforms.messages.message import Message, say
from transforms.sources.paths import layer_key
from transforms.sources.registry import SOURCES
from warehouse.intake.fetched import list_arrivals
from warehouse.intake.inbox import InboxFile, read_steady, unreadable
from warehouse.intake.ledger import load_ledger, save_ledger
from warehouse.intake.raw import keep_raw, raw_path
from warehouse.store.durable import flush_many
from warehouse.store.sealed import read_sealed, write_sealed
from warehouse.store.study import Study

if TYPE_CHECKING:
    from transforms.base.batches import Mapper

BATCH_FILES = 1000
# A file could change again within one tick of its file system's clock, so a fresh stamp is not trusted next time.
SETTLED_NS = 2_000_000_000

Taken = tuple[str | None, str | None] | None
"""Checksum and refusal, of which one is None; None where the file is still being written."""
Stamps = list[list[int] | None]
"""For each entry of the ledger: the stamp with which its path had its latest checksum, if that can be trusted."""
MapperFor = Callable[[Sequence[int]], "Mapper"]
"""From the sizes of the files to take, in bytes, to what maps a function over their batches."""


def _in_turn(sizes_bytes: Sequence[int]) -> "Mapper":
    return map


@dataclass
class Scan:
    ledger: list[Capture]
    """With what the scan found."""
    new: list[Capture] = field(default_factory=list)
    unsteady: list[str] = field(default_factory=list)
    """Files that changed while they were read, and are left for the next run."""
    stamps: Stamps = field(default_factory=list)


def capture(study: Study, ledger: Sequence[Capture], today: date, mapper_for: MapperFor = _in_turn) -> Scan:
    """Needs the writer's lock, and the ledger as it was read under that lock.

    Other processes can help with many files; threads cannot, since a file is many short system calls.
    """
    stamps = _load_stamps(study, ledger)
    scan = scan_inbox(study, ledger, today, stamps, keep=True, mapper_for=mapper_for)
    if scan.ledger != ledger:
        flush_many((raw_path(study, entry.sha256) for entry in scan.new if entry.sha256), study.store)
        save_ledger(study, scan.ledger)
    if scan.stamps != stamps:
        noted = {"ledger": _fingerprint(scan.ledger), "stamps": scan.stamps}
        write_sealed(study, study.cache / "inbox.json", noted, durable=False)
    return scan


def preview_capture(study: Study, today: date) -> Scan:
    """What a capture would find, with nothing written."""
    ledger = load_ledger(study)
    return scan_inbox(study, ledger, today, _load_stamps(study, ledger), keep=False)


def scan_inbox(
    study: Study,
    ledger: Sequence[Capture],
    today: date,
    stamps: Stamps,
    *,
    keep: bool,
    mapper_for: MapperFor = _in_turn,
) -> Scan:
    paths = [entry.path for entry in ledger]
    latest, trusted = dict(zip(paths, ledger, strict=True)), dict(zip_longest(paths, stamps))
    batch = max((entry.batch for entry in ledger), default=0) + 1
    settled_before_ns = time.time_ns() - SETTLED_NS
    scan = Scan([])
    still_refused: set[Capture] = set()
    settled: dict[str, tuple[str, list[int]]] = {}

    changed = [file for file in _as_first_spelt(list_arrivals(study), latest) if trusted.get(file.path) != file.stamp]
    batches = [changed[start : start + BATCH_FILES] for start in range(0, len(changed), BATCH_FILES)]
    spread = mapper_for([file.stamp[0] for file in changed])
    for file, taken in zip(changed, chain.from_iterable(spread(partial(_take_all, study, keep), batches)), strict=True):
        known, trusted[file.path] = latest.get(file.path), None
        if taken is None:
            scan.unsteady.append(file.path)
            continue
        sha256, refusal = taken
        if sha256 and max(file.stamp[1:]) < settled_before_ns:
            settled[file.path] = sha256, file.stamp
        if known and (known.sha256, known.refusal) == taken:
            if refusal:
                still_refused.add(known)
            continue
        # A clock or time zone that was set back must not put a correction before what it corrects.
        file_date = split_date(file.path)[0] or max(today.isoformat(), known.file_date if known else "")
        scan.new.append(Capture(file.path, sha256, file.stamp[0], file_date, batch, refusal))

    # The other parts of a layer wait with one that cannot be taken, lest new shapes meet old attributes.
    unsteady = {layer_key(path) for path in scan.unsteady} - {None}
    waiting = unsteady | {layer_key(entry.path) for entry in (*scan.new, *still_refused) if entry.refusal} - {None}
    scan.unsteady += [entry.path for entry in scan.new if entry.sha256 and layer_key(entry.path) in unsteady]
    scan.new = [entry for entry in scan.new if entry.refusal or layer_key(entry.path) not in waiting]
    # A refused file gave the study nothing, so it is reported only for as long as it lies in the inbox.
    kept = [entry for entry in ledger if not entry.refusal or entry in still_refused]
    changed_paths = {file.path for file in changed}
    last_kept = {entry.path: entry.sha256 for entry in kept if entry.path in changed_paths}
    scan.new = [entry for entry in scan.new if entry.refusal or last_kept.get(entry.path) != entry.sha256]
    scan.ledger = kept + scan.new
    last_kept |= {entry.path: entry.sha256 for entry in scan.new}
    trusted |= {path: stamp for path, (sha256, stamp) in settled.items() if last_kept.get(path) == sha256}
    scan.stamps = [trusted[entry.path] for entry in scan.ledger]
    return scan


def _load_stamps(study: Study, ledger: Sequence[Capture]) -> Stamps:
    """They go by place, so they hold only for a ledger that begins with the one that they were noted for."""
    noted = read_sealed(study.cache / "inbox.json") or {}
    stamps = noted.get("stamps", [])
    return stamps if noted.get("ledger") == _fingerprint(ledger[: len(stamps)]) else []


def _fingerprint(ledger: Sequence[Capture]) -> str:
    texts = [entry.path for entry in ledger] + [entry.sha256 or "" for entry in ledger]
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()


def _as_first_spelt(files: list[InboxFile], latest: Mapping[str, Capture]) -> list[InboxFile]:
    """On Windows, ROADS.csv saved over roads.csv is the same file. As a new one, its rows would count twice."""
    absent = set(latest).difference([file.path for file in files])
    gone = {path.lower(): path for path in latest if path in absent and latest[path].sha256} if absent else {}
    if not gone:
        return files
    return [
        file if file.path in latest else file._replace(path=gone.pop(file.path.lower(), file.path)) for file in files
    ]


def _take_all(study: Study, keep: bool, files: Sequence[InboxFile]) -> list[Taken]:
    return [_take(study, file, keep=keep) for file in files]


def _take(study: Study, file: InboxFile, *, keep: bool) -> Taken:
    if file.refusal:
        return _refused(file.refusal)
    if source_of(file.path) not in SOURCES:
        return _refused(say("file_not_captured.no_source", sources=list(SOURCES)))
    try:
        steady = read_steady(file)
    except OSError as error:
        return _refused(unreadable(error))
    if steady is None:
        return None
    sha256, data = steady
    if keep:
        keep_raw(study, sha256, data)
    return sha256, None


def _refused(reason: Message) -> Taken:
    return None, reason.text("en")  # the ledger must not depend on the language of the run

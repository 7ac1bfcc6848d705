"""Every fetch of a study, each as a step of its own that is tried again after a passing fault."""

import logging
import time
from collections.abc import Iterator, Mapping
from datetime import date

from flows.fetching.remote import FetchFault
from flows.fetching.transfer import Transfer
from flows.health.facts import accept_entry
from flows.health.fetches import fetches_of
from flows.health.reason import Reason
from flows.steps import Step
from transforms.messages.message import Message, say
from transforms.settings.sources.fetch import Fetch
from transforms.settings.study import Settings
from transforms.sources.paths import delivery_key
from warehouse.intake.fetched import FetchNotes, load_fetch_notes, save_fetch_notes
from warehouse.intake.inbox import list_inbox
from warehouse.store.study import Study

log = logging.getLogger("ekijo")

RETRY_DELAYS_S = (1.0, 5.0)


class PassingFault(OSError):
    """An I/O error, so that Prefect retries the task."""


def fetch_sources(study: Study, settings: Settings, today: date, step: Step) -> list[Message]:
    """Needs the writer's lock. Gives notices of files that wait; what failed is noted for flows/health/fetches.py."""
    fetches, stored = fetches_of(settings), load_fetch_notes(study)
    notes = {key: stored.get(key, FetchNotes()) for key in fetches}
    in_inbox = dict.fromkeys((delivery_key(file.path) for file in list_inbox(study.inbox)), say("fetch_fault.in_inbox"))
    notices = []
    for key, (source, fetch) in fetches.items():
        transfer = _with_retries(study, source, fetch, notes[key], in_inbox | _held_by_others(notes, key), step)
        _note_waiting(transfer, today)
        notes[key].reasons = [reason.as_json() for reason in _reasons(transfer, key)]
        notices += [say("fetch.waiting", path=_printable(path)) for path in transfer.waiting]
        save_fetch_notes(study, notes)
    return notices


def _with_retries(
    study: Study, source: str, fetch: Fetch, notes: FetchNotes, taken: Mapping[str, Message], step: Step
) -> Transfer:
    tries: list[Transfer] = []

    def try_once() -> None:
        tries.append(transfer := Transfer(study, source, fetch, notes, taken))
        transfer.run()
        if transfer.new_files:
            log.info(say("fetch.new_files", count=transfer.new_files, address=fetch.shown))
        passing = next((fault for fault in transfer.faults.values() if fault.may_pass), None)
        if passing and len(tries) <= len(RETRY_DELAYS_S):
            raise PassingFault(say("fetch_failed", source=source, address=fetch.shown, fault=passing.message))

    while True:
        try:
            step(f"fetch {source}", try_once)
            return tries[-1]
        except PassingFault:  # only without Prefect, whose task has its own retries
            log.info(say("fetch.again", address=fetch.shown))
            time.sleep(RETRY_DELAYS_S[len(tries) - 1])


def _held_by_others(notes: Mapping[str, FetchNotes], own_key: str) -> dict[str, Message]:
    paths = (path for key, other in notes.items() if key != own_key for path in other.files)
    return dict.fromkeys(map(delivery_key, paths), say("fetch_fault.fetched_twice"))


def _note_waiting(transfer: Transfer, today: date) -> None:
    """A file that is always being written would otherwise never come, and nobody would be told."""
    since = {path: transfer.notes.waiting_since.get(path, today.isoformat()) for path in transfer.waiting}
    transfer.notes.waiting_since = since
    for path, day in since.items():
        if day < today.isoformat():
            transfer.faults[path] = FetchFault(say("fetch_fault.never_settles", day=day))


def _reasons(transfer: Transfer, key: str) -> Iterator[Reason]:
    source, address = transfer.source, transfer.fetch.shown
    for path, fault in transfer.faults.items():
        accept = accept_entry("fetch_failed", key, path, fault.message.key) if fault.may_be_meant else None
        why = say("fetch.or_accept", fault=fault.message, accept=accept) if accept else fault.message
        if path is None:
            yield Reason(say("fetch_failed", source=source, address=address, fault=why), source, accept=accept)
        else:
            shown = _printable(path)
            yield Reason(say("fetch_failed.file", path=shown, address=address, fault=why), source, shown, accept=accept)


def _printable(name: str) -> str:
    return "".join(mark if mark.isprintable() or mark == "\u3000" else ascii(mark)[1:-1] for mark in name)

"""The ledger: every version of every file that the inbox has held, and its date. It is one of the study's inputs."""

from collections.abc import Sequence
from operator import itemgetter
from pathlib import Path

from transforms.intake.captures import Capture
from warehouse.store.sealed import digest, read_with_spare, write_with_spare
from warehouse.store.study import Study


def ledger_path(study: Study) -> Path:
    return study.store / "ledger.json"


def load_ledger(study: Study) -> list[Capture]:
    return list(map(Capture._make, read_with_spare(ledger_path(study)) or []))


def save_ledger(study: Study, ledger: Sequence[Capture]) -> None:
    write_with_spare(study, ledger_path(study), ledger)


def ledger_digest(ledger: Sequence[Capture], day: str) -> str:
    """Changes when a file dated `day` or earlier arrives: that is what makes a release stale."""
    entries = [(entry.file_date, entry.path, entry.sha256) for entry in ledger if entry.file_date <= day]
    # As in the inventory, bytes that come back count once: the same files must not look stale for their history.
    latest = list(dict.fromkeys(reversed(entries)))[::-1]
    return digest(sorted(latest, key=itemgetter(0, 1)))

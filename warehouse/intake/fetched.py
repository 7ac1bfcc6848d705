"""Fetched files: a second inbox, `store/fetched`, that only Ekijo writes, and the notes of each fetch."""

import filecmp
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from transforms.sources.paths import delivery_key, is_safe_path
from warehouse.intake.inbox import InboxFile, list_inbox
from warehouse.store.durable import flush, put_in_place, write_atomically
from warehouse.store.sealed import digest, read_sealed, write_sealed
from warehouse.store.study import Study


@dataclass
class FetchNotes:
    """Of one fetch. To lose them costs a download of each file."""

    address: str = ""
    """A digest: what a server said of a file holds for one address only."""
    files: dict[str, list[Any]] = field(default_factory=dict)
    """By path: what the server said of the version that is held, and the stamp of the copy."""
    waiting_since: dict[str, str] = field(default_factory=dict)
    """By path: the day on which it was first found being written."""
    reasons: list[dict[str, Any]] = field(default_factory=list)


def fetch_key(source: str, *where: str | None) -> str:
    return digest([source, *where])[:16]


def load_fetch_notes(study: Study) -> dict[str, FetchNotes]:
    return {key: FetchNotes(**notes) for key, notes in (read_sealed(study.store / "fetched.json") or {}).items()}


def save_fetch_notes(study: Study, notes: Mapping[str, FetchNotes]) -> None:
    write_sealed(study, study.store / "fetched.json", {key: asdict(one) for key, one in notes.items()})


def list_arrivals(study: Study) -> list[InboxFile]:
    """The inbox and the fetched files. Of two at one path, the one that a person put there counts."""
    delivered, fetched = list_inbox(study.inbox), list_inbox(_folder(study))
    if not fetched:
        return delivered
    taken = {delivery_key(file.path) for file in delivered}
    free = [file for file in fetched if delivery_key(file.path) not in taken and not _is_half_placed(study, file.path)]
    return sorted(delivered + free, key=lambda file: file.path)


def was_fetched(study: Study, path: str) -> bool:
    return copy_stamp(study, path) is not None


def copy_stamp(study: Study, path: str) -> list[int] | None:
    """Size and time of the copy; None where there is none to rely on."""
    try:
        status = (_folder(study) / path).stat()
    except (OSError, ValueError):
        return None
    return None if _is_half_placed(study, path) else [status.st_size, status.st_mtime_ns]


def stage_download(study: Study, chunks: Iterable[bytes]) -> Path:
    """Needs the writer's lock. Leaves nothing where `chunks` raises."""
    staged = study.staging / uuid.uuid4().hex
    try:
        with staged.open("wb") as file:
            file.writelines(chunks)
        flush(staged)
    except BaseException:
        staged.unlink(missing_ok=True)
        raise
    return staged


def place_together(study: Study, staged: Mapping[str, Path]) -> int:
    """One file, or the parts of one layer, by path. Gives how many differ from the copies that were there."""
    folder = _folder(study)
    if not all(is_safe_path(path) and (folder / path).resolve().is_relative_to(folder.resolve()) for path in staged):
        raise PermissionError
    new = {path: file for path, file in staged.items() if not _is_same(file, folder / path)}
    mark = _mark(study, next(iter(staged)))
    if len(new) > 1:  # a crash between two renames leaves the mark, which keeps the layer from capture
        write_atomically(mark, b"", study.staging)
    for path, file in new.items():
        put_in_place(file, folder / path)
    mark.unlink(missing_ok=True)
    return len(new)


def _folder(study: Study) -> Path:
    return study.store / "fetched"


def _mark(study: Study, path: str) -> Path:
    return _folder(study) / f".placing-{digest(delivery_key(path))[:16]}"


def _is_half_placed(study: Study, path: str) -> bool:
    return _mark(study, path).exists()


def _is_same(one: Path, other: Path) -> bool:
    return other.is_file() and filecmp.cmp(one, other, shallow=False)

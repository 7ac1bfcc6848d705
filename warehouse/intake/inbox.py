"""Listing and reading the inbox, which Ekijo never changes."""

import hashlib
import os
import stat
import unicodedata
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from transforms.sources.paths import is_passed_over
from warehouse.store.durable import read_whole

MAX_FILE_BYTES = 2 * 1024**3


class InboxFile(NamedTuple):
    path: str
    """Below inbox/, as it is shown and stored."""
    location: str
    stamp: list[int]
    """Size, and the times of the last change to content and to metadata."""
    refusal: str | None = None


def list_inbox(inbox: Path) -> list[InboxFile]:
    if not inbox.is_dir():
        return []
    root = os.path.realpath(inbox)
    files = sorted(_walk(root, "", root, (root,)), key=lambda file: (file.path, file.location))
    # One name in two encodings would otherwise pass for a file that changes every night.
    twin = "Another file has this name in another encoding, and that one is read; rename or remove one of the two."
    return [
        InboxFile(f"{path} ({number})", file.location, [0, 0, 0], twin) if number > 1 else file
        for path, namesakes in groupby(files, key=lambda file: file.path)
        for number, file in enumerate(namesakes, 1)
    ]


def read_steady(file: InboxFile) -> tuple[str, bytes] | None:
    """Checksum and bytes; None where the file has changed or gone since it was listed."""
    location = Path(file.location)
    try:
        data = read_whole(location)
        steady = stamp_of(location.stat()) == file.stamp and len(data) == file.stamp[0]
    except FileNotFoundError:
        return None
    return (hashlib.sha256(data).hexdigest(), data) if steady else None


def stamp_of(status: os.stat_result) -> list[int]:
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def unreadable(error: OSError) -> str:
    return f"It could not be read ({error.strerror}); give Ekijo's user the right to read it, or copy it in again."


def _walk(folder: str, prefix: str, root: str, ancestors: tuple[str, ...]) -> Iterator[InboxFile]:
    for entry in os.scandir(folder):
        path = prefix + _readable_name(entry.name)
        try:
            if entry.name.startswith(".") or entry.name == "__MACOSX" or (not entry.is_dir() and is_passed_over(path)):
                continue
            location = os.path.realpath(entry.path) if entry.is_symlink() else entry.path
            if entry.is_symlink() and not Path(location).is_relative_to(root):
                yield _refused(path, entry, "It is a link that leads outside the inbox; copy the files in instead.")
            elif not entry.is_dir():
                yield _file(path, entry)
            elif location not in ancestors:
                yield from _walk(location, f"{path}/", root, (*ancestors, location))
        except FileNotFoundError:
            if entry.is_symlink():  # anything else was moved away just now
                yield _refused(path, entry, "It is a link that leads nowhere; copy the file in instead.")
        except OSError as error:
            yield _refused(path, entry, unreadable(error))


def _file(path: str, entry: os.DirEntry[str]) -> InboxFile:
    status = entry.stat()
    if not stat.S_ISREG(status.st_mode):
        return _refused(path, entry, "It is not an ordinary file; take it out of the inbox.")
    if status.st_size > MAX_FILE_BYTES:
        return _refused(path, entry, f"It is larger than {MAX_FILE_BYTES // 1024**3} GiB; split it into several files.")
    return InboxFile(path, entry.path, stamp_of(status))


def _refused(path: str, entry: os.DirEntry[str], reason: str) -> InboxFile:
    return InboxFile(path, entry.path, [0, 0, 0], reason)


def _readable_name(name: str) -> str:
    """A Windows zip unpacked on Linux leaves cp932 names; macOS writes voiced kana as two characters."""
    if name.isascii():
        return name
    raw = os.fsencode(name)
    try:
        return unicodedata.normalize("NFC", raw.decode("utf-8"))
    except UnicodeDecodeError:
        return raw.decode("cp932", errors="backslashreplace")

"""Listing and reading the inbox, which Ekijo never changes."""

import hashlib
import os
import stat
import sys
import unicodedata
from collections.abc import Container, Iterator
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from transforms.messages.message import Message, say
from transforms.sources.paths import is_passed_over
from warehouse.store.durable import read_whole
from warehouse.store.stamps import stamp_of

MAX_FILE_BYTES = 2 * 1024**3


class InboxFile(NamedTuple):
    path: str
    """Below inbox/, as it is shown and stored."""
    location: str
    stamp: list[int]
    """Size, and the times of the last change to content and to metadata."""
    refusal: Message | None = None


def list_inbox(inbox: Path) -> list[InboxFile]:
    if not inbox.is_dir():
        return []
    root = _in_full(inbox)
    files = sorted(_walk(root, "", root, (root,)), key=attrgetter("path"))
    if len({file.path for file in files}) == len(files):
        return files
    # One name in two encodings would otherwise pass for a file that changes every night.
    twin = say("file_not_captured.twin")
    return [
        InboxFile(f"{path} ({number})", file.location, [0, 0, 0], twin) if number > 1 else file
        for path, namesakes in groupby(files, key=attrgetter("path"))
        for number, file in enumerate(sorted(namesakes, key=attrgetter("location")), 1)
    ]


def holds_a_file(inbox: Path, folders: Container[str]) -> bool:
    """Whether one of these folders does. It stops at the first."""
    root = _in_full(inbox)
    return any(file.path.partition("/")[0] in folders for file in _walk(root, "", root, (root,)))


def read_steady(file: InboxFile) -> tuple[str, bytes] | None:
    """Checksum and bytes; None where the file has changed or gone since it was listed."""
    try:
        data = read_whole(file.location)
        steady = stamp_of(file.location) == file.stamp and len(data) == file.stamp[0]
    except FileNotFoundError:
        return None
    return (hashlib.sha256(data).hexdigest(), data) if steady else None


def unreadable(error: OSError) -> Message:
    return say("file_not_captured.unreadable", detail=error.strerror)


def _in_full(folder: Path) -> str:
    """Only after this prefix does Windows open a path of over 260 characters, CON.csv, or a name that ends in a dot."""
    real, prefix = os.path.realpath(folder), "\\\\?\\"
    if sys.platform != "win32" or real.startswith(prefix):
        return real
    return f"{prefix}UNC{real[1:]}" if real.startswith("\\\\") else prefix + real


def _is_junction(entry: os.DirEntry[str]) -> bool:
    if sys.platform == "win32":
        return entry.stat(follow_symlinks=False).st_reparse_tag == stat.IO_REPARSE_TAG_MOUNT_POINT
    return False


def _walk(folder: str, prefix: str, root: str, ancestors: tuple[str, ...]) -> Iterator[InboxFile]:
    for entry in os.scandir(folder):
        name = entry.name
        path = prefix + (name if name.isascii() else _readable_name(name))
        try:
            if name[0] == "." or name == "__MACOSX" or (not entry.is_dir() and is_passed_over(path)):
                continue
            is_link = entry.is_symlink() or _is_junction(entry)
            location = os.path.realpath(entry.path) if is_link else entry.path
            if is_link and not Path(location).is_relative_to(root):
                yield _refused(path, entry, say("file_not_captured.link_outside"))
            elif not entry.is_dir():
                yield _file(path, entry)
            elif location not in ancestors:
                yield from _walk(location, f"{path}/", root, (*ancestors, location))
        except FileNotFoundError:
            if entry.is_symlink():  # anything else was moved away just now
                yield _refused(path, entry, say("file_not_captured.link_broken"))
        except OSError as error:
            yield _refused(path, entry, unreadable(error))


def _file(path: str, entry: os.DirEntry[str]) -> InboxFile:
    status = entry.stat()
    if not stat.S_ISREG(status.st_mode):
        return _refused(path, entry, say("file_not_captured.special"))
    if status.st_size > MAX_FILE_BYTES:
        return _refused(path, entry, say("file_not_captured.too_large", gib=MAX_FILE_BYTES // 1024**3))
    return InboxFile(path, entry.path, stamp_of(entry))


def _refused(path: str, entry: os.DirEntry[str], reason: Message) -> InboxFile:
    return InboxFile(path, entry.path, [0, 0, 0], reason)


def _readable_name(name: str) -> str:
    """A Windows zip unpacked on Linux leaves cp932 names; macOS writes voiced kana as two characters."""
    raw = os.fsencode(name)
    try:
        return unicodedata.normalize("NFC", raw.decode("utf-8"))
    except UnicodeDecodeError:
        return raw.decode("cp932", errors="backslashreplace")

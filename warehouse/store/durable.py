"""Writes that a crash cannot leave half done."""

import ctypes
import errno
import os
import shutil
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from warehouse.store.held import HeldError, move, patiently

_AT_FDCWD = -100
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, RENAME_SWAP on macOS


def read_whole(path: str | Path) -> bytes:
    """Unbuffered, which takes half the system calls of `Path.read_bytes`."""
    with open(path, "rb", buffering=0) as file:  # noqa: PTH123
        return file.readall()


def write_atomically(path: Path, data: bytes | memoryview, staging: Path, *, durable: bool = True) -> None:
    """With `durable=False` the caller flushes many files at once, before anything refers to them."""
    put_in_place(stage(data, staging, durable=durable), path, durable=durable)


def write_new(path: Path, data: bytes) -> bool:
    """Neither atomic nor flushed, and far quicker. False where the file is there already, or its folder is not."""
    try:
        file = path.open("xb")
    except (FileExistsError, FileNotFoundError, PermissionError):  # the last: Windows, while another replaces it
        return False
    try:
        with file:
            file.write(data)
    except OSError:
        path.unlink(missing_ok=True)
        raise
    return True


def copy_file(source: Path, target: Path) -> None:
    patiently(lambda: shutil.copyfile(source, target), source)


def stage(data: bytes | memoryview, staging: Path, *, durable: bool = True) -> Path:
    temporary = staging / uuid.uuid4().hex
    temporary.write_bytes(data)
    if durable:
        flush(temporary)
    return temporary


def put_in_place(temporary: Path, path: Path, *, durable: bool = True) -> None:
    try:
        move(temporary, path)
    except FileNotFoundError:
        path.parent.mkdir(parents=True, exist_ok=True)
        if durable:
            flush(path.parent.parent)
        move(temporary, path)
    if durable:
        flush(path.parent)


@contextmanager
def drafts_in(parent: Path) -> Iterator[Path]:
    """Not from `tempfile`: on Windows a file that is moved out of its folders stays closed to all other users."""
    folder = parent / f".ekijo-{uuid.uuid4().hex[:8]}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def flush(path: Path) -> None:
    if sys.platform == "win32" and path.is_dir():
        return  # Windows cannot open a folder, and journals its renames
    descriptor = patiently(lambda: os.open(path, _flags_to_flush()), path)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _flags_to_flush() -> int:
    if sys.platform == "win32":
        # It flushes only what is open for writing, and to open that as text would cut off a last byte of 0x1A.
        return os.O_RDWR | os.O_BINARY
    return os.O_RDONLY


def flush_many(paths: Iterable[Path], folder: Path) -> None:
    """One flush of the file system that holds `folder`, where the OS has that: far quicker than one for each file."""
    if sys.platform != "linux":
        for path in paths:
            with suppress(HeldError):  # a query holds a table of an earlier release, which was flushed for that one
                flush(path)
        return
    descriptor = os.open(folder, _flags_to_flush())
    try:
        if ctypes.CDLL(None, use_errno=True).syncfs(descriptor) != 0:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()), str(folder))
    finally:
        os.close(descriptor)


def swap_folder(new: Path, target: Path, aside: Path) -> None:
    """Put the folder `new` at `target`, or raise and leave `target` as it was. What was there ends up near `new`.

    Without an atomic exchange there is no `target` between two renames. A kill just then leaves it whole at `aside`,
    from where `undo_half_swap` brings it back.
    """
    if not os.path.lexists(target):
        patiently(lambda: new.rename(target), target)
    elif not patiently(lambda: _exchange(new, target), target):
        # Whatever scans the new files is waited for while the old folder is still in place.
        scanned = patiently(lambda: new.rename(new.with_name(f"{new.name}.new")), target)
        if os.path.lexists(aside):
            patiently(lambda: aside.rename(new.with_name(f"{new.name}.older")), target)
        patiently(lambda: _two_renames(scanned, target, aside), target)
        with suppress(HeldError):
            move(aside, new)
    flush(target.parent)


def undo_half_swap(target: Path, aside: Path) -> None:
    if os.path.lexists(aside) and not os.path.lexists(target):
        move(aside, target)


def _two_renames(new: Path, target: Path, aside: Path) -> None:
    try:
        if os.path.lexists(target):
            target.rename(aside)
        new.rename(target)
    finally:
        undo_half_swap(target, aside)


def _exchange(one: Path, other: Path) -> bool:
    if sys.platform == "win32":
        return False
    libc = ctypes.CDLL(None, use_errno=True)
    if hasattr(libc, "renameat2"):
        status = libc.renameat2(_AT_FDCWD, bytes(one), _AT_FDCWD, bytes(other), _EXCHANGE)
    elif hasattr(libc, "renamex_np"):
        status = libc.renamex_np(bytes(one), bytes(other), _EXCHANGE)
    else:
        return False
    code = ctypes.get_errno()
    if status != 0 and code not in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP):
        raise OSError(code, os.strerror(code), str(other))
    return status == 0

"""Files that another program holds open. Windows neither replaces nor deletes one, nor renames a folder above it."""

import errno
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

# Enough for a virus scanner, an indexer or `ekijo status` to let go. A person does not, however long one waits.
PATIENCE_S = 3.0
# ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION, ERROR_USER_MAPPED_FILE
_WINDOWS_CODES = (5, 32, 33, 1224)


class HeldError(PermissionError):
    """Windows gives the same refusal for a file that is write-protected."""


def is_held(error: OSError) -> bool:
    if error.errno == errno.EBUSY:  # as Linux says it of a file on a Windows share
        return True
    # `open` goes through the C library, which drops Windows' own code.
    return getattr(error, "winerror", None) in _WINDOWS_CODES or (
        sys.platform == "win32" and error.errno == errno.EACCES
    )


def patiently(action: Callable[[], T], path: Path) -> T:
    """Tries again for as long as `path` may be held just for a moment, and then raises HeldError."""
    waited_s, pause_s = 0.0, 0.005
    while True:
        try:
            return action()
        except OSError as error:
            if not is_held(error):
                raise
            if waited_s >= PATIENCE_S:
                raise HeldError(errno.EACCES, error.strerror, str(path)) from error
        time.sleep(pause_s)
        waited_s, pause_s = waited_s + pause_s, min(2 * pause_s, 0.1)


def move(source: Path, target: Path) -> None:
    patiently(lambda: source.replace(target), target)


def remove(path: Path) -> None:
    patiently(lambda: path.unlink(missing_ok=True), path)


def discard(path: Path) -> bool:
    """For what may as well go another day. False where it is held."""
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        if not is_held(error):
            raise
        return False
    return True

"""Holding a file open as a program on Windows does: really there, and elsewhere by refusing what Windows refuses."""

import errno
import os
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from warehouse.store import durable


def refusal(path, code=32):
    error = PermissionError(errno.EACCES, "The file is being used by another process", str(path))
    error.winerror = code
    return error


@contextmanager
def holding(*paths, times=None, unreadable=False):
    """With `times` the holder lets go after that many refusals.

    Wine renames a folder above an open file, which Windows does not, so that refusal is played there too.
    """
    refused = []

    def refusing(call, folders_only):
        def guarded(*arguments, **options):
            for touched in (Path(one) for one in arguments[:2] if isinstance(one, str | Path)):
                for path in paths:
                    is_hit = touched in path.parents or (touched == path and not folders_only)
                    if is_hit and (times is None or len(refused) < times):
                        refused.append(touched)
                        raise refusal(touched)
            return call(*arguments, **options)

        return guarded

    def no_links(*_, **__):
        raise OSError(errno.EINVAL, "A required privilege is not held by the client")

    is_real = sys.platform == "win32" and times is None
    files = [path.open("rb") for path in paths if is_real]
    with pytest.MonkeyPatch.context() as patch:
        for name in ("rename", "replace", "unlink"):
            patch.setattr(os, name, refusing(getattr(os, name), is_real))
        if unreadable:
            patch.setattr(shutil, "copy2", refusing(shutil.copy2, False))
        patch.setattr(os, "symlink", no_links)
        patch.setattr(durable, "_exchange", lambda *_: False)
        try:
            yield refused
        finally:
            for file in files:
                file.close()

"""One writer for each study, by an OS lock that dies with its process."""

import logging
import os
import platform
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from filelock import FileLock, Timeout

from transforms.base.errors import EkijoError
from warehouse.store.study import Study, mark_format

log = logging.getLogger("ekijo")

# `current_writer` takes the lock for an instant, and a new holder needs one to leave its note.
GLANCE_S = 0.25


@contextmanager
def writing(study: Study, purpose: str, *, wait: bool = True) -> Iterator[None]:
    study.store.mkdir(exist_ok=True)
    lock = FileLock(study.store / "lock")
    try:
        lock.acquire(timeout=GLANCE_S)
    except Timeout:
        if not wait:
            raise EkijoError(f"The study is held by {_holder(study)}; try again when that has ended.") from None
        log.warning("Waiting: the study is held by %s.", _holder(study))
        lock.acquire()
    try:
        shutil.rmtree(study.staging, ignore_errors=True)
        study.staging.mkdir(exist_ok=True)
        since = datetime.now().astimezone().isoformat(timespec="seconds")
        with suppress(OSError):  # a full disk must not keep `prune` out
            holder = f"{purpose} (process {os.getpid()} on {platform.node()}, since {since})"
            (study.store / "lock.holder").write_text(holder, encoding="utf-8")
        mark_format(study)
        yield
    finally:
        shutil.rmtree(study.staging, ignore_errors=True)
        with suppress(OSError):  # whatever happens, a long-lived worker must let go
            (study.store / "lock.holder").unlink()
        lock.release()


def current_writer(study: Study) -> str | None:
    if not (study.store / "lock.holder").exists():
        return None
    try:
        with FileLock(study.store / "lock", blocking=False):
            return None  # the note outlived a killed writer
    except (Timeout, PermissionError):
        return _holder(study)


def _holder(study: Study) -> str:
    try:
        return (study.store / "lock.holder").read_text(encoding="utf-8", errors="replace") or "another process"
    except FileNotFoundError:
        return "another process"

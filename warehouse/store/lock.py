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
from transforms.messages.message import Message, say
from warehouse.store.study import Study, mark_format

log = logging.getLogger("ekijo")

# `current_writer` takes the lock for an instant, and a new holder needs one to leave its note.
GLANCE_S = 0.25


@contextmanager
def writing(study: Study, purpose: Message, *, wait: bool = True) -> Iterator[None]:
    study.store.mkdir(exist_ok=True)
    lock = FileLock(study.store / "lock")
    try:
        lock.acquire(timeout=GLANCE_S)
    except Timeout:
        if not wait:
            raise EkijoError(say("study_held", holder=_holder(study))) from None
        log.warning(say("lock.waiting", holder=_holder(study)))
        lock.acquire()
    try:
        shutil.rmtree(study.staging, ignore_errors=True)
        study.staging.mkdir(exist_ok=True)
        since = datetime.now().astimezone().isoformat(timespec="seconds")
        with suppress(OSError):  # a full disk must not keep `prune` out
            holder = say("lock.holder", purpose=purpose, pid=os.getpid(), host=platform.node(), since=since)
            (study.store / "lock.holder").write_text(str(holder), encoding="utf-8")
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
    """In the holder's own language."""
    try:
        return (study.store / "lock.holder").read_text(encoding="utf-8", errors="replace") or str(say("lock.another"))
    except (FileNotFoundError, PermissionError):  # Windows denies access to a file that is being deleted
        return str(say("lock.another"))

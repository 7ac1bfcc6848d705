"""Keeping an analyst's changes to a replaced `warehouse.duckdb` out of the new one.

DuckDB finds a database's log by name, and replays it into whatever file then has that name. So a connection that is
still open on the old file could delete rows of the new one, by writing a log after the switch. For as long as such a
connection lives, a link to nowhere takes the log's name: its changes fail, and readers find no log. (A folder of that
name would stop the readers too.) Windows needs no such guard, since it does not replace a file that is open.
"""

import errno
import logging
import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from transforms.messages.message import say
from warehouse.store.durable import flush
from warehouse.store.held import patiently
from warehouse.store.study import Study

if sys.platform != "win32":
    import fcntl

log = logging.getLogger("ekijo")

_NOWHERE = "disconnect-from-the-earlier-warehouse/then-run-ekijo"


def wal_path(study: Study) -> Path:
    return study.root / "warehouse.duckdb.wal"


@contextmanager
def guarding_wal(study: Study) -> Iterator[None]:
    """Around `replace_warehouse`, so that no new log can be started."""
    if sys.platform == "win32":
        yield
        return
    try:
        _replaced(study).mkdir(exist_ok=True)
        guard = study.staging / uuid.uuid4().hex
        try:
            guard.symlink_to(_NOWHERE)
            guard.replace(wal_path(study))
            os.link(study.warehouse_file, _replaced(study) / guard.name)  # to ask later who has it open
        except OSError as error:  # there is no file yet, or the file system has no links
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise
        flush(study.root)
        yield
    finally:
        lift_idle_guard(study)


def replace_warehouse(study: Study, new: Path) -> None:
    """The old file's log goes with it. Where the file is held, its holder keeps both."""
    wal, dropped = wal_path(study), new.with_name("dropped.wal")

    def replace_both() -> None:
        has_log = wal.exists()  # the guard leads nowhere
        if has_log:
            wal.replace(dropped)
        try:
            new.replace(study.warehouse_file)
        except OSError:
            if has_log:
                dropped.replace(wal)
            raise

    patiently(replace_both, study.warehouse_file)


def lift_idle_guard(study: Study) -> None:
    for path in list(_replaced(study).glob("*")):
        in_place = study.warehouse_file.exists() and path.samefile(study.warehouse_file)
        if in_place or not _open_for_writing(path):
            path.unlink()
    if any(_replaced(study).glob("*")):
        with suppress(OSError):  # it is there, unless a checkpoint of DuckDB 1.x has removed it
            wal_path(study).symlink_to(_NOWHERE)
        log.warning(say("store.old_connection"))
    elif wal_path(study).is_symlink():
        wal_path(study).unlink()


def _replaced(study: Study) -> Path:
    return study.store / "replaced"


def _open_for_writing(path: Path) -> bool:
    if sys.platform == "win32":
        return False  # an open file cannot be replaced there
    # A process does not meet its own locks: a notebook may both hold a connection and start the run.
    for descriptor in map(int, (entry.name for entry in Path("/dev/fd").iterdir())):
        with suppress(OSError):
            writable = fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_RDWR
            if writable and os.path.samestat(os.fstat(descriptor), path.stat()):
                return True
    try:
        with path.open("rb") as file:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)  # DuckDB holds a write lock for a read-write connection
    except OSError:
        return True
    return False

"""A GeoPackage that was copied while open: its latest saved edits are in the -wal file beside it."""

import sqlite3
import struct
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files import limits
from transforms.readers.files.opened import Opened
from transforms.readers.maps.features import check_bytes

# The layouts are those of sqlite.org/fileformat.html.
_WAL_HEADER_BYTES, _FRAME_HEADER_BYTES = 32, 24
_WAL_MODE_AT, _WAL_MODE = slice(18, 20), b"\2\2"


def with_saved_edits(opened: Opened) -> bytes:
    """The GeoPackage as closing it would have left it."""
    data, wal = opened.file.data, opened.file.companions.get(".gpkg-wal")
    is_in_wal_mode = data[_WAL_MODE_AT] == _WAL_MODE
    if wal is None and is_in_wal_mode:
        opened.notes.append(Note(None, say("geopackage_taken_as_closed")))
    if not wal or not (frames := _committed_frames(wal)):
        return data
    if not is_in_wal_mode:
        raise _misfit()
    with TemporaryDirectory(prefix="ekijo-") as folder:
        path = Path(folder, "layer.gpkg")
        path.write_bytes(data)
        try:
            _merge(path, wal, frames)
        except (sqlite3.Error, UnicodeError):
            raise _misfit() from None
        opened.notes.append(Note(None, say("geopackage_open")))
        return path.read_bytes()


def _committed_frames(wal: bytes) -> int:
    """How many pages SQLite must take from it. Frames under another salt are left from before a checkpoint."""
    page_bytes = int.from_bytes(wal[8:12], "big")
    frame_bytes = _FRAME_HEADER_BYTES + page_bytes
    if not wal.startswith(b"\x37\x7f\x06") or page_bytes < 512 or (len(wal) - _WAL_HEADER_BYTES) % frame_bytes:
        raise _misfit()
    committed = 0
    for number, start in enumerate(range(_WAL_HEADER_BYTES, len(wal), frame_bytes), 1):
        page, pages_after_commit, salt = struct.unpack_from(">II8s", wal, start)
        if salt != wal[16:24]:
            break
        check_bytes(max(page, pages_after_commit) * page_bytes, limits.MAX_TABLE_BYTES)
        committed = number if pages_after_commit else committed
    return committed


def _merge(path: Path, wal: bytes, frames: int) -> None:
    """SQLite would pass over damaged frames in silence, and lay the edits of an earlier day over a later file."""
    before = _last_change(path)
    path.with_suffix(".gpkg-wal").write_bytes(wal)
    with closing(sqlite3.connect(path)) as database:
        _, _, merged = database.execute("PRAGMA wal_checkpoint(FULL)").fetchone()
        database.execute("PRAGMA ignore_check_constraints = ON")
        is_sound = database.execute("PRAGMA quick_check(1)").fetchone() == ("ok",)
    if merged != frames or not is_sound or _last_change(path) < before:
        raise _misfit()


def _last_change(path: Path) -> str:
    """Blank where the table is not there yet. A view is never run here, since it may not end."""
    with closing(sqlite3.connect(path)) as database:
        if database.execute("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = 'gpkg_contents'").fetchone():
            return str(database.execute("SELECT max(last_change) FROM gpkg_contents").fetchone()[0] or "")
    return ""


def _misfit() -> Refusal:
    return Refusal(say("unreadable_file.wal"))

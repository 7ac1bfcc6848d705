"""Captured files in `store/raw`, named by the checksum of their own bytes. Zstandard leaves a tenth of a log.

A door: Arrow is imported when bytes are packed or unpacked, which `ekijo status` never does.
"""

import hashlib
from pathlib import Path

from transforms.messages.message import say
from warehouse.store.blobs import DamagedFileError
from warehouse.store.durable import read_whole, write_atomically, write_new
from warehouse.store.study import Study


def raw_path(study: Study, sha256: str) -> Path:
    return study.root / f"store/raw/{sha256[:2]}/{sha256}.zst"


def keep_raw(study: Study, sha256: str, data: bytes) -> None:
    """Not flushed: the ledger flushes what it is about to name."""
    import pyarrow as pa

    path, packed = raw_path(study, sha256), pa.compress(data, "zstd", asbytes=True)
    # A kill may leave half a file, but no ledger names it yet, and the next capture finds it wrong.
    if not write_new(path, packed) and _unpacked(path) != data:
        write_atomically(path, packed, study.staging, durable=False)


def read_raw(study: Study, sha256: str) -> bytes:
    data = _unpacked(raw_path(study, sha256))
    if data is None or hashlib.sha256(data).hexdigest() != sha256:
        raise DamagedFileError(say("store_damaged", path=raw_path(study, sha256)))
    return data


def raw_is_sound(study: Study, sha256: str) -> bool:
    try:
        read_raw(study, sha256)
    except DamagedFileError:
        return False
    return True


def _unpacked(path: Path) -> bytes | None:
    """None where the file is missing or cannot be unpacked."""
    import pyarrow as pa

    try:
        packed = read_whole(path)
    except FileNotFoundError:
        return None
    try:
        return pa.CompressedInputStream(pa.BufferReader(packed), "zstd").read()
    except OSError:
        return None

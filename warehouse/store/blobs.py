"""Tables in `store/objects`, named by their checksum. Equal bytes are stored once."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.store.durable import read_whole, write_atomically
from warehouse.store.held import patiently
from warehouse.store.study import Study


class DamagedFileError(EkijoError):
    """A stored file is missing, or does not match its checksum."""


def object_path(study: Study, sha256: str) -> Path:
    return study.root.joinpath("store", "objects", f"{sha256}.parquet")


def has_objects(study: Study, checksums: Iterable[str]) -> bool:
    """A night asks this of thousands, and to make a `Path` takes longer than to look."""
    folder = object_path(study, "any").parent
    return all(os.path.exists(f"{folder}/{sha256}.parquet") for sha256 in checksums)  # noqa: PTH110


def keep_object(study: Study, data: bytes) -> str:
    """Gives the checksum. Not flushed: a manifest flushes what it is about to name."""
    path = object_path(study, sha256 := hashlib.sha256(data).hexdigest())
    if not (path.exists() and read_whole(path) == data):
        write_atomically(path, data, study.staging, durable=False)
    return sha256


def read_blob(path: Path) -> bytes:
    try:
        data = patiently(lambda: read_whole(path), path)
    except FileNotFoundError:
        raise DamagedFileError(say("store_damaged", path=path)) from None
    if hashlib.sha256(data).hexdigest() != path.stem:
        raise DamagedFileError(say("store_damaged", path=path))
    return data


def sound_object(study: Study, sha256: str) -> Path:
    """Its path, for a reader that streams it."""
    if checksum(path := object_path(study, sha256)) != sha256:
        raise DamagedFileError(say("store_damaged", path=path))
    return path


def checksum(path: Path) -> str | None:
    try:
        with patiently(lambda: path.open("rb"), path) as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        return None

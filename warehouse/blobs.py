"""Files named by their checksum: raw bytes in `store/raw`, tables in `store/objects`. Equal bytes are stored once."""

import hashlib
from pathlib import Path

from transforms.errors import EkijoError
from warehouse.durable import write_atomically
from warehouse.study import Study


class DamagedFileError(EkijoError):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.path = path

    def __str__(self) -> str:
        return f"{self.path} is missing or damaged; `ekijo verify` says what is affected and how to mend it."


def raw_path(study: Study, sha256: str) -> Path:
    return study.root.joinpath("store", "raw", sha256[:2], sha256)


def object_path(study: Study, sha256: str) -> Path:
    return study.root.joinpath("store", "objects", f"{sha256}.parquet")


def keep_blob(study: Study, path: Path, data: bytes) -> None:
    """Not flushed: the ledger and the manifests flush what they are about to name."""
    if not (path.exists() and path.read_bytes() == data):
        write_atomically(path, data, study.staging, durable=False)


def read_blob(path: Path) -> bytes:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        raise DamagedFileError(path) from None
    if hashlib.sha256(data).hexdigest() != path.stem:
        raise DamagedFileError(path)
    return data


def checksum(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        return None

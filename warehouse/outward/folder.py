"""A folder as the shelf for Parquet files."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.outward.parquet import FILES, POINTER
from warehouse.outward.unreachable import UnreachableError
from warehouse.store.durable import write_atomically
from warehouse.store.study import Study

_STAGING = ".ekijo-staging"


@dataclass
class Folder:
    place: str
    root: Path

    def read_pointer(self) -> bytes | None:
        return (self.root / POINTER).read_bytes() if (self.root / POINTER).exists() else None

    def switch_pointer(self, data: bytes) -> None:
        self.put(POINTER, data)

    def sizes(self) -> dict[str, int]:
        return {f"{FILES}/{path.name}": path.stat().st_size for path in (self.root / FILES).glob("*.parquet")}

    def put(self, path: str, data: bytes) -> None:
        write_atomically(self.root / path, data, self.root / _STAGING)

    def delete(self, paths: Iterable[str]) -> None:
        for path in paths:
            (self.root / path).unlink(missing_ok=True)


@contextmanager
def open_folder(study: Study, path: str, patience_s: float) -> Iterator[Folder]:
    root = (study.root / Path(path).expanduser()).resolve()
    if any(root.is_relative_to(own.resolve()) for own in (study.inbox, study.store, study.tables)):
        raise EkijoError(say("not_pushed.own_folder", place=path))
    try:
        root.mkdir(exist_ok=True)  # not its parents: those of a share that is not mounted would be made on this disk
        with FileLock(root / ".ekijo-lock", timeout=patience_s):
            shutil.rmtree(root / _STAGING, ignore_errors=True)
            (root / _STAGING).mkdir(exist_ok=True)
            yield Folder(path, root)
    except OSError as error:
        raise UnreachableError(say("not_pushed.folder", place=path, detail=str(error))) from None

"""A release as Parquet files that never change, and `current.json`, which names them and is switched last."""

import json
import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import Any, Protocol

from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.outward.owner import Owner, check_owner
from warehouse.release.manifests import Release
from warehouse.store.blobs import object_path, read_blob
from warehouse.store.study import Study

POINTER = "current.json"
FILES = "files"
_OURS = re.compile(rf"{FILES}/[0-9a-f]{{64}}\.parquet")


class Shelf(Protocol):
    """Where the files go. Each appears whole or not at all."""

    place: str

    def read_pointer(self) -> bytes | None: ...
    def switch_pointer(self, data: bytes) -> None: ...
    def sizes(self) -> dict[str, int]: ...
    def put(self, path: str, data: bytes) -> None: ...
    def delete(self, paths: Iterable[str]) -> None: ...


def push_parquet(
    study: Study, release: Release, owner: Owner, shelf: Shelf, keep_days: float, now: datetime | None = None
) -> list[str]:
    """Gives the tables that were sent."""
    now = now or datetime.now(UTC)
    old = _pointer_of(shelf, owner)
    there = {path: size for path, size in shelf.sizes().items() if _OURS.fullmatch(path)}
    paths = {name: f"{FILES}/{sha256}.parquet" for name, sha256 in release.tables.items()}
    sent = []
    for name, path in paths.items():
        stored = object_path(study, release.tables[name])
        if there.get(path) != stored.stat().st_size:
            shelf.put(path, read_blob(stored))
            sent.append(name)
    # A reader may have begun on a file just before it left the release, so its days count from then.
    since = {one["path"]: one["since"] for one in old.get("retired", ())}
    retired = {path: since.get(path, now.isoformat()) for path in sorted(there.keys() - paths.values())}
    new = {
        "study": owner.name,
        "mark": owner.mark,
        "release_id": release.release_id,
        "data_date": release.data_date,
        "tables": paths,
        "retired": [{"path": path, "since": left} for path, left in retired.items()],
    }
    if new != old:
        shelf.switch_pointer(json.dumps(new, ensure_ascii=False, indent=1).encode())
    shelf.delete(path for path, left in retired.items() if now - datetime.fromisoformat(left) > timedelta(keep_days))
    return sent


def _pointer_of(shelf: Shelf, owner: Owner) -> dict[str, Any]:
    if (data := shelf.read_pointer()) is None:
        return {}
    try:
        pointer = json.loads(data)
        name, mark = str(pointer["study"]), str(pointer["mark"])
    except (ValueError, KeyError, TypeError):
        raise EkijoError(say("not_pushed.foreign_pointer", place=shelf.place)) from None
    check_owner(owner, name, mark, shelf.place)
    return pointer

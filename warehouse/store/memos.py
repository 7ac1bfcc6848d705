"""What work has been done: from a digest of its inputs to the checksums of its tables."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from warehouse.store.blobs import has_objects
from warehouse.store.held import remove
from warehouse.store.sealed import read_sealed, write_sealed
from warehouse.store.study import Study

Checksums = dict[str, str]
"""Table name to the checksum of its stored Parquet."""


def remember(study: Study, group: str, key: str, tables: Checksums, **details: Any) -> None:
    write_sealed(study, study.cache / "memos" / f"{group}.{key}.json", {"tables": tables, **details}, durable=False)


def recall(study: Study, group: str, key: str) -> Checksums | None:
    memo = _whole(study, study.cache / "memos" / f"{group}.{key}.json")
    return None if memo is None else memo["tables"]


def forget(study: Study, group: str, key: str) -> None:
    remove(study.cache / "memos" / f"{group}.{key}.json")


def recall_all(study: Study, group: str = "*") -> Iterator[tuple[Path, dict[str, Any]]]:
    for path in sorted((study.cache / "memos").glob(f"{group}.*.json")):
        if (memo := _whole(study, path)) is not None:
            yield path, memo


def _whole(study: Study, path: Path) -> dict[str, Any] | None:
    memo = read_sealed(path)
    if memo is None or not has_objects(study, memo["tables"].values()):
        return None
    return memo

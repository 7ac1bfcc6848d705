"""JSON files that carry their own checksum, so that damage is never taken for content."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.store.durable import put_in_place, stage, write_atomically
from warehouse.store.held import HeldError, patiently
from warehouse.store.study import FORMAT_VERSION, Study


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str, check_circular=False).encode()).hexdigest()


def _head(body: bytes) -> bytes:
    return b'{"sha256": "%s", "sealed": ' % hashlib.sha256(body).hexdigest().encode()


_HEAD_BYTES = len(_head(b""))


def _seal(content: Any) -> bytes:
    body = json.dumps({"format_version": FORMAT_VERSION, "content": content}, check_circular=False).encode()
    return _head(body) + body + b"}"


def write_sealed(study: Study, path: Path, content: Any, *, durable: bool = True) -> None:
    write_atomically(path, _seal(content), study.staging, durable=durable)


def read_sealed(path: Path) -> Any | None:
    """None where the file is missing or damaged."""
    try:
        data = patiently(path.read_bytes, path)  # Windows refuses it while a writer replaces it
    except FileNotFoundError:
        return None
    body = data[_HEAD_BYTES:-1]
    if data[:_HEAD_BYTES] != _head(body) or data[-1:] != b"}":
        return None
    sealed = json.loads(body)
    if sealed["format_version"] > FORMAT_VERSION:
        raise EkijoError(say("newer_format.file", path=path, version=sealed["format_version"]))
    return sealed["content"]


def spare_of(path: Path) -> Path:
    return path.with_suffix(".spare.json")


def write_with_spare(study: Study, path: Path, content: Any) -> None:
    """For what cannot be worked out again. The first rename is the commit, and a full disk shows before it."""
    data = _seal(content)
    first, spare = stage(data, study.staging), stage(data, study.staging)
    put_in_place(first, path)
    with suppress(HeldError):  # the commit stands, and the next run renews the spare
        put_in_place(spare, spare_of(path))


def read_with_spare(path: Path) -> Any | None:
    """None where it was never written."""
    for copy in (path, spare_of(path)):
        if (content := read_sealed(copy)) is not None:
            return content
    if path.exists() or spare_of(path).exists():
        raise EkijoError(say("store_damaged.and_spare", path=path))
    return None

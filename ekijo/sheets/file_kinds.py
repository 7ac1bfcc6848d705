"""The kinds of file that a calculation sheet is written as."""

from pathlib import Path

from transforms.base.errors import UsageError
from transforms.messages.message import say


def sheet_kind(path: Path) -> str:
    kind = path.suffix.lower().lstrip(".")
    if kind not in ("pdf", "xlsx") or path.is_dir():
        raise UsageError(say("sheet_not_written", path=path))
    return kind

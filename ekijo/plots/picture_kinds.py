"""The kinds of file that a sheet is saved as."""

from pathlib import Path

from transforms.base.errors import UsageError
from transforms.messages.message import say


def picture_kind(path: Path) -> str:
    kind = path.suffix.lower().lstrip(".")
    if kind not in ("png", "svg", "pdf"):
        raise UsageError(say("picture_not_drawn", path=path))
    return kind

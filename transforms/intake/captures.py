"""A captured file, and what its path says: `<source>/[YYYY-MM-DD/]<name>`."""

import re
from datetime import date
from typing import NamedTuple

_DATED = re.compile(r"([^/]+)/([0-9]{4}-[0-9]{2}-[0-9]{2})/(.+)", re.DOTALL)


class Capture(NamedTuple):
    """One version of one file: an entry of the ledger."""

    path: str
    sha256: str | None
    """None where the bytes could not be taken; `refusal` then says why."""
    size_bytes: int
    file_date: str
    batch: int
    """Counts the runs that captured something, so that the parts of one edition of a layer stay together."""
    refusal: str | None = None


def source_of(path: str) -> str:
    return path.partition("/")[0] if "/" in path else ""


def split_date(path: str) -> tuple[str | None, str]:
    """The date of the file's dated folder, if it has one, and its path without that folder."""
    if match := _DATED.fullmatch(path):
        try:
            return date.fromisoformat(match[2]).isoformat(), f"{match[1]}/{match[3]}"
        except ValueError:
            pass
    return None, path

"""The pattern of an SFTP or S3 address: `*` and `?` within a name, `**` for any folders, a last `/` for all below."""

import re
import unicodedata
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple


class Pattern(NamedTuple):
    folder: str
    """Up to the first name with a wildcard; empty, or with a last /."""
    names: tuple[str, ...]

    def matches(self, name: str) -> bool:
        return _fits(self.names, name.split("/"), whole=True)

    def may_match_below(self, folder: str) -> bool:
        return _fits(self.names, folder.split("/"), whole=False)


def pattern_of(path: str) -> Pattern:
    names = (f"{path}**" if path.endswith("/") else path).removeprefix("/").split("/")
    fixed = next((at for at, name in enumerate(names) if re.search(r"[*?]", name)), len(names) - 1)
    rest = [*names[fixed:], *["*"] * (names[-1] == "**")]
    return Pattern("".join(f"{name}/" for name in names[:fixed]), tuple(rest))


def _fits(wanted: Sequence[str], names: Sequence[str], *, whole: bool) -> bool:
    if not wanted or not names:
        return not names and bool(wanted) != whole
    if wanted[0] == "**":
        return not whole or any(_fits(wanted[1:], names[at:], whole=True) for at in range(len(names)))
    fits = fnmatchcase(_folded(names[0]), _folded(wanted[0]).replace("[", "[[]"))
    return fits and _fits(wanted[1:], names[1:], whole=whole)


def _folded(name: str) -> str:
    """A sender on Windows does not tell .CSV from .csv."""
    return unicodedata.normalize("NFC", name).lower()

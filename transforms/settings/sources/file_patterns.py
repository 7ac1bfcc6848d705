"""Which files a recipe's `match` names."""

import re
import unicodedata
from collections.abc import Sequence
from fnmatch import fnmatchcase

_DATED_FOLDER = re.compile(r"\d{4}-\d\d-\d\d")


def matches(pattern: str, path: str) -> bool:
    """Whether the pattern fits the end of the path, or of the zip file that holds it, with or without its date."""
    wanted, names = _parts(pattern), _parts(path)
    if pattern.endswith(("/", "\\")):
        wanted += ["**", "*"]
    if wanted[0] == "inbox" and "inbox" not in names:
        wanted = wanted[1:]
    ends = [at for at, name in enumerate(names, 1) if at == len(names) or name.endswith(".zip")]
    return any(
        _fits_end(wanted, spelling)
        for end in ends
        for spelling in (names[:end], [name for name in names[:end] if not _DATED_FOLDER.fullmatch(name)])
    )


def literal_pattern(name: str) -> str:
    return re.sub(r"[*?\[]", r"[\g<0>]", name)


def below_source(path: str, source: str) -> str:
    """The path that a file has, or would have, below its source's folder and its dated folder."""
    names = path.split("/")
    starts = [at + 1 for at, name in enumerate(names[:-1]) if name == source and (at == 0 or names[at - 1] == "inbox")]
    loose = next((at for at, name in enumerate(names) if name.lower().endswith(".zip")), len(names) - 1)
    first, *rest = names[starts[-1] if starts else loose :]
    return "/".join(rest if rest and _DATED_FOLDER.fullmatch(first) else [first, *rest])


def _parts(path: str) -> list[str]:
    folded = unicodedata.normalize("NFC", path).lower().replace("\\", "/")
    return [name for name in folded.split("/") if name not in ("", ".")] or [""]


def _fits_end(wanted: Sequence[str], names: Sequence[str]) -> bool:
    if not wanted:
        return True
    if wanted[-1] == "**":
        return any(_fits_end(wanted[:-1], names[:end]) for end in range(len(names) + 1))
    # A name with brackets, copied as it stands, names its file too.
    fits = bool(names) and (names[-1] == wanted[-1] or fnmatchcase(names[-1], wanted[-1]))
    return fits and _fits_end(wanted[:-1], names[:-1])

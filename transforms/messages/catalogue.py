"""The entries of the catalogue, read from its TOML files.

A finding or an error has a `severity`, a `title`, a `cause` and a `cure`; a phrase has only a `text`. Each of these is
given as `.en` and `.ja`, in Python's brace format. `["code.variant"]` is another sentence of one code, and takes the
code's severity and title unless it has its own.
"""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

_FOLDER = Path(__file__).parent
_HEADER = re.compile(r'^\["?([\w.]+)"?\]$', re.MULTILINE)

Sentence = Mapping[str, str]
"""By language."""


@dataclass(frozen=True)
class Entry:
    key: str
    kind: str
    """Its folder: findings, errors or phrases."""
    severity: str = ""
    title: Sentence = field(default_factory=dict)
    cause: Sentence = field(default_factory=dict)
    cure: Sentence = field(default_factory=dict)
    loose_cure: Sentence = field(default_factory=dict)
    """The cure where there is no study.toml, as under `ekijo judge`. `{option[pga_gal]}` names a flag or keyword."""
    text: Sentence = field(default_factory=dict)

    @property
    def code(self) -> str:
        return self.key.partition(".")[0]

    def template(self, lang: str, in_study: bool = True) -> str:
        if self.text:
            return self.text[lang]
        cure = self.cure if in_study else self.loose_cure or self.cure
        return self.cause[lang] + (" " if lang == "en" and cure[lang] else "") + cure[lang]


@cache
def entry(key: str) -> Entry:
    path = _paths_by_key()[key]
    code, is_variant, _ = key.partition(".")
    shared = {"severity": entry(code).severity, "title": entry(code).title} if is_variant and has_entry(code) else {}
    return Entry(key, path.parent.name, **shared | _content(path)[key])


def has_entry(key: str) -> bool:
    return key in _paths_by_key()


def entries() -> list[Entry]:
    return [entry(key) for key in sorted(_paths_by_key())]


@cache
def _paths_by_key() -> dict[str, Path]:
    """Parsing every file would slow a quick command, which needs one or two."""
    paths: dict[str, Path] = {}
    for path in sorted(_FOLDER.glob("*/*.toml")):
        for key in _HEADER.findall(path.read_text("utf-8")):
            if paths.setdefault(key, path) != path:
                raise ValueError(f"{key} is in both {paths[key]} and {path}")
    return paths


@cache
def _content(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text("utf-8"))

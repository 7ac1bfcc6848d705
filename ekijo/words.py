"""The wording of a page. A TOML file holds each phrase as ["English", "日本語"], so that neither can be forgotten."""

import tomllib
from pathlib import Path
from typing import Any

from transforms.messages.language import LANGUAGES

Words = dict[str, Any]


def load_words(path: Path, lang: str) -> Words:
    return _in_language(tomllib.loads(path.read_text(encoding="utf-8")), lang)


def _in_language(table: Words, lang: str) -> Words:
    return {
        key: _in_language(entry, lang) if isinstance(entry, dict) else dict(zip(LANGUAGES, entry, strict=True))[lang]
        for key, entry in table.items()
    }

"""Wording. A TOML file holds each phrase as ["English", "日本語"], so that neither language can be forgotten."""

import tomllib
from pathlib import Path
from typing import Any

LANGUAGES = ("en", "ja")
Words = dict[str, Any]


def load_words(path: Path, lang: str) -> Words:
    return _in_language(tomllib.loads(path.read_text(encoding="utf-8")), lang)


def _in_language(table: Words, lang: str) -> Words:
    return {
        key: _in_language(entry, lang) if isinstance(entry, dict) else dict(zip(LANGUAGES, entry, strict=True))[lang]
        for key, entry in table.items()
    }


def number(value: Any, decimals: int = 0) -> str:
    """A dash where it is unknown."""
    if value is None or value != value:
        return "–"
    return f"{value:z,.{decimals}f}".replace("-", "−")


def km(length_m: float) -> str:
    """Never 0.0 of something."""
    return "<0.1" if 0.001 < length_m < 50 else number(length_m / 1000, 1)


def percent(part: float, whole: float) -> str:
    """Never 0% of something, nor 100% of less than all."""
    share = 100 * (part / whole)
    return "<1%" if 0 < share < 1 else ">99%" if 99 < share < 100 else f"{share:.0f}%"

"""The cure for a mistyped name."""

from collections.abc import Iterable
from difflib import get_close_matches


def nearest_hint(typed: str, known: Iterable[str]) -> str:
    names = sorted(known)
    close = get_close_matches(typed.lower(), names, n=1, cutoff=0.6) or [
        n for n in names if n.startswith(typed.lower())
    ]
    return f'did you mean "{close[0]}"?' if close else f"use one of {', '.join(names)}"

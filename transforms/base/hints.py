"""The cure for a mistyped name."""

from collections.abc import Iterable
from difflib import get_close_matches

from transforms.messages.message import Message, say


def nearest_hint(typed: str, known: Iterable[str]) -> Message:
    """In English a clause that follows a semicolon; in Japanese a whole sentence."""
    names = sorted(known)
    close = get_close_matches(typed.lower(), names, n=1, cutoff=0.6) or [
        n for n in names if n.startswith(typed.lower())
    ]
    return say("hint_nearest", name=close[0]) if close else say("hint_one_of", names=names)

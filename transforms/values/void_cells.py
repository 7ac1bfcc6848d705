"""Cells that show something and hold no value: an error, a formula with no saved result, or struck-out text.

Cells travel as text, so the readers write the last two in forms that no heading, number or name takes.
"""

import re
import unicodedata

from transforms.messages.message import Message, say

_STROKE = "\u0336"  # combines with the character before it
_ERROR = re.compile(
    r"#(null!|div/0!|value!|ref!|name\?|num!|n/a!?|getting_data|error!|#{2,}"
    r"|(spill|calc|field|blocked|connect|busy|unknown|external|python|スピル)!)|(err|エラー): ?5\d\d"
)
_UNSAVED_START = "#NO RESULT "
_SIGNS = ("#", "＃", "Err:", "エラー:", _STROKE)


def struck(text: str) -> str:
    return _STROKE.join(text) + _STROKE if text.strip() else text


def is_struck(text: str) -> bool:
    return text.endswith(_STROKE)


def unsaved(formula: str) -> str:
    """The text of a cell whose formula has no saved result."""
    return f"{_UNSAVED_START}={formula or '…'}"


def may_hold_void(text: str) -> bool:
    """A quick test for a whole column, joined."""
    return any(sign in text for sign in _SIGNS)


def what_it_holds(text: str) -> tuple[Message, Message] | None:
    """Of a void cell: what it holds in place of a value, and the cure."""
    if _STROKE in text:
        return say("holds_struck_text"), say("cure_struck_text")
    if _UNSAVED_START in text:
        return say("holds_no_result"), say("cure_no_result")
    if _ERROR.fullmatch(unicodedata.normalize("NFKC", text).casefold().strip()):
        return say("holds_error"), say("cure_error")
    return None


def as_quoted(text: str) -> str:
    return text.replace(_STROKE, "").replace(_UNSAVED_START, "")

"""Messages that were stored as text, and are shown later."""

import re
from collections.abc import Mapping
from string import Formatter

from transforms.messages.catalogue import entries
from transforms.messages.language import language
from transforms.messages.message import Message


def stored_text(row: Mapping[str, str], name: str) -> str:
    """`name`, or its Japanese in `name_ja`, which the first release did not store."""
    return row.get(f"{name}_{language()}", row[name])


def recognise(code: str, english: str) -> Message:
    """The message of this code that has this English."""
    for entry in (entry for entry in entries() if entry.code == code and entry.cause):
        parts = Formatter().parse(entry.template("en"))
        pattern = "".join(re.escape(text) + (f"(?P<{name}>.*)" if name else "") for text, name, _, _ in parts)
        if match := re.fullmatch(pattern, english, re.DOTALL):
            return Message(entry.key, match.groupdict())
    raise LookupError(f"No message of {code} reads: {english}")

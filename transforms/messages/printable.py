"""Text from a file must steer no terminal, and break no log or page that shows it."""

import re

from transforms.messages.message import Message

_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def printable(text: Message | str) -> str:
    """Control characters other than a line's end, and the undecodable bytes of a file's name, as escapes."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text))

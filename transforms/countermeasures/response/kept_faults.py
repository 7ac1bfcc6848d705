"""A fault as text, so that it can be kept in a table among a batch's results and be worded later."""

import json

from transforms.base.errors import UsageError
from transforms.messages.message import Message


def kept(fault: UsageError) -> str:
    """The values of its message must be numbers or text."""
    assert isinstance(fault.message, Message)
    return json.dumps([fault.message.key, fault.message.values])


def recalled(text: str) -> Message:
    return Message(*json.loads(text))

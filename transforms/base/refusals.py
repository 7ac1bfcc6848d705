"""What is found in one file while it is read, and the refusal of the whole file."""

from typing import NamedTuple

from transforms.messages.message import Message


class Note(NamedTuple):
    """A finding, short of its file."""

    place: str | None
    message: Message
    value: str | None = None
    records: int = 0


class Refusal(Exception):
    """The whole file is rejected."""

    def __init__(self, message: Message, value: str | None = None, place: str | None = None) -> None:
        super().__init__(message)
        self.note = Note(place, message, value)

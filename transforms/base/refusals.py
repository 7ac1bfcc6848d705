"""What is found in one file while it is read, and the refusal of the whole file."""

from typing import NamedTuple

from transforms.base.findings import Severity


class Note(NamedTuple):
    """A finding, short of its file."""

    place: str | None
    severity: Severity
    code: str
    value: str | None
    message: str
    records: int = 0


class Refusal(Exception):
    """The whole file is rejected."""

    def __init__(self, code: str, message: str, value: str | None = None, place: str | None = None) -> None:
        super().__init__(message)
        self.note = Note(place, "rejected", code, value, message)

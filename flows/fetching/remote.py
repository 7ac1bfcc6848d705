"""What each kind of server offers to a fetch, and how it fails."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager
from typing import NamedTuple, Protocol

from transforms.messages.message import Message, say

CHUNK_BYTES = 64 * 1024

Version = list[str | int | None]
"""What a server says of a file that changes with its content."""


class RemoteFile(NamedTuple):
    name: str
    """Below the folder in which the pattern starts. It is the server's word, and not yet safe."""
    version: Version | None = None
    """None where only a download tells."""
    size_bytes: int | None = None
    modified_s: float | None = None
    """Given only where the file could be half written."""


class Download(NamedTuple):
    version: Version | None
    chunks: Iterator[bytes]
    """Raises rather than end early."""


class Remote(Protocol):
    shows_partial_files: bool

    def files(self) -> Iterator[RemoteFile]:
        """All that the pattern could match."""

    def download(self, file: RemoteFile, held: Version | None) -> AbstractContextManager[Download | None]:
        """None where there is nothing to take: the version is the one held, or an optional part is not there."""


class FetchFault(Exception):
    """Its message holds none of a library's or a server's words, since those may repeat a secret."""

    def __init__(self, message: Message, *, may_pass: bool = False, may_be_meant: bool = False) -> None:
        super().__init__(message)
        self.message, self.may_pass, self.may_be_meant = message, may_pass, may_be_meant


class ServerFault(FetchFault):
    """No other file of this server would fare better."""


class StillWritten(Exception):
    """The file is being uploaded."""


def unreachable(error: BaseException) -> ServerFault:
    return ServerFault(say("fetch_fault.unreachable", detail=harmless_detail(error)), may_pass=True)


def cut_off() -> FetchFault:
    return FetchFault(say("fetch_fault.cut_off"), may_pass=True)


def refused_with(status: int) -> FetchFault:
    """By an HTTP status."""
    if status in (401, 403, 407):
        return FetchFault(say("fetch_fault.denied", detail=f"HTTP {status}"))
    if status in (404, 410):
        return FetchFault(say("fetch_fault.missing"))
    may_pass = status >= 500 or status in (408, 425, 429)
    return (ServerFault if may_pass else FetchFault)(say("fetch_fault.status", status=status), may_pass=may_pass)


def causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__


def harmless_detail(error: BaseException) -> str:
    """The system's own words for what lies under it, or else its class."""
    for cause in causes(error):
        if isinstance(cause, OSError) and type(cause).__module__ in ("builtins", "socket") and cause.errno:
            return os.strerror(cause.errno) if cause.errno > 0 else str(cause.strerror)
    return type(error).__name__


def secret_in(variable: str | None) -> str | None:
    if variable is None:
        return None
    if not (secret := os.environ.get(variable, "").strip("\r\n")):
        raise ServerFault(say("fetch_fault.no_variable", variable=variable))
    return secret

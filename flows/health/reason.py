"""A reason why a study needs a person, and the health that follows from its reasons."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from transforms.messages.message import Message

Health = Literal["ok", "degraded", "failed"]


@dataclass(frozen=True)
class Reason:
    message: Message
    """Cause and cure: an entry of transforms/messages/errors/, whose code is the reason's."""
    source: str | None = None
    path: str | None = None
    """Below inbox/."""
    fails: bool = False
    """The study is failed, not just degraded."""
    accept: str | None = None
    """What to put in `[health] accept` where the state is intended; None where it cannot be accepted."""
    subject: str | None = None
    """Tells apart the reasons of one code that have neither source nor path."""

    @property
    def code(self) -> str:
        return self.message.code

    @property
    def identity(self) -> str:
        """The same from night to night, although the figures in the message move."""
        return self.accept or f"{self.code}:{self.path or self.source or self.subject or ''}"

    def as_json(self) -> dict[str, Any]:
        texts = {"message": self.message.text("en"), "message_ja": self.message.text("ja")}
        where = {"code": self.code, "source": self.source, "path": self.path}
        return where | texts | {"health": health_of([self]), "accept": self.accept}


def health_of(reasons: Iterable[Reason]) -> Health:
    fails = [reason.fails for reason in reasons]
    return "failed" if any(fails) else "degraded" if fails else "ok"


def reason_from_json(stored: Mapping[str, Any]) -> Reason:
    message = as_stored(stored["code"], stored["message"], stored["message_ja"])
    return Reason(message, stored["source"], stored["path"], stored["health"] == "failed", stored["accept"])


def as_stored(code: str, english: str, japanese: str) -> Message:
    return _AsStored(code, {"en": english, "ja": japanese})


class _AsStored(Message):
    """Worded by an earlier run, whose catalogue may have been another."""

    @property
    def code(self) -> str:
        return self.key

    def text(self, lang: str) -> str:
        return self.values[lang]

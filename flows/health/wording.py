"""Health in words, for the terminal and for alerts."""

from collections.abc import Iterator, Sequence

from flows.health.reason import Reason, health_of
from transforms.messages.message import Message, say

SHOWN = 10


def describe_health(reasons: Sequence[Reason], shown: int = SHOWN) -> Iterator[Message]:
    yield headline(reasons)
    for reason in reasons[:shown]:
        yield say("health.reason", code=reason.code, message=reason.message)
    if len(reasons) > shown:
        yield say("health.more", count=len(reasons) - shown)


def headline(reasons: Sequence[Reason]) -> Message:
    return {"ok": say("health.ok"), "degraded": say("health.degraded"), "failed": say("health.failed")}[
        health_of(reasons)
    ]

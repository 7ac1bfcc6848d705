"""Reasons in what has not arrived."""

from collections.abc import Iterator

from flows.health.facts import Facts
from flows.health.reason import Reason
from transforms.messages.message import say


def nothing_read(facts: Facts) -> Iterator[Reason]:
    if facts.release and not any(source["kept"] for source in facts.release.summary["sources"]):
        yield Reason(say("nothing_read"))

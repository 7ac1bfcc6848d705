"""Reasons in what has not arrived."""

from collections.abc import Iterator
from datetime import date

from flows.health.facts import Facts
from flows.health.reason import Reason
from transforms.intake.captures import source_of
from transforms.intake.withdrawals import withdrawn_captures
from transforms.messages.message import say
from transforms.sources.registry import SOURCES
from warehouse.intake.fetched import was_fetched
from warehouse.intake.inbox import holds_a_file


def nothing_read(facts: Facts) -> Iterator[Reason]:
    release = facts.release
    if not (any(source["kept"] for source in release.summary["sources"]) if release else facts.ledger):
        yield Reason(say("nothing_read"))


def inbox_gone(facts: Facts) -> Iterator[Reason]:
    """A share that is not mounted looks like a night on which nothing came."""
    inbox = facts.study.inbox
    if not any(entry.sha256 and not was_fetched(facts.study, entry.path) for entry in facts.ledger):
        return
    if not inbox.is_dir():
        yield Reason(say("inbox_missing", inbox=inbox))
    elif not facts.settings.health.inbox_may_be_empty and not holds_a_file(inbox, SOURCES):
        yield Reason(say("inbox_empty", inbox=inbox))


def overdue_sources(facts: Facts) -> Iterator[Reason]:
    sources = facts.settings.sources
    expected = {source: own.expect_every_days for source, own in sources.items() if own.expect_every_days}
    withdrawn = {capture for capture, _, _ in withdrawn_captures(facts.ledger, sources)} if expected else set()
    today = str(facts.today)
    came = [entry for entry in facts.ledger if entry.sha256 and entry.file_date <= today] if expected else []
    for source, every_days in expected.items():
        own = [entry.file_date for entry in came if source_of(entry.path) == source and entry not in withdrawn]
        since = max(own) if own else min((entry.file_date for entry in came), default=today)
        if (days := (facts.today - date.fromisoformat(since)).days) > every_days:
            key_values = {"source": source, "every_days": every_days, "since": since, "days": days}
            yield Reason(say("source_overdue" if own else "source_overdue.never", **key_values), source)

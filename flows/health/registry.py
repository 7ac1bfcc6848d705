"""Every function that gives reasons. To add one, write it and add a line.

These judge the study as it stands, so `ekijo status` and a quiet night find the same reasons as the night that brought
them. What only a step of the run can know, the step returns: see `handed_in` in flows/pipeline.py.
"""

from collections.abc import Callable, Iterable

import duckdb

from flows.health.arrivals import inbox_gone, nothing_read, overdue_sources
from flows.health.facts import Facts
from flows.health.falls import fallen_results, shrunken_editions
from flows.health.fetches import failed_fetches
from flows.health.held_copies import held_copies
from flows.health.lost_files import rejected_files, rejected_members
from flows.health.new_records import off_the_roads, too_many_rejected
from flows.health.own_checks import failed_checks
from flows.health.reason import Reason
from transforms.messages.message import say
from warehouse.release.history import load_history

REASON_GIVERS: tuple[Callable[[Facts], Iterable[Reason]], ...] = (
    nothing_read,  # in the order in which they are shown
    held_copies,
    inbox_gone,
    failed_fetches,
    overdue_sources,
    shrunken_editions,
    too_many_rejected,
    off_the_roads,
    fallen_results,
    failed_checks,
    rejected_files,
    rejected_members,
)


def find_reasons(facts: Facts) -> list[Reason]:
    """Less those that `[health] accept` names."""
    reasons: list[Reason] = []
    is_readable = facts.release is not None or not load_history(facts.study).published
    for give in REASON_GIVERS:
        try:
            reasons += give(facts)
        except (duckdb.IOException, duckdb.InvalidInputException):
            is_readable = False
    unreadable = [] if is_readable else [Reason(say("release_unreadable"))]
    return [*unreadable, *(reason for reason in reasons if not facts.accepts(reason.accept))]

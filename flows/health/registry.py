"""Every function that gives reasons. To add one, write it and add a line.

These judge the study as it stands, so `ekijo status` and a quiet night find the same reasons as the night that brought
them. What only a step of the run can know, the step returns: see `handed_in` in flows/pipeline.py.
"""

from collections.abc import Callable, Iterable

from flows.health.arrivals import nothing_read
from flows.health.facts import Facts
from flows.health.reason import Reason

REASON_GIVERS: tuple[Callable[[Facts], Iterable[Reason]], ...] = (
    nothing_read,  # in the order in which they are shown
)


def find_reasons(facts: Facts) -> list[Reason]:
    return [reason for give in REASON_GIVERS for reason in give(facts)]

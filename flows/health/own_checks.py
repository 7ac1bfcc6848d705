"""Reasons in the study's own checks."""

from collections.abc import Iterator

from expectations.own.failures import describe_failure
from flows.health.facts import Facts
from flows.health.reason import Reason
from transforms.messages.message import say


def failed_checks(facts: Facts) -> Iterator[Reason]:
    """Those of severity `warning`. A critical one fails the run."""
    for row in facts.release.summary.get("failed_checks", ()) if facts.release else ():
        check = f"{row['table_name']} {row['expectation']} {row['column_name']} {row['parameters']}"
        yield Reason(say("own_check_failed", failure=describe_failure(row)), subject=check)

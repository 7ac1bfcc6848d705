"""A failed check of the study's own, in a sentence. Quick commands import this."""

import json
from collections.abc import Mapping
from typing import Any

from transforms.messages.message import Message, say

OWN_GATE = "study"
_LONGEST_TEXT = 300


def describe_failure(row: Mapping[str, Any]) -> Message:
    """Of a row of `validation_results`."""
    terms = [text for text in (row["column_name"], _cut(row["parameters"])) if text not in (None, "{}")]
    return say(
        "suite.failure", table=row["table_name"], check=row["check_name"], terms=terms, found=what_was_found(row)
    )


def what_was_found(row: Mapping[str, Any]) -> Message:
    details = json.loads(row.get("details") or "{}")
    if "error" in details:
        return say("suite.raised", detail=_cut(details["error"]))
    if "no_value" in details:
        return say("suite.no_value")
    observed = _cut(row["observed"] or "null")
    if row["rows_failed"]:
        return say("suite.rows_fail", failed=int(row["rows_failed"]), rows=row["rows_checked"], observed=observed)
    return say("suite.observed", observed=observed)


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"

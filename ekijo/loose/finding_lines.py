"""Findings as lines for a terminal or a warning, in the user's language."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from transforms.messages.language import language
from transforms.messages.message import say
from transforms.messages.places import place_in

Finding = Mapping[Any, Any]
"""A row of `quality_issues`."""

SEVERITIES = {"rejected": say("cli_rejected"), "assumed": say("cli_assumed"), "warning": say("cli_warning")}


def describe_findings(findings: pd.DataFrame) -> Iterator[str]:
    """A line for each kind, with its first case."""
    for _, cases in findings.groupby(["severity", "code"], sort=False):
        first = cases.iloc[0].to_dict()
        more = f" {say('cli_more_like_it', count=len(cases) - 1)}" if len(cases) > 1 else ""
        yield f"{SEVERITIES[first['severity']]}: {placed_message(first)}{more}"


def placed_message(finding: Finding) -> str:
    parts = (finding["path"], place_in(language(), finding["place"]))
    place = ", ".join(part for part in parts if pd.notna(part) and part not in ("", "study.toml"))
    value = f" ({finding['value']})" if pd.notna(finding["value"]) else ""
    return f"{place}{value}: {message_of(finding)}" if place else message_of(finding)


def message_of(finding: Finding) -> str:
    return str(finding["message_ja" if language() == "ja" else "message"])

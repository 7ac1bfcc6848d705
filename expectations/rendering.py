"""Rows of `validation_results` as Great Expectations shows them in its Data Docs."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import lxml.html
from lxml import etree

from expectations.library import expectation_classes, render_results
from expectations.own.failures import what_was_found
from transforms.messages.message import say

# The library escapes only some of what it shows. These pass through it as private characters, and end as entities.
_MARKUP = "<>&\"'$"
_MASKED = {ord(sign): 0xF0000 + ord(sign) for sign in _MARKUP}
_ENTITIES = {mask: f"&#{code};" for code, mask in _MASKED.items()}


def results_html(name: str, rows: Sequence[Mapping[str, Any]], lang: str) -> str:
    """With no script and no link."""
    kinds = {one.__name__: kind for kind, one in expectation_classes().items()}
    results = [_masked(_result(row, kinds[row["expectation"]], lang)) for row in rows]
    body = lxml.html.fragment_fromstring(render_results(_masked(name), results), create_parent="div")
    etree.strip_elements(body, "script", with_tail=False)
    etree.strip_tags(body, "a")
    return str(lxml.html.tostring(body, encoding="unicode")).translate(_ENTITIES)


def _result(row: Mapping[str, Any], kind: str, lang: str) -> dict[str, Any]:
    kwargs = json.loads(row["parameters"])
    condition = kwargs.pop("row_condition", None)
    if row["column_name"] and not kwargs.keys() & {"column_list", "column_A"}:
        kwargs["column"] = row["column_name"]
    details, observed = json.loads(row.get("details") or "{}"), json.loads(row["observed"] or "null")
    about = [row["check_name"], condition, row.get("severity")]
    if not row["success"] and details.keys() & {"error", "no_value"}:
        about.append(what_was_found(row).text(lang))
    shown = "?" if row.get("rows_shown") is None else f"{row['rows_shown']:,}"  # an early release does not say
    ours = {
        say("docs.check").text(lang): " · ".join(filter(None, about)),
        say("docs.rows_shown").text(lang): f"{shown} / {row['rows_checked']:,}",
    }
    if row["rows_failed"] is None:
        result = {} if observed is None else {"observed_value": observed}
    else:
        result = {
            "element_count": row["rows_checked"],
            "unexpected_count": row["rows_failed"],
            "unexpected_percent": details.get(
                "unexpected_percent", 100 * row["rows_failed"] / (row["rows_checked"] or 1)
            ),
            "partial_unexpected_list": [str(value) for value in observed or ()],
        }
    return {"config": {"type": kind, "kwargs": kwargs}, "cells": ours, "success": row["success"], "result": result}


def _masked(value: Any) -> Any:
    if isinstance(value, dict):
        return {_masked(key): _masked(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_masked(item) for item in value]
    return value.translate(_MASKED) if isinstance(value, str) else value

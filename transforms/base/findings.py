"""Rejections, assumptions and warnings: what becomes `quality_issues`."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from transforms.base.frames import empty_frame, typed_frame
from transforms.base.provenance import FINDING_COLUMNS
from transforms.messages.message import Message

SAID_COLUMNS = ["severity", "code", "message", "message_ja"]


def findings_for(
    rows: pd.DataFrame,
    message: Message | pd.Series,
    value: str | pd.Series | None = None,
    records: int | pd.Series | None = None,
) -> pd.DataFrame:
    """One finding for each row, placed by its `source_file` and `source_place`.

    What differs from row to row is a Series on the index of `rows`, or a wider one: a value of the message, or the
    whole of it. `records` is how many records a finding costs: by default one for a rejection, else none. Rejected
    rows must have a `file_id`, so that each file's counts add up.
    """
    if rows.empty:
        return empty_frame(FINDING_COLUMNS)
    said = _said_of_each(rows.index, message)
    rejected = said["severity"] == "rejected"
    found = said.assign(
        file_id=rows["file_id"] if rejected.any() else rows.get("file_id"),
        path=rows["source_file"],
        place=rows.get("source_place"),
        value=value,
        records=rejected.astype(int) if records is None else records,
    )
    return typed_frame(found, FINDING_COLUMNS).reset_index(drop=True)


def study_finding(message: Message, value: str | None = None) -> pd.DataFrame:
    """A finding about the study or its settings, which no one file caused."""
    return findings_for(pd.DataFrame({"source_file": ["study.toml"]}), message, value)


def finding_texts(message: Message) -> tuple[str, str, str, str]:
    """The columns `SAID_COLUMNS` of a finding."""
    return message.severity, message.code, message.text("en"), message.text("ja")


def _said_of_each(index: pd.Index, message: Message | pd.Series) -> pd.DataFrame:
    """Each different sentence is worded once, however many rows have it."""
    if isinstance(message, pd.Series):
        numbers, messages = pd.factorize(_on(index, message))
    elif varying := {name: _on(index, own) for name, own in message.values.items() if isinstance(own, pd.Series)}:
        numbers, distinct = pd.factorize(pd.Series(zip(*varying.values(), strict=True)))
        messages = [message.with_values(dict(zip(varying, values, strict=True))) for values in distinct]
    else:
        numbers, messages = np.zeros(len(index), int), [message]
    return pd.DataFrame(map(finding_texts, messages), columns=SAID_COLUMNS).take(numbers).set_axis(index)


def _on(index: pd.Index, values: pd.Series) -> pd.Series:
    return values if values.index.equals(index) else values.reindex(index)


def join_findings(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    found = [part for part in parts if len(part)]
    return (
        pd.concat([empty_frame(FINDING_COLUMNS), *found], ignore_index=True) if found else empty_frame(FINDING_COLUMNS)
    )

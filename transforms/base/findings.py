"""Rejections, assumptions and warnings: what becomes `quality_issues`."""

from collections.abc import Iterable
from typing import Literal

import pandas as pd

from transforms.base.frames import empty_frame, typed_frame
from transforms.base.provenance import FINDING_COLUMNS

Severity = Literal["rejected", "assumed", "warning"]


def findings_for(
    rows: pd.DataFrame,
    severity: Severity,
    code: str,
    message: str | pd.Series,
    value: str | pd.Series | None = None,
    records: int | pd.Series | None = None,
) -> pd.DataFrame:
    """One finding for each row, placed by its `source_file` and `source_place`.

    A Series shares the index of `rows`, or a wider one. `records` is how many records a finding costs: by default one
    for a rejection, else none. Rejected rows must have a `file_id`, so that each file's counts add up.
    """
    if rows.empty:
        return empty_frame(FINDING_COLUMNS)
    rejected = severity == "rejected"
    found = pd.DataFrame(index=rows.index).assign(
        file_id=rows["file_id"] if rejected else rows.get("file_id"),
        path=rows["source_file"],
        place=rows.get("source_place"),
        severity=severity,
        code=code,
        value=value,
        message=message,
        records=int(rejected) if records is None else records,
    )
    return typed_frame(found, FINDING_COLUMNS).reset_index(drop=True)


def study_finding(severity: Severity, code: str, message: str, value: str | None = None) -> pd.DataFrame:
    """A finding about the study or its settings, which no one file caused."""
    return findings_for(pd.DataFrame({"source_file": ["study.toml"]}), severity, code, message, value)


def join_findings(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    found = [part for part in parts if len(part)]
    return (
        pd.concat([empty_frame(FINDING_COLUMNS), *found], ignore_index=True) if found else empty_frame(FINDING_COLUMNS)
    )

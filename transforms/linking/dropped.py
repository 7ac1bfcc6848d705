"""Where each record went that linking does not pass on."""

import pandas as pd

from transforms.base.columns import Column
from transforms.base.findings import findings_for, join_findings
from transforms.base.frames import empty_frame, typed_frame
from transforms.base.provenance import FILE_ID
from transforms.messages.message import Message

ABSORBED_COLUMNS = (
    FILE_ID,
    Column("records", "integer", "Good records that are in no linked table.", "統合・置換されたレコード数", minimum=0),
    Column("replaced", "boolean", "True if later ones replaced them, false if they were merged.", "置換かどうか"),
)


class Ledger:
    """Rows leave only through `reject` and `absorb`, so that every file's counts add up."""

    def __init__(self) -> None:
        self._findings: list[pd.DataFrame] = []
        self._absorbed: list[pd.DataFrame] = []

    def report(self, rows: pd.DataFrame, message: Message, value: str | None = None) -> None:
        """A finding for each row. `value` names the column to quote."""
        if len(rows):
            self._findings.append(findings_for(rows, message, rows[value] if value else None))

    def reject(self, rows: pd.DataFrame, where: pd.Series, message: Message, value: str) -> pd.DataFrame:
        """The other rows."""
        if not where.any():
            return rows
        self.report(rows[where], message, value)
        return rows[~where]

    def absorb(self, rows: pd.DataFrame, replaced: bool) -> None:
        if len(rows):
            self._absorbed.append(rows[["file_id"]].assign(replaced=replaced))

    def findings(self) -> pd.DataFrame:
        return join_findings(self._findings)

    def absorbed_records(self) -> pd.DataFrame:
        if not self._absorbed:
            return empty_frame(ABSORBED_COLUMNS)
        counts = pd.concat(self._absorbed).groupby(["file_id", "replaced"]).size().reset_index(name="records")
        return typed_frame(counts, ABSORBED_COLUMNS)

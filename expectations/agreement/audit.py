"""How rules between values are declared and run, and the few comparisons that they share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from expectations.declared import no_orphans
from expectations.verdicts import results_table, validate
from transforms.base.frames import Booleans, Tables
from transforms.settings.study import Settings

ROUND_OFF = 1e-5
Rules = Mapping[str, pd.Series | Booleans]
"""By the name of a check: whether each row meets it. NULL does not."""


@dataclass(frozen=True)
class Audit:
    table: str
    named_by: str
    """The column by which a failing row is named."""
    reads: Mapping[str, list[str]]
    """All the columns that the rules look at, by table."""
    rules: Callable[[Tables, Settings], Rules]
    """Of the settings they may look at `scenario` and `surfaces`."""

    @property
    def name(self) -> str:
        return self.table + self.rules.__name__


def audit_agreement(audit: Audit, tables: Tables, settings: Settings) -> pd.DataFrame:
    """Rows of `validation_results`."""
    rows = tables[audit.table]
    if rows.empty:
        return results_table("results", [])  # `audit_totals` says whether it may be empty
    verdicts = []
    for name, holds in audit.rules(tables, settings).items():
        failing = pd.DataFrame({audit.named_by: rows[audit.named_by].where(~is_true(holds))})
        verdicts += validate(audit.table, failing, [no_orphans(name, audit.named_by)])
    return results_table("results", verdicts)


def is_true(holds: pd.Series | Booleans) -> Booleans:
    return pd.array(holds, "boolean").to_numpy(bool, na_value=False)


def is_close(found: pd.Series, expected: Any) -> Booleans:
    """Or both are NULL."""
    return np.isclose(found, expected, rtol=ROUND_OFF, atol=ROUND_OFF, equal_nan=True)


def is_same(found: pd.Series, expected: pd.Series) -> Booleans:
    """For labels. Or both are NULL."""
    return is_true(found == expected.astype("str")) | is_true(found.isna() & expected.isna())


def graded(values: pd.Series, upper_limits: Mapping[str, float], *, limit_included: bool) -> pd.Series:
    bins = [-np.inf, *upper_limits.values()]
    return pd.cut(values, bins, right=limit_included, labels=list(upper_limits)).astype("str")

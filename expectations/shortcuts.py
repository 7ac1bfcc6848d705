"""The values and rows that decide a check.

Great Expectations tests a range with a Python call for each row, and hashes the whole frame twice. But a column is in
range exactly when its least and greatest values are, so a large table need only show it those.
"""

from typing import Any

import pandas as pd

KEY_EXPECTATIONS = ("ExpectColumnValuesToBeUnique", "ExpectCompoundColumnsToBeUnique")
KEYS_ALWAYS_SHOWN = 20_000


def deciding_values(expectation: str, values: pd.Series) -> list[Any] | None:
    """Some of `values` that meet the expectation exactly when all do; None if it needs them all."""
    match expectation:
        case "ExpectColumnValuesToNotBeNull":
            return [None] if values.hasnans else [str(value) for value in values.array[:1]]
        case "ExpectColumnValuesToBeNull":
            return [str(value) for value in values.array.dropna()[:1]]
        case "ExpectColumnValuesToBeInSet":
            return sorted(values.array.unique().dropna().tolist())
        case "ExpectColumnValuesToBeBetween":
            known = values.array.dropna()
            return [float(known.min()), float(known.max())] if len(known) else []
    return None


def deciding_keys(keys: pd.DataFrame) -> pd.DataFrame:
    """The first rows, and every row that shares its key with another."""
    if len(keys) <= KEYS_ALWAYS_SHOWN:
        return keys
    shown = keys.duplicated(keep=False).to_numpy(copy=True)
    shown[:KEYS_ALWAYS_SHOWN] = True
    return keys[shown]

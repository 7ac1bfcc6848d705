"""The rows that decide a check of one column.

Great Expectations tests a range with a Python call for each row, and hashes the whole frame twice. But a column is in
range exactly when its least and greatest values are, so a large table need only show it those rows.
"""

import pandas as pd


def deciding_values(expectation: str, values: pd.Series) -> pd.Series | None:
    """Some of `values`, with their labels, that meet the expectation exactly when all do; None if it needs them all."""
    match expectation:
        case "ExpectColumnValuesToNotBeNull":
            return values[values.isna()].head(1)
        case "ExpectColumnValuesToBeNull":
            return values.dropna().head(1)
        case "ExpectColumnValuesToBeInSet":
            return values.drop_duplicates().dropna().sort_values()
        case "ExpectColumnValuesToBeBetween":
            return values.loc[[values.idxmin(), values.idxmax()]] if values.notna().any() else values.head(0)
    return None

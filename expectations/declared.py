"""The expectations that follow from declarations, and the few shapes of check that both gates use."""

from collections.abc import Iterable, Iterator, Sequence

import pandas as pd

from expectations.check import Check
from transforms.base.columns import Column
from transforms.base.frames import is_among

FINITE = 1e300  # stands in for an open bound, so that infinity fails


def column_checks(columns: Iterable[Column]) -> Iterator[Check]:
    for column in columns:
        if not column.nullable:  # the other checks pass over NULL
            yield Check("not_null", "ExpectColumnValuesToNotBeNull", {"column": column.name})
        if column.values:
            yield Check(
                "known_value", "ExpectColumnValuesToBeInSet", {"column": column.name, "value_set": column.values}
            )
        elif column.type == "float" or column.minimum is not None or column.maximum is not None:
            minimum = -FINITE if column.minimum is None else column.minimum
            yield between("in_range", column.name, minimum, FINITE if column.maximum is None else column.maximum)


def between(name: str, column: str, minimum: float | None, maximum: float | None) -> Check:
    return Check(name, "ExpectColumnValuesToBeBetween", {"column": column, "min_value": minimum, "max_value": maximum})


def unique(columns: Sequence[str]) -> Check:
    if len(columns) == 1:
        return Check("unique_key", "ExpectColumnValuesToBeUnique", {"column": columns[0]})
    return Check("unique_key", "ExpectCompoundColumnsToBeUnique", {"column_list": list(columns)})


def no_orphans(name: str, column: str) -> Check:
    """For a column made by `orphans`. A set of 100,000 allowed ids would be copied into every result."""
    return Check(name, "ExpectColumnValuesToBeNull", {"column": column})


def orphans(rows: pd.DataFrame, parents: pd.DataFrame, columns: Sequence[str]) -> pd.Series:
    """The first of `columns` in each row that no parent matches; NULL in the rest."""
    keys = rows[list(columns)]
    if len(columns) == 1 and keys.dtypes.iloc[0] == "str":
        matched = is_among(keys[columns[0]], parents[columns[0]])
    else:
        matched = keys.merge(parents[list(columns)].drop_duplicates(), how="left", indicator=True)["_merge"] == "both"
    return keys[columns[0]].where(~matched.to_numpy() & keys.notna().all(axis=1))

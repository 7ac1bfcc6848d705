"""The pandas form of declared columns."""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from transforms.base.columns import Column, ColumnType

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]
Tables = dict[str, pd.DataFrame]

DTYPES: dict[ColumnType, object] = {
    "text": pd.StringDtype(na_value=np.nan),
    "float": np.dtype(float),
    "integer": pd.Int64Dtype(),
    "boolean": pd.BooleanDtype(),
    "date": pd.ArrowDtype(pa.date32()),
    "geometry": object,  # shapely geometries in JGD2011 longitude and latitude
}


def look_up(keys: pd.Series, numbers: pd.Series) -> pd.Series:
    """The number indexed by each key, or NaN. Unlike `Series.map`, it is a float also where either side is empty."""
    return numbers.astype(float).reindex(keys).set_axis(keys.index)


def positions_among(texts: pd.Series, others: pd.Series) -> Integers:
    """Where each text first stands among the others, or -1. Pandas would make a Python object of every text."""
    if texts.empty:
        return np.empty(0, np.int64)
    found = pc.index_in(pa.array(texts, pa.large_string()), pa.array(others, pa.large_string()))
    return np.array(found.fill_null(-1), np.int64)


def is_among(texts: pd.Series, others: pd.Series) -> pd.Series:
    """`Series.isin` for many texts."""
    if texts.dtype == others.dtype == DTYPES["text"] and texts.array.equals(others.array):
        return pd.Series(True, texts.index)
    return pd.Series(positions_among(texts, others) >= 0, texts.index)


def in_order(frame: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """A stable `sort_values` that is fast on texts, and copies nothing if the rows are in order already."""
    if not columns or len(frame) < 2:
        return frame
    keys = pa.table({name: pa.array(frame[name], from_pandas=True) for name in columns})
    order = pc.sort_indices(keys, [(name, "ascending") for name in columns]).to_numpy().astype(np.int64)
    return frame if (np.diff(order) == 1).all() else frame.take(order)


def empty_frame(columns: Iterable[Column]) -> pd.DataFrame:
    return _empty_frame(tuple(columns)).copy(deep=False)


@cache
def _empty_frame(columns: tuple[Column, ...]) -> pd.DataFrame:
    return pd.DataFrame({column.name: _empty_series(column.type) for column in columns}, copy=False)


@cache
def _empty_series(kind: ColumnType) -> pd.Series:
    return pd.Series(dtype=DTYPES[kind])


def as_declared(values: pd.Series, column: Column) -> pd.Series:
    return values if values.dtype == DTYPES[column.type] else values.astype(DTYPES[column.type])


def typed_frame(frame: pd.DataFrame, columns: Iterable[Column]) -> pd.DataFrame:
    """Just these columns, in this order and in their declared types. A missing column is a KeyError."""
    types = {column.name: DTYPES[column.type] for column in columns}
    found = dict(zip(frame.columns, frame.dtypes, strict=True))
    typed = frame.copy(deep=False) if [*found] == [*types] else frame[[*types]]
    for name, dtype in types.items():
        if found[name] != dtype:
            typed[name] = frame[name].astype(dtype)
    return typed

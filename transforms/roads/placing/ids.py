"""Ids made from a record's content, which are the same in any row of any file."""

from collections.abc import Sequence
from hashlib import sha256

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely

_BETWEEN = "\x1f"


def content_digest(fields: Sequence[pd.Series], further: Sequence[pd.Series] = ()) -> pd.Series:
    """`further` fields change the digest only of a record that has one of them."""
    texts = _joined(fields)
    if further:
        rest = _joined(further)
        is_filled = pc.greater(pc.binary_length(rest), len(further) - 1)
        texts = pc.if_else(is_filled, pc.binary_join_element_wise(texts, rest, _BETWEEN), texts)
    digests = [sha256(text).hexdigest()[:16] for text in texts.cast(pa.binary()).to_pylist()]
    return pd.Series(digests, fields[0].index, dtype="str")


def _joined(fields: Sequence[pd.Series]) -> pa.Array:
    return pc.binary_join_element_wise(*(_as_text(field).fill_null("") for field in fields), _BETWEEN)


def _as_text(field: pd.Series) -> pa.Array:
    """As Python writes each value, which published ids depend on."""
    if field.dtype != float:
        return pa.array(field.astype("str"), pa.string())
    # Arrow is ten times as fast, and differs only for whole numbers and where either turns to an exponent.
    is_usual = (field.abs().between(1e-3, 1e9) & (field != field.round())).to_numpy()
    number, others = pd.factorize(field.to_numpy()[~is_usual].view(np.int64))  # by bits, since -0.0 is not 0.0
    written = pa.array(pd.Series(others.view(float)).astype("str"), pa.string()).take(number)
    return pc.replace_with_mask(pa.array(field.to_numpy()).cast(pa.string()), ~is_usual, written)


def numbered(content: pd.Series) -> pd.Series:
    """A record that repeats another ends in -2."""
    repeats = content[content.duplicated()]
    return (content + "-1").mask(
        content.index.isin(repeats.index), repeats + "-" + (repeats.groupby(repeats).cumcount() + 2).astype("str")
    )


def shape_text(shapes: pd.Series) -> pd.Series:
    """Positions count to about a centimetre."""
    return pd.Series(shapely.to_wkt(np.asarray(shapes, object), rounding_precision=7), shapes.index, dtype="str")

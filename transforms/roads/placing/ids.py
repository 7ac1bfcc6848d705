"""Ids made from a record's content, which are the same in any row of any file."""

from collections.abc import Sequence
from hashlib import sha256

import numpy as np
import pandas as pd
import shapely


def content_digest(fields: Sequence[pd.Series], further: Sequence[pd.Series] = ()) -> pd.Series:
    """`further` fields change the digest only of a record that has one of them."""
    texts = zip(*(field.astype("str").fillna("").tolist() for field in (*fields, *further)), strict=True)
    filled = (text if any(text[len(fields) :]) else text[: len(fields)] for text in texts)
    digests = [sha256("\x1f".join(text).encode()).hexdigest()[:16] for text in filled]
    return pd.Series(digests, fields[0].index, dtype="str")


def numbered(content: pd.Series) -> pd.Series:
    """A record that repeats another ends in -2."""
    return content + "-" + (content.groupby(content).cumcount() + 1).astype("str")


def shape_text(shapes: pd.Series) -> pd.Series:
    """Positions count to about a centimetre."""
    return pd.Series(shapely.to_wkt(np.asarray(shapes, object), rounding_precision=7), shapes.index, dtype="str")

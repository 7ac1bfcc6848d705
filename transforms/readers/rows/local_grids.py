"""A site's own grid in metres, whose small numbers would pass for degrees."""

import re

import numpy as np

from transforms.base.frames import Booleans, Floats
from transforms.messages.message import say
from transforms.readers.files.opened import Objects
from transforms.readers.rows.parsing import Rows

SPREAD_DEGREES = 1.0
"""Half the points of a study lie within this of its middle; as metres, hardly those of any site."""
METRE_DECIMALS = 3
"""Millimetres. Degrees written so would be 100 m off."""

_WORLDWIDE = re.compile("4326|CRS84|WGS.?(19)?84", re.IGNORECASE)


def report_local_grids(rows: Rows, points: Floats, owners: np.ndarray, abroad: Booleans, shown: list[Objects]) -> None:
    """Of `points` that were taken as degrees. A file counts as a whole, since a few of its numbers may fit Japan."""
    files = rows.file_numbers[owners]
    for number in np.unique(files[abroad]):
        own = (files == number) & np.isfinite(points).all(axis=1)
        if not abroad[own].sum() > own.sum() / 2 or _WORLDWIDE.search(rows.files[number].recipe.crs or ""):
            continue
        given, of_file = points[own], rows.file_numbers == number
        if np.median(np.abs(given - np.median(given, axis=0)).max(axis=1)) > SPREAD_DEGREES:
            rows.report(of_file, say("local_coordinates"), *shown)
        elif np.abs(given - given.round(METRE_DECIMALS)).max() < 1e-9:
            first = np.cumsum(of_file & rows.kept) == 1
            rows.report(of_file & first, say("local_coordinates.kept"), *shown)

"""Between JGD2011 longitude and latitude, in which everything is kept, and the study's metric CRS."""

from functools import cache

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import Transformer

from transforms.base.frames import Floats

GEOGRAPHIC_CRS = "EPSG:6668"


@cache
def _projection(crs: str) -> Transformer:
    # Japan's plane systems put north first; always_xy keeps every array east, north.
    return Transformer.from_crs(GEOGRAPHIC_CRS, crs, always_xy=True)


def to_metres(lon: ArrayLike, lat: ArrayLike, crs: str) -> Floats:
    """Rows of (east, north)."""
    return np.column_stack(_projection(crs).transform(np.asarray(lon, float), np.asarray(lat, float)))


def to_degrees(east_north_m: Floats, crs: str) -> Floats:
    """Rows of (lon, lat)."""
    return np.column_stack(_projection(crs).transform(east_north_m[:, 0], east_north_m[:, 1], direction="INVERSE"))


def shapes_to_metres(shapes: ArrayLike, crs: str) -> NDArray[np.object_]:
    return shapely.transform(np.asarray(shapes, object), lambda points: to_metres(points[:, 0], points[:, 1], crs))


def shapes_to_degrees(shapes: ArrayLike, crs: str) -> NDArray[np.object_]:
    return shapely.transform(np.asarray(shapes, object), lambda points: to_degrees(points, crs))

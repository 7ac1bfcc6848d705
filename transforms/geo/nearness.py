"""Which shapes lie near which, to the millimetre, so that a boundary survives the round trip through degrees."""

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike, NDArray

from transforms.base.frames import Floats

Shapes = NDArray[np.object_]

MILLIMETRE_M = 0.001
_HALF_MILLIMETRE_DEGREES = 5e-9


def to_millimetre(metres: ArrayLike) -> Floats:
    return np.round(np.asarray(metres, float), 3)


def pairs_within(shapes_m: Shapes, others_m: Shapes, limit_m: float) -> pd.DataFrame:
    """Positions (`shape`, `other`) and `distance_m` of every pair no farther apart than the limit."""
    shape, other = shapely.STRtree(others_m).query(shapes_m, "dwithin", limit_m + MILLIMETRE_M)
    distance_m = to_millimetre(shapely.distance(shapes_m[shape], others_m[other]))
    return pd.DataFrame({"shape": shape, "other": other, "distance_m": distance_m})[distance_m <= limit_m]


def nearest_within(shapes_m: Shapes, others_m: Shapes, limit_m: float | None = None) -> pd.DataFrame:
    """As `pairs_within`, but only each shape's nearest. Shapes that the CRS cannot place have none."""
    own, others = (np.flatnonzero(np.isfinite(shapely.bounds(one)).all(axis=1)) for one in (shapes_m, others_m))
    (shape, other), distance_m = shapely.STRtree(others_m[others]).query_nearest(
        shapes_m[own], None if limit_m is None else limit_m + MILLIMETRE_M / 2, return_distance=True, all_matches=False
    )
    return pd.DataFrame({"shape": own[shape], "other": others[other], "distance_m": to_millimetre(distance_m)})


def polygons_over(lon: ArrayLike, lat: ArrayLike, polygons: pd.DataFrame) -> pd.DataFrame:
    """The rows of `polygons` that hold each point, edge included, indexed by the point's position."""
    points = shapely.points(np.asarray(lon, float), np.asarray(lat, float))
    shapes = polygons["geometry"].to_numpy(object)
    polygon, point = shapely.STRtree(points).query(shapes, "dwithin", _HALF_MILLIMETRE_DEGREES)
    return polygons.iloc[polygon].set_axis(point)

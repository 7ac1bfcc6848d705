"""Which shapes lie near which, to the millimetre, so that a boundary survives the round trip through degrees."""

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree

from transforms.base.frames import Booleans, Floats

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


def has_any_within(points_m: Floats, shapes_m: Shapes, limit_m: float) -> Booleans:
    """Whether each point (east, north) has a shape no farther than the limit. What the CRS cannot place has none."""
    limit_m += MILLIMETRE_M / 2
    vertices_m, shape = shapely.get_coordinates(shapes_m, return_index=True)
    placed = np.ones(len(shapes_m), bool)
    placed[shape[~np.isfinite(vertices_m).all(axis=1)]] = False
    near, asked = np.zeros(len(points_m), bool), np.isfinite(points_m).all(axis=1)
    # Vertices settle most points, many times faster than whole shapes do.
    tree = KDTree(vertices_m[placed[shape]], balanced_tree=False)
    near[asked] = np.isfinite(tree.query(points_m[asked], distance_upper_bound=limit_m)[0])
    if len(wide_m := shapes_m[placed & (shapely.get_dimensions(shapes_m) > 0)]):
        rest = np.flatnonzero(asked & ~near)
        near[rest[shapely.STRtree(shapely.points(points_m[rest])).query(wide_m, "dwithin", limit_m)[1]]] = True
    return near


def polygons_over(lon: ArrayLike, lat: ArrayLike, polygons: pd.DataFrame) -> pd.DataFrame:
    """The rows of `polygons` that hold each point, edge included, indexed by the point's position."""
    points = shapely.points(np.asarray(lon, float), np.asarray(lat, float))
    shapes = polygons["geometry"].to_numpy(object)
    polygon, point = shapely.STRtree(points).query(shapes, "dwithin", _HALF_MILLIMETRE_DEGREES)
    return polygons.iloc[polygon].set_axis(point)

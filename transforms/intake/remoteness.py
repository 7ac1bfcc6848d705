"""How far a record lies from the rest of the study: a slipped digit or a wrong plane zone shows here."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from transforms.base.frames import Floats, Integers
from transforms.geo.globe import on_globe_km

# A handful of records that went astray together must not vouch for one another.
NEIGHBOURS = 5


def km_from_rest(records: Mapping[str, pd.DataFrame], least_km: float) -> dict[str, pd.Series]:
    """For each table with positions, each record's distance to its fifth nearest neighbour among all of them.

    Where a whole table lies apart from a larger one, the gap between the two counts instead. A distance under
    `least_km` is given as `least_km`, which spares measuring it wherever records crowd.
    """
    points = {name: found for name, table in records.items() if len(found := _points(table))}
    if not points:
        return {}
    spots = {name: found.to_numpy() for name, found in points.items()}
    # A road is near along all its length, not only at its one representative point.
    if "road_lines" in spots:
        vertices = shapely.get_coordinates(shapely.segmentize(records["road_lines"]["geometry"].to_numpy(), 0.05))
        whole_km = on_globe_km(vertices).round()
        spots["road_lines"] = np.vstack([spots["road_lines"], whole_km[~pd.Index(_cubes(whole_km, 1)).duplicated()]])
    everything = np.vstack(list(spots.values()))
    rank = min(NEIGHBOURS, (len(everything) - 1) // 2) + 1  # the nearest is the record itself
    # Any two spots in one cube are nearer than `least_km`.
    cube = pd.factorize(_cubes(everything, least_km / 2))[0]
    crowded = np.bincount(cube) >= rank
    cubes = dict(zip(spots, np.split(cube, np.cumsum([len(own) for own in spots.values()])[:-1]), strict=True))
    largest = max(spots, key=lambda name: len(spots[name]))
    tree = None if crowded.all() else KDTree(everything, balanced_tree=False)
    distances = {}
    for name, found in points.items():
        km = np.full(len(found), float(least_km))
        if not np.isin(cubes[name], cubes[largest]).any():
            km = km.clip(KDTree(spots[largest], balanced_tree=False).query(spots[name])[0].min())
        if tree is not None:
            lone = ~crowded[cubes[name][: len(found)]]
            km[lone] = np.maximum(km[lone], tree.query(found.to_numpy()[lone], [rank])[0][:, 0])
        distances[name] = pd.Series(km, found.index)
    return distances


def _cubes(spots_km: Floats, side_km: float) -> Integers:
    """A number for the cube of space that holds each spot. The side is at least 20 m."""
    return np.asarray(np.floor(spots_km / side_km).astype(np.int64) @ [1 << 40, 1 << 20, 1])


def _points(table: pd.DataFrame) -> pd.DataFrame:
    if "lon" in table:
        return pd.DataFrame(on_globe_km(table[["lon", "lat"]].to_numpy(float)), table.index).dropna()
    if "geometry" not in table:
        return pd.DataFrame()
    shapes = table["geometry"].dropna()
    return pd.DataFrame(on_globe_km(shapely.get_coordinates(shapely.point_on_surface(shapes.to_numpy()))), shapes.index)

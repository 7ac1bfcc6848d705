"""How far a record lies from the rest of the study: a slipped digit or a wrong plane zone shows here."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from transforms.geo.globe import on_globe_km

# A handful of records that went astray together must not vouch for one another.
NEIGHBOURS = 5


def km_from_rest(records: Mapping[str, pd.DataFrame]) -> dict[str, pd.Series]:
    """For each table with positions, each record's distance to its fifth nearest neighbour among all of them.

    Where a whole table lies apart from a larger one, the gap between the two counts instead.
    """
    points = {name: found for name, table in records.items() if len(found := _points(table))}
    if not points:
        return {}
    spots = {name: found.to_numpy() for name, found in points.items()}
    # A road is near along all its length, not only at its one representative point.
    if "road_lines" in spots:
        vertices = shapely.get_coordinates(shapely.segmentize(records["road_lines"]["geometry"].to_numpy(), 0.05))
        spots["road_lines"] = np.vstack([spots["road_lines"], np.unique(on_globe_km(vertices).round(), axis=0)])
    everything = np.vstack(list(spots.values()))
    rank = min(NEIGHBOURS, (len(everything) - 1) // 2) + 1  # the nearest is the record itself
    tree = KDTree(everything)
    largest = max(spots, key=lambda name: len(spots[name]))
    largest_tree = KDTree(spots[largest])
    distances = {}
    for name, found in points.items():
        apart_km = largest_tree.query(spots[name])[0].min()
        distances[name] = pd.Series(np.maximum(tree.query(found.to_numpy(), [rank])[0][:, 0], apart_km), found.index)
    return distances


def _points(table: pd.DataFrame) -> pd.DataFrame:
    if "lon" in table:
        return pd.DataFrame(on_globe_km(table[["lon", "lat"]].to_numpy(float)), table.index).dropna()
    if "geometry" not in table:
        return pd.DataFrame()
    shapes = table["geometry"].dropna()
    return pd.DataFrame(on_globe_km(shapely.get_coordinates(shapely.point_on_surface(shapes.to_numpy()))), shapes.index)

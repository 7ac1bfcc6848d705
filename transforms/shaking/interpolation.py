"""The logarithm of the PGA between the nodes of a grid, and between stations. NaN outside the data."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from transforms.base.frames import Floats, Integers
from transforms.geo.globe import on_globe_km

FAR_STATION_KM = 30
STATIONS_USED = 8
_AT_A_STATION_KM = 1e-6


def on_grid(nodes: pd.DataFrame, lon_lat: Floats) -> Floats:
    """Bilinear. `nodes` fill a lattice; a node with no PGA leaves the cells around it unknown."""
    first_lon = nodes["lon"].iloc[0]  # counted from here, a grid may cross the 180th meridian
    node_east, east = (((lon - first_lon + 180) % 360).round(9) for lon in (nodes["lon"].to_numpy(), lon_lat[:, 0]))
    (columns, easts), (rows, lats) = pd.factorize(node_east, sort=True), pd.factorize(nodes["lat"].to_numpy(), True)
    lattice = np.full((len(lats), len(easts)), np.nan)
    lattice[rows, columns] = np.log10(nodes["pga_gal"].to_numpy())
    (row, up), (column, right) = _cell(lats, lon_lat[:, 1]), _cell(easts, east)
    log_gal = np.zeros(len(lon_lat))
    for above, beside in np.ndindex(2, 2):
        weight = (up if above else 1 - up) * (right if beside else 1 - right)
        log_gal += np.where(weight == 0, 0, weight * lattice[row + above, column + beside])
    return np.where(np.isnan(up + right), np.nan, log_gal)


def _cell(lines: Floats, values: Floats) -> tuple[Integers, Floats]:
    """The line before each value, and how far it is on to the next: NaN outside."""
    at = np.interp(values, lines, np.arange(len(lines)), left=np.nan, right=np.nan)
    before = np.minimum(np.nan_to_num(at).astype(np.int64), len(lines) - 2)
    return before, at - before


def between_stations(stations: pd.DataFrame, lon_lat: Floats) -> tuple[Floats, Floats]:
    """With the distance to the nearest station. Weights are (1/d - 1/R)², where R is the distance to the first
    station that is not used, and at most FAR_STATION_KM: so a station fades out, and leaves no step on the map."""
    tree = KDTree(on_globe_km(stations[["lon", "lat"]].to_numpy(float)))
    distance_km, station = tree.query(on_globe_km(lon_lat), STATIONS_USED + 1, distance_upper_bound=FAR_STATION_KM)
    nearest_km, distance_km = distance_km[:, 0], np.maximum(distance_km, _AT_A_STATION_KM)
    # The margin leaves some weight where all are equally far.
    radius_km = np.minimum(distance_km[:, -1:], FAR_STATION_KM) + _AT_A_STATION_KM
    weight = np.maximum(1 / distance_km - 1 / radius_km, 0) ** 2
    log_gal = np.append(np.log10(stations["pga_gal"].to_numpy()), 0)[station]  # the tree's "none" has no weight
    in_reach = np.isfinite(nearest_km)
    total = np.where(in_reach, weight.sum(axis=1), np.nan)
    return (weight * log_gal).sum(axis=1) / total, np.where(in_reach, nearest_km, np.nan)

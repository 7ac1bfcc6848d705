"""Where one more boring would settle the most doubt about the class of PL along the roads.

A boring whose error has the correlation r with a segment's removes r² of that segment's variance and, at even chances,
2 arcsin(r²) / π of its doubt. The best place is taken, the doubt around it is lowered, and so on.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from transforms.base.frames import Floats, Tables, empty_frame, typed_frame
from transforms.forecast.columns import NEXT_BORING_COLUMNS
from transforms.geo.lattice import search_tree
from transforms.settings.forecast import ForecastSettings

CELLS_IN_RADIUS = 8
LEAST_WORTH_M = 1.0


def choose_next_borings(segment_spread: pd.DataFrame, forecast_settings: ForecastSettings | None) -> Tables:
    parts = [empty_frame(NEXT_BORING_COLUMNS)]
    for _, rows in segment_spread.groupby("scenario"):
        assert forecast_settings is not None
        rows = rows[np.isfinite(rows["doubt"] + rows["east_m"] + rows["north_m"])].reset_index(drop=True)
        if len(rows) and (chosen := list(_best_places(rows, forecast_settings.next_borings))):
            places = pd.DataFrame(chosen).join(rows, on="row")
            places = places.assign(priority=places.index + 1, geometry=shapely.points(places["lon"], places["lat"]))
            parts.append(typed_frame(places, NEXT_BORING_COLUMNS))
    return {"next_borings": pd.concat(parts, ignore_index=True)}


def _best_places(segments: pd.DataFrame, count: int) -> Iterator[dict[str, float]]:
    range_m, reach_m = segments["range_m"].iloc[0], segments["reach_m"].iloc[0]
    radius_m = min(range_m, reach_m)
    points_m, length_m = segments[["east_m", "north_m"]].to_numpy(), segments["length_m"].to_numpy()
    # Segments are pooled in small cells, so that a place has few neighbours however dense the roads are.
    east, north = np.floor(points_m * CELLS_IN_RADIUS / radius_m).T
    _, sites, cell = np.unique(east + 1j * north, return_index=True, return_inverse=True)
    doubt_m, reducible = np.bincount(cell, segments["doubt"] * length_m), segments["reducible"].to_numpy()[sites]
    total_m = doubt_m.sum()
    tree = search_tree(points_m[sites])
    pairs = tree.sparse_distance_matrix(tree, radius_m, output_type="ndarray")
    site, other, likeness = pairs["i"], pairs["j"], np.exp(-6 * pairs["v"] / range_m)
    out_of_reach = (segments["skip_reason"] == "no_boring_in_reach").to_numpy().copy()
    is_free = np.ones(len(sites), bool)

    for _ in range(count):
        explained = reducible[site] * reducible[other] * likeness
        settled_m = np.bincount(site, _settled_share(explained) * doubt_m[other], len(sites)).round(1) * is_free
        best = int(settled_m.argmax())
        if settled_m[best] < LEAST_WORTH_M:
            return
        reached = out_of_reach & (np.hypot(*(points_m - points_m[sites[best]]).T) <= reach_m)
        yield {
            "row": sites[best],
            "doubt_settled_m": settled_m[best],
            "doubt_settled_share": round(min(settled_m[best] / total_m, 1), 6),
            "newly_in_reach_m": length_m[reached].sum().round(3),
        }
        out_of_reach &= ~reached
        is_free[best] = False
        around, explained = other[site == best], explained[site == best]
        doubt_m[around] *= 1 - _settled_share(explained)
        reducible[around] = (reducible[around] - explained) / (1 - explained)


def _settled_share(explained: Floats) -> Floats:
    return 2 / np.pi * np.arcsin(explained)

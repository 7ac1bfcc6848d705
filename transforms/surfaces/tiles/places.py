"""The places at which the surfaces are read: their shaking, and their rows in a table."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from transforms.base.columns import Column
from transforms.base.frames import Booleans, Floats, empty_frame, typed_frame
from transforms.geo.districts import districts_at
from transforms.geo.lattice import search_tree
from transforms.ground.properties import first_label
from transforms.settings.scenario import Scenario
from transforms.shaking.stage import pga_at, shaking_varies
from transforms.surfaces.tiles.layers import positions_m


def with_districts(
    places: pd.DataFrame, scenarios: Iterable[Scenario], polygons: pd.DataFrame, sites: pd.DataFrame
) -> pd.DataFrame:
    """If they decide the shaking: a segment's own; else that of the polygons or, with none, of the nearest boring."""
    if places.empty or not any(scenario.districts and shaking_varies(scenario) for scenario in scenarios):
        return places
    own = places["district"].astype("str")
    if len(polygons) or sites.empty:
        return places.assign(district=own.fillna(districts_at(places["lon"], places["lat"], polygons)))
    nearest = search_tree(positions_m(sites)).query(positions_m(places))[1]
    return places.assign(district=own.fillna(pd.Series(sites["district"].array.take(nearest))))


def own_pga_gal(places: pd.DataFrame, scenario: Scenario, records: pd.DataFrame, mesh_records: pd.DataFrame) -> Floats:
    if places.empty:
        return np.empty(0)
    if shaking_varies(scenario):
        return pga_at(places, scenario, records, mesh_records)
    return pga_at(places[:1], scenario, records, mesh_records).repeat(len(places))


def with_reasons(segments: pd.DataFrame, reach_m: float, unshaken_by_a_boring: Booleans | bool) -> pd.DataFrame:
    """Outside the shaking's data the borings are not judged either, yet it is not borings that are lacking."""
    in_reach = (segments["nearest_boring_m"].to_numpy() <= reach_m) | unshaken_by_a_boring
    has_no_pl = segments["pl"].isna().to_numpy()
    reasons = {"no_boring_in_reach": ~in_reach, "no_shaking": has_no_pl & segments["pga_gal"].isna().to_numpy()}
    return segments.assign(reach_m=reach_m, skip_reason=first_label(reasons))


def stacked(parts: Iterable[pd.DataFrame], columns: tuple[Column, ...]) -> pd.DataFrame:
    typed = [typed_frame(part, columns) for part in parts if len(part)]
    return pd.concat(typed, ignore_index=True) if typed else empty_frame(columns)

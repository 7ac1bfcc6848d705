"""Routes: their names, their parts, what their lines say of a place, and the spread of their CBR."""

import numpy as np
import pandas as pd
import shapely

from transforms.base.findings import findings_for, join_findings
from transforms.base.frames import typed_frame
from transforms.base.names import name_key
from transforms.geo.coordinates import shapes_to_metres
from transforms.geo.nearness import MILLIMETRE_M, Shapes, pairs_within, to_millimetre
from transforms.messages.message import say
from transforms.roads.columns import ROUTE_COLUMNS
from transforms.roads.network.names import UNNAMED_ROUTE, fitting_routes, sole_route
from transforms.roads.network.parts import route_parts
from transforms.roads.network.repeats import without_repeats
from transforms.settings.roads import RoadSettings


def named_lines(road_lines: pd.DataFrame) -> pd.DataFrame:
    """Each line under its route's one published spelling, the first in sort order."""
    names = road_lines["route"].fillna(UNNAMED_ROUTE)
    spellings = names.drop_duplicates().sort_values()
    spelling_of = spellings.set_axis(name_key(spellings))
    spelling_of = spelling_of[~spelling_of.index.duplicated()]
    return road_lines.assign(route=spelling_of.reindex(name_key(names)).set_axis(road_lines.index))


def join_lines(road_lines: pd.DataFrame, snap_m: float, crs: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The routes' parts (`route`, `part`, `from_m`, `length_m`, `shape_m`) in chainage order, and findings."""
    roads = named_lines(road_lines)
    route_of_record, names = pd.factorize(roads["route"], sort=True)
    lines_m, record = shapely.get_parts(shapes_to_metres(roads["geometry"], crs), return_index=True)
    # Where two lines draw the same road, the longer one stays whole and gives the direction.
    drawn_m = to_millimetre(shapely.length(lines_m))
    longest_first = np.argsort(-drawn_m, kind="stable")[: np.count_nonzero(drawn_m > 0)]
    lines_m, record = lines_m[longest_first], record[longest_first]

    pieces_m, line = without_repeats(lines_m, route_of_record[record], snap_m)
    shapes_m, route = route_parts(pieces_m, route_of_record[record[line]], snap_m)
    parts = pd.DataFrame(
        {"route": names[route], "length_m": to_millimetre(shapely.length(shapes_m)), "shape_m": shapes_m}
    )
    parts = parts[parts["length_m"] > max(snap_m, MILLIMETRE_M)].reset_index(drop=True)
    by_route = parts.groupby("route")
    parts = parts.assign(
        part=by_route.cumcount() + 1, from_m=to_millimetre(by_route["length_m"].cumsum() - parts["length_m"])
    )

    record_m = np.bincount(record, shapely.length(lines_m), len(roads))
    repeated_m = pd.Series(record_m - np.bincount(record[line], shapely.length(pieces_m), len(roads)), roads.index)
    respelt = road_lines["route"].notna() & (roads["route"] != road_lines["route"])
    too_short = (to_millimetre(record_m) <= snap_m) | ~roads["route"].isin(parts["route"])
    findings = [
        findings_for(roads[road_lines["route"].isna()], say("road_unnamed", route=UNNAMED_ROUTE)),
        findings_for(roads[respelt], say("route_spelling", route=roads["route"]), road_lines["route"]),
        findings_for(roads[repeated_m > snap_m], say("road_drawn_twice", length_m=repeated_m.round(1)), roads["route"]),
        findings_for(roads[too_short], say("road_too_short", snap_m=snap_m), roads["route"]),
    ]
    return parts, join_findings([*findings, _broken_routes(roads, parts)])


def _broken_routes(roads: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    firsts = roads.drop_duplicates("route")
    counts = parts["route"].value_counts().reindex(firsts["route"], fill_value=0).set_axis(firsts.index)
    return findings_for(firsts[counts > 1], say("route_in_parts", parts=counts), firsts["route"])


def line_values_at(
    centres_m: Shapes, routes: pd.Series, road_lines: pd.DataFrame, column: str, snap_m: float, crs: str
) -> pd.Series:
    """What the route's own line at each centre says in `column`; of two that disagree, the first in sort order."""
    roads = named_lines(road_lines)[road_lines[column].notna()]
    near = pairs_within(centres_m, shapes_to_metres(roads["geometry"], crs), snap_m)
    near = near.assign(value=roads[column].array[near["other"]])
    near = near[routes.to_numpy()[near["shape"]] == roads["route"].to_numpy()[near["other"]]]
    nearest = near.sort_values(["distance_m", "value"]).drop_duplicates("shape")
    return nearest.set_index("shape")["value"].reindex(routes.index)


def route_table(parts: pd.DataFrame, pavement_records: pd.DataFrame, settings: RoadSettings) -> pd.DataFrame:
    routes = parts.groupby("route").agg(length_m=("length_m", "sum"), parts=("part", "size"))
    names = pavement_records["route"]
    route = sole_route(names, fitting_routes(names, parts["route"], settings.aliases))
    cbr = pavement_records["design_cbr_pct"].groupby(route)
    routes = routes.assign(length_m=to_millimetre(routes["length_m"]))
    routes = routes.join(cbr.agg(cbr_min_pct="min", cbr_max_pct="max"))
    uniform = (routes["cbr_max_pct"] - settings.uniform_cbr_ratio * routes["cbr_min_pct"]).round(9) <= 0
    routes["uniform_subgrade"] = uniform.astype("boolean").where(routes["cbr_min_pct"].notna())
    return typed_frame(routes.reset_index(), ROUTE_COLUMNS)

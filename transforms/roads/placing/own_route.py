"""A record with a position keeps to the route that it names, unless no such road is there."""

import json

import numpy as np
import pandas as pd

from transforms.base.findings import findings_for
from transforms.geo.nearness import nearest_within
from transforms.messages.message import Message, say
from transforms.roads.network.names import UNNAMED_ROUTE, Fit, fitting_routes
from transforms.settings.roads import RoadSettings

# After the ways in which a name can fit, the grounds on which a record may lie on a road that its name does not fit.
NO_NAME = max(Fit) + 1
OTHER_NAME = NO_NAME + 1
# An alias is offered only where this much of a line lies on the one route.
_SHARE_OF_ONE_ROAD = 0.5


def on_own_route(pairs: pd.DataFrame, names: pd.Series, segments: pd.DataFrame, settings: RoadSettings) -> pd.DataFrame:
    """Those pairs of `record` and `segment` that the record's name allows, each with its `fit`."""
    written, routes = names.loc[pairs["record"]].array, segments["route"].array[pairs["segment"]]
    fits = fitting_routes(names, segments["route"], settings.aliases)
    fit = pd.DataFrame({"name": written, "route": routes}).merge(fits, how="left")["fit"].to_numpy(float, copy=True)
    fit[np.isnan(fit) & (pd.isna(written) | np.asarray(routes == UNNAMED_ROUTE))] = NO_NAME

    shapes_m, segments_of = segments["shape_m"].to_numpy(object), segments.groupby("route").indices
    own_routes = fits.groupby("name")["route"].agg(list)
    others = pd.Series(np.flatnonzero(np.isnan(fit)))
    for name, rows in others.groupby(written[others.to_numpy()]):
        own = [segment for route in own_routes.get(name, ()) for segment in segments_of[route]]
        candidates, of_row = np.unique(pairs["segment"].to_numpy()[rows], return_inverse=True)
        # Layers give one road several names along its length, so a namesake far away settles nothing here.
        near_own = nearest_within(shapes_m[candidates], shapes_m[own], settings.route_reach_m)["shape"]
        fit[rows[~np.isin(of_row, near_own)]] = OTHER_NAME
    return pairs.assign(fit=fit).dropna(subset="fit")


def best_pairs(pairs: pd.DataFrame) -> pd.DataFrame:
    """One for each record: by the fit of its name, then the route that most of a line lies on, then the nearest."""
    pairs = pairs.reindex(columns=["record", "fit", "share", "distance_m", "segment"]).fillna({"share": 1})
    return pairs.sort_values(list(pairs), ascending=[True, True, False, True, True]).drop_duplicates("record")


def outranked_names(records: pd.DataFrame, best: pd.DataFrame, segments: pd.DataFrame, kind: str) -> pd.DataFrame:
    """A warning for each record that went by its position alone. `kind` is damage, pavement or restriction."""
    moved = best[best["fit"] == OTHER_NAME]
    route = pd.Series(segments["route"].array[moved["segment"]], moved["record"].to_numpy())
    records = records.loc[route.index]
    alias = _quoted(records["route"]) + " = " + _quoted(route)
    messages = [
        _moved(kind, own, entry) if share >= _SHARE_OF_ONE_ROAD else _moved_in_part(kind, own)
        for own, entry, share in zip(route, alias, moved["share"], strict=True)
    ]
    return findings_for(records, pd.Series(messages, records.index, object), records["route"])


def _moved(kind: str, route: str, alias: str) -> Message:
    return {
        "damage": say("damage_route_unknown", route=route, alias=alias),
        "pavement": say("pavement_route_unknown", route=route, alias=alias),
        "restriction": say("restriction_route_unknown", route=route, alias=alias),
    }[kind]


def _moved_in_part(kind: str, route: str) -> Message:
    return {
        "damage": say("damage_route_unknown.in_part", route=route),
        "pavement": say("pavement_route_unknown.in_part", route=route),
        "restriction": say("restriction_route_unknown.in_part", route=route),
    }[kind]


def published_routes(records: pd.DataFrame, best: pd.DataFrame, segments: pd.DataFrame) -> pd.Series:
    """The road layer's spelling where the record's name fits the route that it lies on; else the name as written."""
    fitting = best[best["fit"] < Fit.KINDRED]
    route = pd.Series(segments["route"].array[fitting["segment"]], fitting["record"].to_numpy())
    return route.reindex(records.index).fillna(records["route"])


def _quoted(names: pd.Series) -> pd.Series:
    """A JSON string is a TOML string."""
    return names.map(lambda name: json.dumps(name, ensure_ascii=False)).astype("str")

"""Damage records: their ids, and the segments that each lies on."""

import numpy as np
import pandas as pd
import shapely

from transforms.base.findings import findings_for, join_findings
from transforms.base.names import name_key
from transforms.geo.coordinates import shapes_to_degrees, shapes_to_metres
from transforms.geo.lines import stretches
from transforms.geo.nearness import MILLIMETRE_M, Shapes, nearest_within
from transforms.messages.message import Message, say
from transforms.roads.network.names import fitting_routes, sole_route
from transforms.roads.placing.alongside import segments_near
from transforms.roads.placing.chainage import segments_under
from transforms.roads.placing.ids import content_digest, numbered, shape_text
from transforms.roads.placing.own_route import best_pairs, outranked_names, published_routes
from transforms.roads.ranks import vertical_rank
from transforms.settings.roads import RoadSettings


def place_damage(
    records: pd.DataFrame, segments: pd.DataFrame, settings: RoadSettings, crs: str
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The records with their `shape_m`, their pairs with segments, and findings. A shape outranks a chainage."""
    records = records.assign(shape_m=shapes_to_metres(records["geometry"], crs))
    has_shape = records["geometry"].notna()
    listed = records.fillna({"to_m": records["from_m"]})[~has_shape]
    by_chainage, chainage_findings = segments_under(listed, segments, settings, "damage")
    pairs = pd.concat([segments_near(records[has_shape], segments, settings), by_chainage.assign(distance_m=0.0)])
    best = best_pairs(pairs)
    nearest = best.set_index("record")[["segment", "distance_m"]].join(segments["segment_id"], on="segment")

    content = _content(records)
    damage = _with_shapes(records, by_chainage, segments, crs).join(nearest[["segment_id", "distance_m"]])
    damage = damage.assign(
        damage_id=numbered(content),
        route=published_routes(records, best, segments),
        vertical_rank=vertical_rank(records, np.arange(len(records)), len(records)),
    )
    route = sole_route(listed["route"], fitting_routes(listed["route"], segments["route"], settings.aliases))
    lost = damage[damage["segment_id"].isna()]
    findings = [
        _repeats(damage, content),
        outranked_names(records, best, segments, "damage"),
        _off_the_roads(lost[lost["geometry"].notna()], segments, settings.match_m),
        findings_for(listed[route.isna()], say("damage_without_route"), listed["route"]),
        chainage_findings,
    ]
    return damage, pairs[["record", "segment", "distance_m"]].reset_index(drop=True), join_findings(findings)


def _with_shapes(records: pd.DataFrame, pairs: pd.DataFrame, segments: pd.DataFrame, crs: str) -> pd.DataFrame:
    """A record given by chainage takes the point or the stretch of road that it names."""
    if pairs.empty:
        return records
    roads_m = segments["shape_m"].to_numpy(object)[pairs["segment"]]
    shares = pairs[["from_m", "to_m"]].sub(pairs["start_m"], axis=0).div(pairs["end_m"] - pairs["start_m"], axis=0)
    from_m, to_m = np.sort(shares.fillna({"from_m": 0, "to_m": 1}).clip(0, 1)).T * shapely.length(roads_m)
    points_m = shapely.line_interpolate_point(roads_m, (from_m + to_m) / 2)
    record, labels = pd.factorize(pairs["record"])
    points_m = points_m[~pairs["record"].duplicated()]
    shapes_m, long = points_m.copy(), np.flatnonzero(to_m - from_m > MILLIMETRE_M)
    if len(long):
        shapely.multilinestrings(stretches(roads_m, long, from_m[long], to_m[long]), indices=record[long], out=shapes_m)
    lon, lat = shapely.get_coordinates(shapes_to_degrees(points_m, crs)).T
    found = {"shape_m": shapes_m, "geometry": shapes_to_degrees(shapes_m, crs), "lon": lon, "lat": lat}
    return records.fillna(pd.DataFrame(found, labels))


def _content(records: pd.DataFrame) -> pd.Series:
    fields = [records[name].round(7) for name in ("lon", "lat", "displacement_cm")]
    fields += [records["kind"], records["severity"], name_key(records["route"])]
    fields += [records["action"], records["source_note"]]
    is_point = shapely.get_type_id(records["geometry"].to_numpy(object)) == shapely.GeometryType.POINT
    further = [records[name] for name in ("event", "date", "from_m", "to_m", "displacement_qualifier")]
    further += [records["kinds"].where(records["kinds"] != records["kind"]), shape_text(records["geometry"][~is_point])]
    return content_digest(fields, [field.reindex(records.index) for field in further])


def _repeats(damage: pd.DataFrame, content: pd.Series) -> pd.DataFrame:
    content = content[content.duplicated(keep=False)]
    damage = damage.loc[content.index]
    place = damage["source_file"] + (", " + damage["source_place"]).fillna("")
    message = say("damage_repeated", place=place.groupby(content).transform("first"))
    return findings_for(damage[content.duplicated()], message, damage["damage_id"])


def _off_the_roads(lost: pd.DataFrame, segments: pd.DataFrame, match_m: float) -> pd.DataFrame:
    if lost.empty:
        return join_findings([])
    nearest = _nearest_roads(lost["shape_m"].to_numpy(object), segments)
    messages = [
        say("damage_unmatched", match_m=match_m, nearest=nearest.get(number, ""))
        if pd.isna(route)
        else say("damage_unmatched.on_route", route=route, match_m=match_m, nearest=nearest.get(number, ""))
        for number, route in enumerate(lost["route"])
    ]
    position = lost["lon"].round(6).astype("str") + ", " + lost["lat"].round(6).astype("str")
    return findings_for(lost, pd.Series(messages, lost.index, object), position)


def _nearest_roads(shapes_m: Shapes, segments: pd.DataFrame) -> dict[int, Message]:
    """By the position of the shape; empty where the study has no roads."""
    shape, segment, distance_m = (
        own for _, own in nearest_within(shapes_m, segments["shape_m"].to_numpy(object)).items()
    )
    found = zip(shape, segments["route"].array[segment], distance_m, strict=True)
    return {number: say("nearest_road", route=route, distance_m=apart_m) for number, route, apart_m in found}

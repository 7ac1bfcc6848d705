"""What lies under and beside a segment: pipes, landfill and surroundings. What a study has no file of is NULL."""

import pandas as pd

from transforms.base.frames import Booleans
from transforms.geo.coordinates import shapes_to_metres
from transforms.geo.nearness import Shapes, pairs_within, polygons_over
from transforms.roads.placing.alongside import crossed_by, segments_along
from transforms.settings.roads import RoadSettings


def pipes_and_damage(
    pipes_m: Shapes, segments: pd.DataFrame, damage: pd.DataFrame, pairs: pd.DataFrame, settings: RoadSettings
) -> tuple[pd.Series, pd.Series, Booleans]:
    """Whether each segment has a pipe, each damage record is over one, and each of their pairs is."""
    under_damage = pairs_within(damage["shape_m"].to_numpy(object), pipes_m, settings.pipe_buffer_m)
    # A long crack that passes over a pipe is over it only on the segments near that pipe.
    reach_m = settings.match_m + settings.pipe_buffer_m
    near_roads = pairs_within(
        segments["shape_m"].to_numpy(object), pipes_m if len(under_damage) else pipes_m[:0], reach_m
    )
    over = pairs.reset_index(names="pair").merge(under_damage, left_on="record", right_on="shape")
    over = over.merge(near_roads, left_on=["segment", "other"], right_on=["shape", "other"])

    pipes = pd.DataFrame({"shape_m": pipes_m, "route": None}).astype({"route": "str"})
    has_pipe = segments.index.isin(pd.concat([segments_along(pipes, segments, settings)["segment"], over["segment"]]))
    has_pipe |= crossed_by(pipes_m, segments, settings)
    over_pipe = pd.Series(damage.index.isin(under_damage["shape"]), damage.index, "boolean")
    return (
        pd.Series(has_pipe if len(pipes_m) else pd.NA, segments.index, "boolean"),
        over_pipe.where(damage["shape_m"].notna() & (len(pipes_m) > 0)),
        pairs.index.isin(over["pair"]),
    )


def landfill_at_centres(segments: pd.DataFrame, polygons: pd.DataFrame) -> pd.DataFrame:
    over = polygons_over(segments["lon"], segments["lat"], polygons)
    reclaimed = pd.Series(segments.index.isin(over.index) if len(polygons) else pd.NA, segments.index, "boolean")
    return pd.DataFrame({"reclaimed": reclaimed, "landfill_year": over["year"].groupby(level=0).min()}, segments.index)


def surroundings_of(segments: pd.DataFrame, features: pd.DataFrame, within_m: float, crs: str) -> pd.Series:
    near = pairs_within(shapes_to_metres(features["geometry"], crs), segments["shape_m"].to_numpy(object), within_m)
    kinds = pd.DataFrame({"segment": near["other"], "kind": features["kind"].array[near["shape"]]})
    kinds = kinds.drop_duplicates().sort_values("kind")
    listed = (kinds["kind"] + ", ").groupby(kinds["segment"]).sum()
    return listed.astype("str").str.removesuffix(", ").reindex(segments.index)

"""What lies under and beside a segment: pipes, landfill and surroundings. What a study has no file of is NULL."""

import numpy as np
import pandas as pd
import shapely

from transforms.base.frames import Booleans
from transforms.geo.coordinates import shapes_to_metres
from transforms.geo.nearness import Shapes, pairs_within, polygons_over, to_millimetre
from transforms.roads.placing.alongside import crossed_by, segments_along
from transforms.settings.roads import RoadSettings


def has_pipe(pipes_m: Shapes, segments: pd.DataFrame, settings: RoadSettings) -> pd.Series:
    """Whether a pipe runs along each segment or crosses it."""
    if not len(pipes_m):
        return pd.Series(pd.NA, segments.index, "boolean")
    pipes = pd.DataFrame({"shape_m": pipes_m, "route": None}).astype({"route": "str"})
    along = segments.index.isin(segments_along(pipes, segments, settings)["segment"])
    return pd.Series(along | crossed_by(pipes_m, segments, settings), segments.index, "boolean")


def damage_over_pipes(
    pipes_m: Shapes, segments: pd.DataFrame, damage: pd.DataFrame, pairs: pd.DataFrame, settings: RoadSettings
) -> tuple[pd.Series, Booleans]:
    """Whether each damage record is over a pipe, and each of their pairs with segments is."""
    if not len(pipes_m):
        return pd.Series(pd.NA, damage.index, "boolean"), np.zeros(len(pairs), bool)
    under_damage = pairs_within(damage["shape_m"].to_numpy(object), pipes_m, settings.pipe_buffer_m)
    over = pairs.reset_index(names="pair").merge(under_damage, left_on="record", right_on="shape")
    # A long crack that passes over a pipe is over it only on the segments near that pipe.
    apart_m = shapely.distance(segments["shape_m"].to_numpy(object)[over["segment"]], pipes_m[over["other"]])
    over = over[to_millimetre(apart_m) <= settings.match_m + settings.pipe_buffer_m]
    over_pipe = pd.Series(damage.index.isin(under_damage["shape"]), damage.index, "boolean")
    return over_pipe.where(damage["shape_m"].notna()), pairs.index.isin(over["pair"])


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

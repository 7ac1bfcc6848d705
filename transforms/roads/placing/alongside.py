"""Which segments a drawn shape lies near, runs along or crosses."""

import numpy as np
import pandas as pd
import shapely

from transforms.base.frames import Booleans
from transforms.geo.lines import Edges, edges_of, side_by_side
from transforms.geo.nearness import MILLIMETRE_M, Shapes, pairs_within, to_millimetre
from transforms.roads.placing.own_route import NO_NAME, OTHER_NAME, on_own_route
from transforms.settings.roads import RoadSettings

# A line is followed in steps of this length, each of which goes to the nearest road beside it.
_STEP_M = 20.0
# A line drawn by hand overshoots; less than this along a segment only touches its end.
LEAST_RUN_M = 2.0
# A road that forks off at a fine angle runs beside the other for up to this far.
_FORK_M = 50.0
# Steps compared with the roads at once, which bounds the memory.
_BATCH = 50_000


def segments_near(shapes: pd.DataFrame, segments: pd.DataFrame, settings: RoadSettings) -> pd.DataFrame:
    """Pairs of `record` (a label of `shapes`) and `segment`, with `distance_m` and `fit`.

    A point has one segment, the nearest: at equal distances the first route, then the lower chainage. A line or an
    area has all within reach.
    """
    if shapes.empty:
        return pd.DataFrame(columns=["record", "segment", "distance_m", "fit"], dtype=int)
    shapes_m = shapes["shape_m"].to_numpy(object)
    pieces_m, shape = shapely.get_parts(shapes_m, return_index=True)
    near = pairs_within(pieces_m, segments["shape_m"].to_numpy(object), settings.match_m)
    near = near.assign(record=shapes.index[shape[near["shape"]]], segment=near["other"])
    near = on_own_route(near, shapes["route"], segments, settings).join(segments[["route", "from_m"]], on="segment")
    near = near.sort_values(["fit", "distance_m", "route", "from_m"])
    near = near[(shapely.get_dimensions(pieces_m)[near["shape"]] > 0) | ~near.duplicated("shape")]
    return near.drop_duplicates(["record", "segment"])[["record", "segment", "distance_m", "fit"]]


def segments_along(lines: pd.DataFrame, segments: pd.DataFrame, settings: RoadSettings) -> pd.DataFrame:
    """Pairs of `record` (a label of `lines`) and `segment`, with `fit`, and the `share` of the line on that route."""
    if lines.empty:
        return pd.DataFrame(columns=["record", "segment", "fit", "share"], dtype=int)
    shapes_m = lines["shape_m"].to_numpy(object)
    strands_m, line_of_strand = shapely.get_parts(shapes_m, return_index=True)
    drawn = shapely.length(strands_m) > MILLIMETRE_M
    steps = edges_of(shapely.segmentize(strands_m[drawn], _STEP_M))
    roads = edges_of(segments["shape_m"].to_numpy(object))
    road_tree = shapely.STRtree(roads.boxes(settings.match_m + MILLIMETRE_M))
    part = segments.groupby(["route", "part"]).ngroup().to_numpy()

    totals = []
    for batch in np.array_split(np.arange(len(steps.line)), len(steps.line) // _BATCH + 1):
        runs = _runs_beside(steps.take(batch), roads, road_tree, settings.match_m)
        runs = runs.assign(line=line_of_strand[drawn][runs["strand"]], part=part[runs["segment"]])
        runs = on_own_route(runs.assign(record=lines.index[runs["line"]]), lines["route"], segments, settings)
        runs = runs[(runs["fit"] < NO_NAME) | (runs.groupby("step")["fit"].transform("min") >= NO_NAME)]
        # A closed street does not close the one beside it, but routes that share a roadway share what is on it.
        to_part_m = runs.groupby(["step", "part"])["apart_m"].transform("min")
        runs = runs[to_part_m <= runs.groupby("step")["apart_m"].transform("min") + settings.snap_m]
        totals.append(runs[["line", "segment", "run_m", "fit"]])

    pairs = pd.concat(totals).groupby(["line", "segment"], as_index=False).agg({"run_m": "sum", "fit": "min"})
    pairs = pairs.join(segments[["route", "length_m"]], on="segment")
    pairs["line_m"] = shapely.length(shapes_m)[pairs["line"]]
    pairs = pairs[
        to_millimetre(pairs["run_m"]) >= np.minimum(LEAST_RUN_M, pairs[["line_m", "length_m"]].min(axis=1) / 2)
    ]
    on_route_m = to_millimetre(pairs.groupby(["line", "route"])["run_m"].transform("sum"))
    pairs = pairs.assign(record=lines.index[pairs["line"]], share=on_route_m / pairs["line_m"])
    only_forks_off = (pairs["fit"] == OTHER_NAME) & (on_route_m < np.minimum(_FORK_M, pairs["line_m"] / 2))
    return pairs.loc[~only_forks_off, ["record", "segment", "fit", "share"]]


def _runs_beside(steps: Edges, roads: Edges, road_tree: shapely.STRtree, match_m: float) -> pd.DataFrame:
    """How far each step runs beside each edge of road, and how far its middle is from that edge."""
    step, road = road_tree.query(steps.boxes())
    beside = side_by_side(roads.take(road), steps.take(step))
    beside = beside[to_millimetre(beside["closest_m"]) <= match_m]
    step, road = step[beside.index], road[beside.index]
    return pd.DataFrame(
        {
            "step": step,
            "strand": steps.line[step],
            "segment": roads.line[road],
            "run_m": (beside["to_m"] - beside["from_m"]).to_numpy(),
            "apart_m": roads.take(road).distance_m((steps.start + steps.end)[step] / 2),
        }
    )


def crossed_by(lines_m: Shapes, segments: pd.DataFrame, settings: RoadSettings) -> Booleans:
    """Whether a line passes under each segment from one side to the other; one that ends on it does not."""
    roads_m = segments["shape_m"].to_numpy(object)
    line, segment = shapely.STRtree(roads_m).query(lines_m, "crosses")
    points, pair = shapely.get_parts(shapely.intersection(lines_m[line], roads_m[segment]), return_index=True)
    line_ends_there = shapely.dwithin(points, shapely.boundary(lines_m[line[pair]]), settings.snap_m)
    segment_ends_there = shapely.dwithin(points, shapely.boundary(roads_m[segment[pair]]), MILLIMETRE_M)
    return np.isin(np.arange(len(segments)), segment[pair[~line_ends_there & ~segment_ends_there]])

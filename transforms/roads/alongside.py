"""Which segments a drawn line, such as a restriction or a pipe, runs along."""

import numpy as np
import pandas as pd
import shapely

from transforms.roads.lines import edges_of, side_by_side
from transforms.roads.nearness import MILLIMETRE_M, Shapes, pairs_within, to_millimetre
from transforms.settings.roads import RoadSettings

# A line is followed in steps of this length, each of which goes to the nearest road beside it.
_STEP_M = 20.0
# A line drawn by hand overshoots; less than this along a segment only touches its end.
_LEAST_RUN_M = 2.0


def segments_along(lines: pd.DataFrame, segments: pd.DataFrame, settings: RoadSettings) -> pd.DataFrame:
    """Pairs of `record` (a label of `lines`) and `segment`. A line that names a `route` keeps to it."""
    shapes_m = lines["shape_m"].to_numpy(object)
    strands_m, line_of_strand = shapely.get_parts(shapes_m, return_index=True)
    drawn = shapely.length(strands_m) > MILLIMETRE_M
    steps = edges_of(shapely.segmentize(strands_m[drawn], _STEP_M))
    roads = edges_of(segments["shape_m"].to_numpy(object))
    road_shapes = roads.shapes()

    near = pairs_within(steps.shapes(), road_shapes, settings.match_m)
    step, road = near["shape"].to_numpy(), near["other"].to_numpy()
    beside = side_by_side(roads.take(road), steps.take(step))
    step, road = step[beside.index], road[beside.index]
    runs = pd.DataFrame(
        {
            "step": step,
            "line": line_of_strand[drawn][steps.line[step]],
            "segment": roads.line[road],
            "part": segments.groupby(["route", "part"]).ngroup().to_numpy()[roads.line[road]],
            "run_m": (beside["to_m"] - beside["from_m"]).to_numpy(),
            "apart_m": shapely.distance(shapely.points((steps.start + steps.end)[step] / 2), road_shapes[road]),
        }
    )
    runs = runs[on_named_route(lines["route"].iloc[runs["line"]], segments["route"].iloc[runs["segment"]])]

    # A closed street does not close the one beside it, but routes that share a roadway share what is on it.
    to_part_m = runs.groupby(["step", "part"])["apart_m"].transform("min")
    runs = runs[to_part_m <= runs.groupby("step")["apart_m"].transform("min") + settings.snap_m]

    pairs = runs.groupby(["line", "segment"], as_index=False)["run_m"].sum()
    shorter_m = np.minimum(shapely.length(shapes_m)[pairs["line"]], segments["length_m"].to_numpy()[pairs["segment"]])
    pairs = pairs[to_millimetre(pairs["run_m"]) >= np.minimum(_LEAST_RUN_M, shorter_m / 2)]
    return pd.DataFrame({"record": lines.index[pairs["line"]], "segment": pairs["segment"].to_numpy()})


def on_named_route(named: pd.Series, actual: pd.Series) -> np.ndarray:
    """Position by position: the record names no route, or names this one."""
    return named.isna().to_numpy() | np.asarray(named.array == actual.array)


def crossed_by(lines_m: Shapes, segments: pd.DataFrame, settings: RoadSettings) -> np.ndarray:
    """Whether a line passes under each segment from one side to the other; one that ends on it does not."""
    roads_m = segments["shape_m"].to_numpy(object)
    line, segment = shapely.STRtree(roads_m).query(lines_m, "crosses")
    tips = shapely.boundary(lines_m[line]), shapely.boundary(roads_m[segment])
    points, pair = shapely.get_parts(shapely.intersection(lines_m[line], roads_m[segment]), return_index=True)
    at_tip = shapely.dwithin(points, tips[0][pair], settings.snap_m) | shapely.dwithin(
        points, tips[1][pair], MILLIMETRE_M
    )
    return np.isin(np.arange(len(segments)), segment[pair[~at_tip]])

"""Kilometre posts: where each stands along its route, and the post value at the ends of every segment."""

import numpy as np
import pandas as pd
import shapely

from transforms.base.findings import findings_for, join_findings
from transforms.base.frames import Floats, Integers
from transforms.geo.coordinates import to_metres
from transforms.geo.nearness import MILLIMETRE_M, pairs_within
from transforms.messages.message import say
from transforms.roads.network.names import fitting_routes, sole_route
from transforms.settings.roads import RoadSettings

# Posts drift from the drawn line by realignments; beyond this share of their spacing, one is probably mistyped.
_DOUBTFUL_SPACING = 0.5


def place_posts(
    posts: pd.DataFrame, parts: pd.DataFrame, segments: pd.DataFrame, settings: RoadSettings, crs: str
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The segments' `from_kp_km` and `to_kp_km`, the posts with their `route` and `used`, and findings."""
    ends = pd.DataFrame(np.nan, segments.index, ["from_kp_km", "to_kp_km"])
    if posts.empty:
        return ends, posts.assign(used=False), join_findings([])
    fits = fitting_routes(posts["route"], parts["route"], settings.aliases)
    strands, parts = _strands(parts[parts["route"].isin(fits["route"])])
    beside = _beside_strands(posts, strands, fits, settings.match_m, crs)
    used = _in_order(beside)
    used = used[used.groupby("route")["post"].transform("nunique") >= 2]

    on_strand = segments[["route", "part", "from_m", "to_m"]].reset_index(names="segment")
    on_strand = on_strand.merge(parts.drop(columns=["from_m", "shape_m"]), on=["route", "part"])
    for strand, own in used.groupby("strand"):
        here = on_strand[on_strand["strand"] == strand]
        along_m = here[["from_m", "to_m"]].mul(here["sense"], axis=0).add(here["offset_m"], axis=0).to_numpy()
        sense = _sense(own, strands.loc[strand, "shape_m"], used[used["route"] == own["route"].iloc[0]])
        ends.loc[here["segment"]] = _post_km(along_m, own, sense).round(6)

    route = beside.drop_duplicates("post").set_index("post")["route"].reindex(posts.index)
    route = route.fillna(sole_route(posts["route"], fits)).fillna(posts["route"])
    placed = posts.assign(route=route, used=posts.index.isin(used["post"]))
    findings = [*_left_out(placed, beside, settings.match_m), _uneven(placed, used), _gaps(placed, segments.join(ends))]
    return ends, placed, join_findings(findings)


def _strands(parts: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Parts that touch, joined whichever way they are drawn. Along its strand, a part's chainage lies at
    `offset_m` + `sense` × chainage."""
    joined = {
        route: shapely.get_parts(shapely.line_merge(shapely.multilinestrings(shapely.set_precision(own, MILLIMETRE_M))))
        for route, own in ((route, shapes.to_numpy()) for route, shapes in parts.groupby("route")["shape_m"])
    }
    rows = [(route, shape) for route, shapes in joined.items() for shape in shapes]
    strands = pd.DataFrame(rows, columns=["route", "shape_m"]).astype({"route": "str", "shape_m": object})
    shapes_m, lines_m = strands["shape_m"].to_numpy(), parts["shape_m"].to_numpy(object)
    near = pairs_within(shapely.line_interpolate_point(lines_m, 0.5, normalized=True), shapes_m, 10 * MILLIMETRE_M)
    near = near[parts["route"].to_numpy()[near["shape"]] == strands["route"].to_numpy()[near["other"]]]
    strand = near.drop_duplicates("shape").sort_values("shape")["other"].to_numpy()
    early_m, late_m = (
        shapely.line_locate_point(shapes_m[strand], shapely.line_interpolate_point(lines_m, share, normalized=True))
        for share in (0.25, 0.75)
    )
    sense = np.sign(late_m - early_m)
    offset_m = (early_m + late_m) / 2 - sense * (parts["from_m"] + parts["length_m"] / 2)
    return strands, parts.assign(strand=strand, sense=sense, offset_m=offset_m)


def _beside_strands(
    posts: pd.DataFrame, strands: pd.DataFrame, fits: pd.DataFrame, match_m: float, crs: str
) -> pd.DataFrame:
    """Each post with the nearest strand of its route, and any other that passes it, such as a second carriageway."""
    points_m = shapely.points(to_metres(posts["lon"], posts["lat"], crs))
    shapes_m = strands["shape_m"].to_numpy(object)
    near = pairs_within(points_m, shapes_m, match_m).rename(columns={"shape": "post", "other": "strand"})
    near = near.assign(name=posts["route"].array[near["post"]], route=strands["route"].array[near["strand"]])
    near = near.merge(fits, on=["name", "route"]).sort_values(["post", "fit", "distance_m", "strand"])
    near = near[near["route"] == near.groupby("post")["route"].transform("first")]
    points_m, lines_m = points_m[near["post"]], shapes_m[near["strand"]]
    along_m = shapely.line_locate_point(lines_m, points_m)
    passes = (along_m > 0) & (along_m < shapely.length(lines_m))
    near = near.assign(along_m=along_m, kp_m=posts["kp_km"].to_numpy()[near["post"]] * 1000, point_m=points_m)
    return near[passes | ~near.duplicated("post")]


def _in_order(beside: pd.DataFrame) -> pd.DataFrame:
    """On each strand, the most posts that rise or fall steadily. A value at two places stays on the fuller strand."""
    beside = beside.sort_values(["strand", "along_m", "post"], ignore_index=True)
    rows = [
        own.index[_longest_run(own["along_m"].to_numpy(), own["kp_m"].to_numpy())]
        for _, own in beside.groupby("strand")
    ]
    steady = beside.loc[np.concatenate(rows) if rows else []]
    fullest_first = steady.assign(size=steady.groupby("strand")["post"].transform("size"))
    fullest_first = fullest_first.sort_values(["size", "distance_m"], ascending=[False, True])
    return steady[steady["post"].isin(fullest_first.drop_duplicates(["route", "kp_m"])["post"])]


def _longest_run(along_m: Floats, kp_m: Floats) -> Integers:
    """Of runs equally long, the one whose spacing agrees best with the line."""
    one_post = 2 * (np.ptp(along_m) + np.ptp(kp_m)) + 1  # more than any run's misfit, so that length counts first
    runs = []
    for values_m in (kp_m, -kp_m):
        score, before = np.full(len(kp_m), one_post), np.full(len(kp_m), -1)
        for post in range(1, len(kp_m)):
            rise_m, run_m = values_m[post] - values_m[:post], along_m[post] - along_m[:post]
            through = np.where((rise_m > 0) & (run_m > 0), score[:post] + one_post - np.abs(rise_m - run_m), 0)
            if through.any():
                score[post], before[post] = through.max(), through.argmax()
        run = [int(score.argmax())]
        while before[run[-1]] >= 0:
            run.append(before[run[-1]])
        runs.append((score.max(), run[::-1]))
    return np.array(max(runs)[1])


def _sense(own: pd.DataFrame, strand_m: shapely.LineString, of_route: pd.DataFrame) -> float:
    """1 where the posts rise along the strand. A lone post takes that from the route's post nearest to it in value."""
    if len(own) > 1:
        return float(np.sign(own["kp_m"].iloc[-1] - own["kp_m"].iloc[0]))
    others = of_route[of_route["post"] != own["post"].iloc[0]]
    rise_m = others["kp_m"] - own["kp_m"].iloc[0]
    nearest = rise_m.abs().idxmin()
    from_start_m, from_end_m = shapely.distance(shapely.get_point(strand_m, [0, -1]), others.loc[nearest, "point_m"])
    return float(np.sign(rise_m[nearest]) * (1 if from_end_m < from_start_m else -1))


def _post_km(along_m: Floats, posts: pd.DataFrame, sense: float) -> Floats:
    """Linear between posts; beyond the outermost, a metre of line is a metre of post."""
    at_m = posts["along_m"].to_numpy()
    beyond_m = along_m - np.clip(along_m, at_m[0], at_m[-1])
    return np.asarray(np.interp(along_m, at_m, posts["kp_m"]) + sense * beyond_m) / 1000


def _left_out(posts: pd.DataFrame, beside: pd.DataFrame, match_m: float) -> list[pd.DataFrame]:
    value = posts["route"] + ", " + posts["kp_km"].astype("str")
    on_line = pd.Series(posts.index.isin(beside["post"]), posts.index)
    idle = on_line & ~posts["used"]
    alone = idle & ~posts.groupby("route")["used"].transform("any").astype(bool)
    repeated = idle & ~alone & posts.groupby(["route", "kp_km"])["used"].transform("any").astype(bool)
    return [
        findings_for(posts[~on_line], say("post_off_line", match_m=match_m), value),
        findings_for(posts[alone], say("post_alone"), value),
        findings_for(posts[repeated], say("post_repeated"), value),
        findings_for(posts[idle & ~alone & ~repeated], say("post_out_of_order"), value),
    ]


def _uneven(posts: pd.DataFrame, used: pd.DataFrame) -> pd.DataFrame:
    steps = used.groupby("strand")[["along_m", "kp_m"]].diff().abs()
    odd = (steps["along_m"] - steps["kp_m"]).abs() > _DOUBTFUL_SPACING * steps.max(axis=1)
    steps = steps[odd].round().astype(int).astype("str").set_axis(used.loc[odd, "post"])
    steps = steps[~steps.index.duplicated()]
    message = say("post_spacing", by_value_m=steps["kp_m"], along_m=steps["along_m"])
    value = posts["route"] + ", " + posts["kp_km"].astype("str")
    return findings_for(posts.loc[steps.index], message, value)


def _gaps(posts: pd.DataFrame, segments: pd.DataFrame) -> pd.DataFrame:
    bare_m = segments[segments["from_kp_km"].isna()].groupby("route")["length_m"].sum().round().astype(int)
    firsts = posts[posts["used"]].drop_duplicates("route").join(bare_m.astype("str"), on="route", how="inner")
    return findings_for(firsts, say("route_partly_posted", length_m=firsts["length_m"]), firsts["route"])

"""Records placed by route and chainage. On a route with kilometre posts, a chainage is a post value."""

import numpy as np
import pandas as pd
import shapely

from transforms.base.findings import findings_for, join_findings
from transforms.base.frames import Floats, is_among
from transforms.geo.nearness import Shapes, to_millimetre
from transforms.messages.message import say
from transforms.roads.network.names import Fit, fitting_routes, sole_route
from transforms.roads.placing.alongside import LEAST_RUN_M
from transforms.settings.roads import RoadSettings

# Registers give chainage in whole metres, so the last record may pass the end by this much.
_END_SLACK_M = 1.0
_NO_PAIRS = pd.DataFrame(columns=["record", "segment", "fit", "from_m", "to_m", "low_m", "high_m"], dtype=int)


def register_chainage(segments: pd.DataFrame) -> pd.DataFrame:
    """Each segment as registers count: `start_m` and `end_m` at its drawn ends, and the two sorted."""
    posted = is_among(segments["route"], segments.loc[segments["from_kp_km"].notna(), "route"])
    start_m = to_millimetre((segments["from_kp_km"] * 1000).where(posted, segments["from_m"]))
    end_m = to_millimetre((segments["to_kp_km"] * 1000).where(posted, segments["to_m"]))
    low_m, high_m = np.sort([start_m, end_m], axis=0)
    return segments[["route"]].assign(posted=posted, start_m=start_m, end_m=end_m, low_m=low_m, high_m=high_m)


def segments_under(
    records: pd.DataFrame, segments: pd.DataFrame, settings: RoadSettings, kind: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Pairs of `record` and `segment` that share some length, and findings, whose codes begin with `kind`.

    A record of no length lies on the segment that holds it. Each pair has the record's span (`from_m`, `to_m`) and
    the segment's register chainage.
    """
    if records.empty:
        return _NO_PAIRS, join_findings([])
    register = register_chainage(segments)
    spans = _spans(records, register, settings)
    pairs = _touching(spans, register.dropna())
    shared_m = np.minimum(pairs["to_m"], pairs["high_m"]) - np.maximum(pairs["from_m"], pairs["low_m"])
    # Posts are not surveyed to the centimetre, so a record that ends at one must not spill past it.
    least_m = np.minimum(LEAST_RUN_M, np.minimum(pairs["to_m"] - pairs["from_m"], pairs["high_m"] - pairs["low_m"]) / 2)
    along = (shared_m > 0) & (~pairs["posted"] | (shared_m >= least_m))
    points = pairs[pairs["from_m"] == pairs["to_m"]].sort_values("low_m").drop_duplicates("record", keep="last")
    whole = spans.loc[spans["is_whole"], ["route", "from_m", "to_m"]].reset_index(names="record")
    unposted = whole.merge(register[register["low_m"].isna()].reset_index(names="segment"), on="route")
    found = pd.concat([pairs[along], points, unposted]).sort_values(["record", "segment"], ignore_index=True)

    missed_m = spans["to_m"] - spans["from_m"] - shared_m.groupby(pairs["record"]).sum().reindex(spans.index)
    slack_m = np.where(spans["posted"], settings.match_m, _END_SLACK_M)
    beyond = spans[~spans.index.isin(found["record"]) | ((missed_m > slack_m) & ~spans["is_whole"])]
    return found.assign(fit=int(Fit.EXACT)), join_findings([_beyond_route(beyond, kind), _without_posts(spans)])


def _spans(records: pd.DataFrame, register: pd.DataFrame, settings: RoadSettings) -> pd.DataFrame:
    """The records that name one route, with both ends filled in and sorted."""
    route = sole_route(records["route"], fitting_routes(records["route"], register["route"], settings.aliases))
    extents = register.groupby("route").agg(
        first_m=("low_m", "min"), last_m=("high_m", "max"), posted=("posted", "any")
    )
    spans = records.assign(route=route).join(extents, on="route", how="inner")
    from_m = spans["from_m"].fillna(np.fmin(spans["first_m"], spans["to_m"]))
    to_m = spans["to_m"].fillna(np.maximum(spans["last_m"], from_m))
    return spans.assign(
        is_whole=spans["from_m"].isna() & spans["to_m"].isna(),
        from_m=to_millimetre(np.minimum(from_m, to_m)),
        to_m=to_millimetre(np.maximum(from_m, to_m)),
    )


def _touching(spans: pd.DataFrame, register: pd.DataFrame) -> pd.DataFrame:
    """Two carriageways have the same post values, so the segments of a route cannot simply be sorted."""
    routes = pd.Index(register["route"].unique())

    def boxes(route: pd.Series, low_m: Floats, high_m: Floats) -> Shapes:
        row = routes.get_indexer(route) * 1e7  # far enough apart for the tree to sort routes before chainage
        return shapely.box(low_m, row, high_m, row)

    tree = shapely.STRtree(boxes(register["route"], register["low_m"].to_numpy(), register["high_m"].to_numpy()))
    span, segment = tree.query(boxes(spans["route"], spans["from_m"].to_numpy(), spans["to_m"].to_numpy()))
    pairs = spans[["from_m", "to_m"]].iloc[span].reset_index(names="record")
    return pairs.join(register.iloc[segment].reset_index(names="segment"))


def span_text(spans: pd.DataFrame) -> pd.Series:
    return spans["from_m"].astype("str") + " – " + spans["to_m"].astype("str")


def _beyond_route(spans: pd.DataFrame, kind: str) -> pd.DataFrame:
    route, first_m, last_m = spans["route"], spans["first_m"].round(1), spans["last_m"].round(1)
    messages = {
        "damage": say("damage_beyond_route", route=route, first_m=first_m, last_m=last_m),
        "pavement": say("pavement_beyond_route", route=route, first_m=first_m, last_m=last_m),
        "restriction": say("restriction_beyond_route", route=route, first_m=first_m, last_m=last_m),
    }
    return findings_for(spans, messages[kind], span_text(spans))


def _without_posts(spans: pd.DataFrame) -> pd.DataFrame:
    guessed = spans[spans["by_post"].fillna(False) & ~spans["posted"]].drop_duplicates(["source_file", "route"])
    return findings_for(guessed, say("posts_assumed"), guessed["route"])

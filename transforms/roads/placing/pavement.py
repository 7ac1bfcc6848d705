"""The pavement record at the centre of each segment."""

import numpy as np
import pandas as pd
import shapely

from transforms.base.findings import findings_for, join_findings
from transforms.geo.coordinates import shapes_to_metres
from transforms.geo.nearness import to_millimetre
from transforms.messages.message import say
from transforms.roads.columns import PAVEMENT_FIGURES
from transforms.roads.placing.alongside import segments_along
from transforms.roads.placing.chainage import segments_under, span_text
from transforms.roads.placing.own_route import best_pairs, outranked_names, published_routes
from transforms.settings.roads import RoadSettings


def place_pavement(
    records: pd.DataFrame, segments: pd.DataFrame, settings: RoadSettings, crs: str
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The records, each segment's figures, and findings. Of several records the shortest holds, then the first."""
    drawn = records["geometry"].notna()
    lines = records[drawn].assign(shape_m=shapes_to_metres(records.loc[drawn, "geometry"], crs))
    by_line = segments_along(lines, segments, settings)
    by_chainage, chainage_findings = segments_under(records[~drawn], segments, settings, "pavement")
    at_centres = pd.concat([_passing_centres(by_line, lines, segments), _holding_centres(by_chainage)])
    chosen = at_centres.sort_values(["span_m", "record"]).drop_duplicates("segment")
    figures = records.loc[chosen["record"], [column.name for column in PAVEMENT_FIGURES]]

    best = best_pairs(pd.concat([by_line, by_chainage]))
    lost = lines[~lines.index.isin(by_line["record"])]
    unmatched = findings_for(lost, say("pavement_unmatched", match_m=settings.match_m), lost["route"])
    findings = [chainage_findings, _overlaps(records, by_chainage), unmatched]
    return (
        records.assign(route=published_routes(records, best, segments)),
        figures.set_axis(chosen["segment"].to_numpy()).reindex(segments.index),
        join_findings([*findings, outranked_names(records, best, segments, "pavement")]),
    )


def _holding_centres(pairs: pd.DataFrame) -> pd.DataFrame:
    centre_m = to_millimetre((pairs["low_m"] + pairs["high_m"]) / 2)
    # Only a record of the whole route reaches a segment that has no post value.
    pairs = pairs[np.isnan(centre_m) | ((pairs["from_m"] <= centre_m) & (centre_m < pairs["to_m"]))]
    return pairs[["record", "segment"]].assign(span_m=to_millimetre(pairs["to_m"] - pairs["from_m"]))


def _passing_centres(pairs: pd.DataFrame, lines: pd.DataFrame, segments: pd.DataFrame) -> pd.DataFrame:
    lines_m = lines["shape_m"].loc[pairs["record"]].to_numpy(object)
    roads_m = segments["shape_m"].to_numpy(object)[pairs["segment"]]
    centres_m = shapely.line_interpolate_point(roads_m, 0.5, normalized=True)
    # A line that stops short of the centre is nearest to it at one of its own ends.
    passes = ~(shapely.distance(centres_m, shapely.boundary(lines_m)) <= shapely.distance(centres_m, lines_m))
    return pairs[["record", "segment"]].assign(span_m=to_millimetre(shapely.length(lines_m)))[passes]


def _overlaps(records: pd.DataFrame, pairs: pd.DataFrame) -> pd.DataFrame:
    if pairs.empty:
        return join_findings([])
    spans = pairs.drop_duplicates("record").set_index("record").sort_values(["route", "from_m", "to_m"])
    covered_to_m = spans.groupby("route")["to_m"].cummax().groupby(spans["route"]).shift()
    overlapping = spans[spans["from_m"] < covered_to_m].sort_index()
    message = say("pavement_overlap", route=overlapping["route"])
    return findings_for(records.loc[overlapping.index], message, span_text(overlapping))

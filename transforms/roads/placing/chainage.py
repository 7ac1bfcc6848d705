"""Records placed by route and chainage: pavement, and restrictions that have no line."""

import numpy as np
import pandas as pd

from transforms.findings import findings_for, join_findings
from transforms.frames import Floats, Integers
from transforms.roads.columns import PAVEMENT_FIGURES
from transforms.roads.lines import count_within, search_within
from transforms.roads.nearness import to_millimetre

# Registers give chainage in whole metres, so the last record may pass the end by this much.
_END_SLACK_M = 1.0


def pavement_at_centres(segments: pd.DataFrame, pavement: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The record with from_m ≤ centre < to_m. Of several the shortest holds, then the first."""
    spans = _spans(pavement, segments)
    pairs = _segments_under(spans, segments)
    centre_m = to_millimetre((segments["from_m"] + segments["to_m"]) / 2)[pairs["segment"]]
    pairs = pairs[(pairs["from_m"] <= centre_m) & (centre_m < pairs["to_m"])]
    chosen = pairs.assign(span_m=to_millimetre(pairs["to_m"] - pairs["from_m"])).sort_values(["span_m", "record"])
    chosen = chosen.drop_duplicates("segment")
    figures = pavement.loc[chosen["record"], [column.name for column in PAVEMENT_FIGURES]]
    findings = join_findings([_past_the_end(spans, "pavement_beyond_route"), _overlaps(spans)])
    return figures.set_axis(chosen["segment"].to_numpy()).reindex(segments.index), findings


def restrictions_by_chainage(segments: pd.DataFrame, restrictions: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Pairs of `record` and `segment`, and findings."""
    spans = _spans(restrictions, segments)
    return _segments_under(spans, segments)[["record", "segment"]], _past_the_end(spans, "restriction_beyond_route")


def _spans(records: pd.DataFrame, segments: pd.DataFrame) -> pd.DataFrame:
    """The records on known routes, with both ends filled in."""
    end_m = segments.groupby("route")["to_m"].max()
    spans = records.assign(end_m=end_m.reindex(records["route"]).to_numpy()).dropna(subset="end_m")
    from_m = spans["from_m"].fillna(0)
    to_m = spans["to_m"].fillna(np.maximum(spans["end_m"], from_m))
    return spans.assign(from_m=to_millimetre(np.minimum(from_m, to_m)), to_m=to_millimetre(np.maximum(from_m, to_m)))


def _segments_under(spans: pd.DataFrame, segments: pd.DataFrame) -> pd.DataFrame:
    """The segments that share some length with each span. A span of no length lies on the one that holds it."""
    spans = spans[(spans["from_m"] < spans["end_m"]) | (spans["to_m"] == spans["end_m"])]
    ordered = segments.sort_values(["route", "from_m"])
    route, names = pd.factorize(ordered["route"])

    def holding(chainage_m: Floats) -> Integers:
        return search_within(route, ordered["from_m"].to_numpy(), names.get_indexer(spans["route"]), chainage_m) - 1

    first = holding(spans["from_m"].to_numpy())
    last = np.maximum(holding(np.nextafter(spans["to_m"].to_numpy(), -1)), first)
    span, number = count_within(last - first + 1)
    pairs = spans[["from_m", "to_m"]].iloc[span].reset_index(names="record")
    return pairs.assign(segment=ordered.index[first[span] + number])


def _past_the_end(spans: pd.DataFrame, code: str) -> pd.DataFrame:
    wholly = (spans["from_m"] >= spans["end_m"]) & (spans["to_m"] > spans["end_m"])
    past = spans[wholly | (spans["to_m"] > spans["end_m"] + _END_SLACK_M)]
    message = (
        "Route " + past["route"] + " ends at " + past["end_m"].round(1).astype("str") + " m, and what lies beyond "
        "reaches no segment. Check the chainage against road_segments, and that the whole route is drawn."
    )
    return findings_for(past, "warning", code, message, _span_text(past))


def _overlaps(spans: pd.DataFrame) -> pd.DataFrame:
    ordered = spans.sort_values(["route", "from_m", "to_m"])
    covered_to_m = ordered.groupby("route")["to_m"].cummax().groupby(ordered["route"]).shift()
    overlapping = ordered[ordered["from_m"] < covered_to_m].sort_index()
    message = (
        "This overlaps another pavement record of route " + overlapping["route"] + ". Where both cover a segment's "
        "centre the shorter holds, or else the first. Give each stretch one record."
    )
    return findings_for(overlapping, "warning", "pavement_overlap", message, _span_text(overlapping))


def _span_text(spans: pd.DataFrame) -> pd.Series:
    return spans["from_m"].astype("str") + " to " + spans["to_m"].astype("str")

"""Restrictions: their ids, and the segments that each runs along."""

import pandas as pd
import shapely

from transforms.base.findings import findings_for, join_findings
from transforms.base.names import name_key
from transforms.geo.coordinates import shapes_to_metres
from transforms.messages.message import say
from transforms.roads.placing.alongside import segments_along, segments_near
from transforms.roads.placing.chainage import segments_under
from transforms.roads.placing.ids import content_digest, numbered, shape_text
from transforms.roads.placing.own_route import best_pairs, outranked_names, published_routes
from transforms.settings.roads import RoadSettings


def place_restrictions(
    records: pd.DataFrame, segments: pd.DataFrame, settings: RoadSettings, crs: str
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The records, their pairs with segments, and findings. A shape outranks a chainage."""
    has_shape = records["geometry"].notna()
    drawn = records[has_shape].assign(shape_m=shapes_to_metres(records.loc[has_shape, "geometry"], crs))
    is_line = shapely.get_dimensions(drawn["shape_m"].to_numpy(object)) == 1
    by_chainage, chainage_findings = segments_under(records[~has_shape], segments, settings, "restriction")
    by_shape = [segments_along(drawn[is_line], segments, settings), segments_near(drawn[~is_line], segments, settings)]
    pairs = pd.concat([*by_shape, by_chainage], ignore_index=True)
    best = best_pairs(pairs)

    # Chainage that misses a road has its own finding.
    lost = records[~records.index.isin(pairs["record"]) & (has_shape | segments.empty)]
    unmatched = findings_for(
        lost, say("restriction_unmatched", match_m=settings.match_m), lost["route"].fillna(lost["kind"])
    )
    outranked = outranked_names(records, best, segments, "restriction")
    restrictions = records.assign(
        restriction_id=numbered(_content(records)), route=published_routes(records, best, segments)
    )
    return restrictions, pairs[["record", "segment"]], join_findings([chainage_findings, unmatched, outranked])


def _content(records: pd.DataFrame) -> pd.Series:
    """Without the end date, so that a closure keeps its id when a later edition says that it was lifted."""
    fields = [records[name] for name in ("kind", "from_m", "to_m", "start_date", "event")]
    return content_digest([*fields, name_key(records["route"]), shape_text(records["geometry"])])

"""The table `segments`: the survey without any scenario, so that its sums are right."""

import numpy as np
import pandas as pd

from transforms.base.columns import Column
from transforms.base.frames import positions_among, typed_frame
from transforms.roads import columns as c
from transforms.roads.placing.events import of_event
from transforms.roads.ranks import ACTION_ORDER, RANK_ORDER
from transforms.sources.columns import EVENT, GEOMETRY

_RANKS = ("traffic_rank", "vertical_rank")
_ORDERS = dict.fromkeys(_RANKS, RANK_ORDER) | dict.fromkeys(("restriction", "damage_action"), ACTION_ORDER)
_DESCRIBED = {
    "damage_count": (
        "Damage records that touch it; NULL if not surveyed. To count records, sum damage_count_once.",
        "区間にかかる被害記録の件数（未調査は NULL。件数の合計には damage_count_once を使う）",
    ),
    "restriction": (
        "Gravest restriction recorded along it, lifted or not; restriction_segments has the dates.",
        "区間で最も重い規制（解除済みを含む。期間は restriction_segments）",
    ),
}


def _as_listed(column: Column) -> Column:
    column = column.described(*_DESCRIBED[column.name]) if column.name in _DESCRIBED else column
    return column.ordered(_ORDERS[column.name]) if column.name in _ORDERS else column


def _number_of(rank: str) -> Column:
    return Column(
        f"{rank}_number",
        "integer",
        f"{rank} as 0 none, 1 small, 2 medium, 3 large, for tools that take it for text.",
        f"{rank} の数値（0 none、1 small、2 medium、3 large）",
        minimum=0,
        maximum=3,
    )


COLUMNS = (
    c.SEGMENT_ID,
    EVENT.described(
        "The earthquake; NULL where no scenario names one, and the row holds all records.",
        "対象の地震（どのシナリオにも指定がなく、全記録を用いる場合は NULL）",
    ),
    *(
        _as_listed(column)
        for column in (*c.SURVEY_COLUMNS, *c.SURVEY_DETAILS)
        if column.name not in ("segment_id", "event")
    ),
    Column(
        "damage_count_once",
        "integer",
        "Damage records, with a line or an area on its nearest segment alone; NULL if not surveyed.",
        "被害件数（線・面の記録は最寄りの1区間だけに計上。未調査は NULL）",
        minimum=0,
    ),
    *map(_number_of, _RANKS),
    c.PART,
    GEOMETRY.not_null(),
)


def list_segments(survey: pd.DataFrame, road_segments: pd.DataFrame, damage_points: pd.DataFrame) -> pd.DataFrame:
    """`survey` has the rows of `road_segments`, in their order, for one event after another."""
    named = survey["event"].notna()
    # A scenario that names no event takes the records of all, which would be counted again beside the named ones.
    segments = survey[named].reset_index(drop=True) if named.any() else survey
    ids = road_segments["segment_id"]
    segment, counts = np.resize(np.arange(len(ids)), len(segments)), np.zeros(len(segments))
    for event, rows in segments.groupby("event", dropna=False).indices.items():
        own = positions_among(of_event(damage_points, event)["segment_id"].dropna(), ids)
        counts[rows] = np.bincount(own, minlength=len(ids))[segment[rows]]
    added = road_segments[["part", "geometry"]].take(segment).set_axis(segments.index)
    added["damage_count_once"] = pd.Series(counts, segments.index).where(segments["surveyed"])
    for rank in _RANKS:
        number = positions_among(segments[rank], pd.Series(RANK_ORDER))
        added[f"{rank}_number"] = pd.arrays.IntegerArray(number, number < 0)
    return typed_frame(segments.join(added), COLUMNS)

import numpy as np
import pytest

from tests.expectations.agreement.audits import BORING, failed
from tests.studies import lon_lat

RANKS = ("none", "small", "medium", "large", None)


@pytest.mark.parametrize(
    ("kinds", "displacement_cm", "rank"),
    [
        *(("step", 4.9, "small"), ("heave", 5, "medium"), ("manhole_uplift", 9.9999, "medium")),
        *(("crack, settlement", -10, "large"), ("step", 4.9999999, "medium")),
        *(("step", None, None), ("unknown", 30, None), ("crack", 30, "none")),
    ],
)
def test_a_record_has_one_right_rank(kinds, displacement_cm, rank):
    record = {"damage_id": "d", "kinds": kinds, "displacement_cm": displacement_cm}
    passing = [
        one for one in RANKS if not failed("damage_points_of_records", damage_points=[record | {"vertical_rank": one}])
    ]
    assert passing == [rank]


SEGMENT = {"segment_id": "s", "surveyed": True, "damage_count": 0, "vertical_rank": "none", "traffic_rank": "none"}
UNSURVEYED = {"segment_id": "s", "surveyed": False}


def of_survey(segment, records=()):
    """A large step lies on another segment."""
    records = [{"segment_id": "other", "vertical_rank": "large"}, *({"segment_id": "s"} | one for one in records)]
    records = [record | {"damage_id": str(number)} for number, record in enumerate(records)]
    return failed(
        "segment_overlay_of_survey", segment_overlay=[segment], damage_points=records, damage_segments=records
    )


@pytest.mark.parametrize(
    ("event", "records", "max_vertical_cm", "allowed"),
    [
        (None, [], None, ["none"]),
        (None, [("a", "small"), ("b", "medium"), (None, "none")], 7, ["medium"]),
        ("b", [("a", "large"), ("b", "small"), ("c", None), (None, "large")], 2, ["small"]),
        (None, [("a", None)], None, [None]),
        (None, [("a", None), ("a", "small")], 2, ["small", None]),
        (None, [("a", "small")], 12, []),
    ],
)
def test_a_segments_vertical_rank(event, records, max_vertical_cm, allowed):
    segment = SEGMENT | {"event": event, "max_vertical_cm": max_vertical_cm}
    records = [{"event": event, "vertical_rank": rank} for event, rank in records]
    assert [rank for rank in RANKS if not of_survey(segment | {"vertical_rank": rank}, records)] == allowed


@pytest.mark.parametrize(
    ("restriction", "damage_action", "damage_count", "rank"),
    [
        *((None, None, 0, "none"), (None, None, 1, "small"), ("lane_restriction", None, 0, "small")),
        *(("lane_restriction", None, 2, "small"), ("unknown", "lane_restriction", 1, None)),
        *(("unknown", "repair", 1, "medium"), ("closure", "repair", 1, "large"), (None, "emergency_work", 1, "large")),
    ],
)
def test_a_segment_has_one_right_traffic_rank(restriction, damage_action, damage_count, rank):
    segment = SEGMENT | {"restriction": restriction, "damage_action": damage_action, "damage_count": damage_count}
    assert [one for one in RANKS if not of_survey(segment | {"traffic_rank": one})] == [rank]


def test_a_road_that_was_not_surveyed_is_not_undamaged():
    assert of_survey(UNSURVEYED | {"restriction": "closure"}) == set()
    assert of_survey(SEGMENT | UNSURVEYED) == {"null_has_a_reason", "vertical_rank_agrees", "traffic_rank_agrees"}
    assert of_survey(SEGMENT | {"damage_count": None}) == {"null_has_a_reason"}


def at(east_m):
    return dict(zip(("lon", "lat"), lon_lat(east_m) if np.isfinite(east_m) else (50, 0), strict=True))


@pytest.mark.parametrize(
    ("east_m", "changes", "has_ground"),
    [
        *((0, {}, True), (999.9, {}, True), (1000.1, {}, False), (2500, {}, False), (np.inf, {}, False)),
        (9, {"untested_m": 0, "judged_depth_m": 20, "ends_in_firm_ground": True}, True),
        (9, {"judged_depth_m": 9.9, "ends_in_firm_ground": True}, True),
        (9, {"judged_depth_m": 9.9}, False),
        (9, {"untested_m": 2.1}, False),
        (9, {"pl": None}, False),
        (9, {"scenario": "recorded"}, False),
        (9, {"scenario": "then"}, False),
    ],
)
def test_a_segment_has_ground_just_within_reach_of_a_usable_boring(east_m, changes, has_ground):
    """The boring at infinity is one that the coordinate system cannot place."""
    usable = BORING | {"pl": 3, "untested_m": 2, "judged_depth_m": 10, "ends_in_firm_ground": False}
    given = {
        "liquefaction_borings": [usable | changes, usable | {"boring_id": "stray"}],
        "borings": [BORING | at(0), {"boring_id": "stray"} | at(np.inf)],
    }
    segment = {"scenario": "set", "segment_id": "s"} | at(east_m)
    found = [
        failed("segment_overlay_of_ground", segment_overlay=[segment | ground], **given)
        for ground in ({}, {"pl": 3}, {"pl": 3, "h1_m": 2})
    ]
    missing, extra = {"has_ground_within_reach"}, {"no_ground_beyond_reach"}
    assert found == ([missing, missing, set()] if has_ground else [set(), extra, extra])


@pytest.mark.parametrize(
    ("scenario", "reason", "is_right"),
    [("recorded", "no_shaking", True), ("recorded", "no_boring_in_reach", False), ("set", "no_shaking", False)],
)
def test_unknown_shaking_excuses_a_segment_unless_the_scenario_sets_it(scenario, reason, is_right):
    segment = {"scenario": scenario, "segment_id": "s", "skip_reason": reason} | at(10)
    boring = BORING | {"scenario": scenario, "pl": 3, "untested_m": 0, "judged_depth_m": 20} | at(0)
    given = {"segment_ground": [segment], "liquefaction_borings": [boring], "borings": [boring]}
    found = failed("segment_overlay_of_ground", segment_overlay=[segment], **given)
    assert found == (set() if is_right else {"has_ground_within_reach"})


@pytest.mark.parametrize("ground", [{}, {"pl": 3, "h1_m": 2}])
def test_at_the_very_edge_of_reach_round_off_blocks_nothing(ground):
    usable = BORING | {"pl": 3, "untested_m": 0, "judged_depth_m": 20}
    given = {"liquefaction_borings": [usable], "borings": [BORING | at(0)]}
    segments = [{"scenario": "set", "segment_id": "s"} | at(east_m) | ground for east_m in (999.995, 1000.005)]
    assert failed("segment_overlay_of_ground", segment_overlay=segments, **given) == set()

import pytest
from pytest import approx

from tests.transforms.roads.small_road import drawn_damage, line, road, spot, survey, values

ROAD = road((0, 0), (400, 0))
DAMAGE = [
    spot(50, kind="step", displacement_cm=12, event="noto"),
    spot(150, kind="step", displacement_cm=6, event="tohoku"),
    drawn_damage(line((250, 1), (350, 1)), event="noto"),
]


def segments(*roads, **sources):
    return survey(*roads or [ROAD], **sources)["segments"]


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ((None, None), {None: 3}),
        (("noto", "noto"), {"noto": 2}),
        (("noto", None), {"noto": 2}),
        (("noto", "tohoku", None), {"noto": 2, "tohoku": 1}),
    ],
)
def test_each_event_has_the_road_once_and_no_record_counts_twice(events, expected):
    found = segments(damage=DAMAGE, events=events)
    assert set(values(found, "event")) == set(expected)
    for _, rows in found.groupby("event", dropna=False):
        assert (len(rows), rows["length_m"].sum()) == (4, approx(400, abs=0.01))
        assert rows["damage_count_once"].sum() == expected[values(rows, "event")[0]]


def test_a_line_touches_two_segments_and_ranks_have_numbers():
    found = segments(damage=DAMAGE)
    assert values(found, "damage_count") == [1, 1, 1, 1]
    assert values(found, "vertical_rank_number") == [3, 2, 0, 0]
    assert values(found, "traffic_rank_number") == [1, 1, 1, 1]


def test_what_was_not_surveyed_is_unknown():
    found = segments(files=())
    for name in ("damage_count_once", "traffic_rank_number", "vertical_rank_number"):
        assert values(found, name) == [None] * 4

"""Shapes and kinds of damage, the extent of a survey, and events. Centres are at 50, 150, 250 and 350 m."""

from datetime import date

import pytest

from tests.transforms.roads.small_road import box, drawn_damage, line, reported, road, spot, survey, values

ROAD = road((0, 0), (400, 0))
N = None


def columns(tables, *names):
    return [values(tables["segment_survey"], name) for name in names]


def test_a_line_over_three_segments_is_one_record_that_counts_on_each():
    crack = drawn_damage(line((50, 12), (150, 2), (279.9, 12)), "crack", displacement_cm=8, severity=3)
    tables = survey(ROAD, damage=[crack, spot(60, severity=1)])
    assert columns(tables, "damage_count", "max_horizontal_cm") == [[2, 1, 1, 0], [8, 8, 8, N]]
    assert columns(tables, "max_severity", "mean_severity") == [[3, 3, 3, N], [2, 3, 3, N]]
    assert values(tables["damage_points"], "segment_id") == ["A-0002", "A-0001"]
    own = tables["damage_segments"][tables["damage_segments"]["damage_id"] == tables["damage_points"]["damage_id"][0]]
    # At the joints the line is 7 and 5.849 m to the side, and slopes by 10 in 100 and in 129.9.
    assert dict(zip(own["segment_id"], own["distance_m"], strict=True)) == {
        "A-0001": 6.965,
        "A-0002": 2,
        "A-0003": 5.832,
    }


def test_an_area_counts_on_every_road_within_reach_unless_it_names_one():
    roads = ROAD, road((0, 60), (100, 60), route="B")
    slides = [drawn_damage(box(30, -5, 70, 40)), drawn_damage(box(30, -5, 70, 41), route="B")]
    assert columns(survey(*roads, damage=slides), "damage_count") == [[1, 0, 0, 0, 2]]


def test_a_line_is_over_a_pipe_only_where_the_pipe_is():
    tables = survey(ROAD, damage=[drawn_damage(line((50, 2), (250, 2)))], pipes=[line((60, -9), (60, 9))])
    assert columns(tables, "pipe_damage_count", "has_pipe") == [[1, 0, 0, 0], [True, False, False, False]]


def test_several_kinds_count_once_and_for_each_kinds_columns():
    tables = survey(ROAD, damage=[spot(50, kind="sand_boil, step, crack", displacement_cm=7)])
    names = "damage_count", "sand_boil", "crack", "max_vertical_cm", "max_horizontal_cm", "vertical_rank"
    assert [column[0] for column in columns(tables, *names)] == [1, True, True, 7, 7, "medium"]


@pytest.mark.parametrize(
    ("unknown_cm", "other", "sand_boil", "vertical_rank"),
    [
        (N, {"kind": "crack"}, N, N),
        (N, {"kind": "sand_boil"}, True, N),
        (N, {"kind": "step", "displacement_cm": 12}, N, "large"),
        (9, {"kind": "step", "displacement_cm": 5}, N, "medium"),
        (30, {"kind": "step", "displacement_cm": 3}, N, N),
    ],
)
def test_an_unknown_kind_is_damage_that_leaves_the_kinds_open(unknown_cm, other, sand_boil, vertical_rank):
    tables = survey(ROAD, damage=[spot(50, kind="unknown", displacement_cm=unknown_cm), spot(60, **other)])
    found = [column[0] for column in columns(tables, "damage_count", "traffic_rank", "sand_boil", "vertical_rank")]
    assert found == [2, "small", sand_boil, vertical_rank]
    assert values(tables["damage_points"], "vertical_rank")[0] is N


def test_a_restriction_of_unknown_kind_may_be_a_closure():
    others = [(0, "lane_restriction"), (100, "repair"), (200, "closure")]
    lines = [line((0, 0), (400, 0), kind="unknown"), *(line((m, 0), (m + 100, 0), kind=kind) for m, kind in others)]
    assert columns(survey(ROAD, restrictions=lines), "traffic_rank") == [[N, "medium", "large", N]]


def test_restrictions_are_listed_by_segment_with_their_dates():
    closure = line((50, 0), (150, 0), kind="closure", start_date=date(2024, 1, 1))
    point = {"geometry": spot(350, 5)["geometry"], "kind": "repair"}
    found = survey(ROAD, restrictions=[closure, point])["restriction_segments"]
    assert values(found, "segment_id") == ["A-0001", "A-0002", "A-0004"]
    assert values(found, "start_date") == [date(2024, 1, 1), date(2024, 1, 1), N]
    lifted = survey(ROAD, restrictions=[closure | {"end_date": date(2024, 2, 1)}])["restriction_segments"]
    assert values(lifted, "restriction_id") == values(found, "restriction_id")[:2]


def test_drawn_pavement_holds_where_it_passes_the_centre():
    pavement = [line((0, 3), (240, 3), pavement_cm=30), line((140, -3), (160, -3), pavement_cm=60)]
    tables = survey(ROAD, pavement=[*pavement, line((0, 99), (99, 99), pavement_cm=9)])
    assert columns(tables, "pavement_cm") == [[30, 60, N, N]]
    assert reported(tables) == [("pavement_unmatched", "row 4")]


@pytest.mark.parametrize(
    "sources",
    [
        {"damage": [spot(50)]},
        {"damage": [spot(130, 160)]},  # unmatched, and 200 m from the third centre
        {"restrictions": [line((0, 0), (50, 0), kind="closure")], "files": []},
        {"restrictions": [{"route": "A", "from_m": 0, "to_m": 50, "kind": "closure"}], "files": []},
    ],
)
def test_the_survey_is_taken_to_reach_so_far_from_its_records(sources):
    tables = survey(ROAD, **sources, settings={"survey_reach_m": 200})
    surveyed, source, *ranks = columns(tables, "surveyed", "surveyed_source", "traffic_rank", "vertical_rank", "crack")
    assert (surveyed, source[1:]) == ([True, True, True, False], ["reach"] * 3)
    assert [rank[2:] for rank in ranks] == [["none", N], ["none", N], [False, N]]
    assert values(tables["survey_findings"], "code") == ["survey_extent_assumed"]


def test_damage_then_the_line_then_the_areas_say_what_was_surveyed():
    roads = road((0, 0), (200, 0), surveyed=False), road((200, 0), (400, 0))
    tables = survey(*roads, damage=[spot(50)], areas=[box(100, -9, 300, 9)])
    assert columns(tables, "surveyed") == [[True, False, True, False]]
    assert columns(tables, "surveyed_source") == [["damage", "road_line", "survey_area", "survey_area"]]
    assert tables["survey_findings"].empty


@pytest.mark.parametrize(
    ("files", "surveyed", "source"),
    [
        ([("read", 0)], True, "empty_survey"),
        ([], False, "no_survey"),
        ([("read", 5)], False, "no_survey"),  # every row was rejected
        ([("read", 0), ("rejected", 0)], False, "no_survey"),
    ],
)
def test_only_files_that_are_read_and_empty_say_that_nothing_was_found(files, surveyed, source):
    assert columns(survey(ROAD, files=files), "surveyed", "surveyed_source") == [[surveyed] * 4, [source] * 4]


def test_each_of_two_events_has_its_own_records_and_extent():
    damage = [spot(50, event="ｎｏｔｏ"), spot(350, event="tohoku"), spot(360, event="tohoku"), spot(150)]
    tables = survey(
        ROAD,
        damage=damage,
        restrictions=[line((0, 0), (100, 0), kind="closure", event="noto")],
        events=["Noto", "tohoku", N, "kumamoto", "NOTO"],
        settings={"survey_reach_m": 100},
    )
    event, count, rank = columns(tables, "event", "damage_count", "traffic_rank")
    assert event[::4] == ["Noto", "tohoku", N, "kumamoto"]
    assert [count[n : n + 4] for n in (0, 4, 8, 12)] == [[1, 0, N, N], [N, N, 0, 2], [1, 1, 0, 2], [N] * 4]
    assert rank[::4] == ["large", N, "large", N]
    assert values(tables["damage_points"], "event") == ["Noto", "tohoku", "tohoku", N]
    assert values(tables["findings"], "code") == ["events_mixed", "event_without_records", "record_without_event"]


def test_an_event_with_no_records_has_no_survey_unless_an_area_names_it():
    areas = [box(0, -9, 100, 9), box(100, -9, 200, 9, event="b")]
    surveyed = road((0, 0), (300, 0)), road((300, 0), (400, 0), surveyed=True)
    tables = survey(*surveyed, areas=areas, events=["a", "b"])
    assert columns(tables, "surveyed") == [[False] * 4 + [True, True, False, True]]


def test_one_record_shows_that_its_event_had_a_survey():
    """The area names no event, and holds the centres at 250 and 350 m."""
    tables = survey(ROAD, damage=[spot(50, event="a")], areas=[box(200, -9, 400, 9)], events=["a"])
    assert columns(tables, "surveyed") == [[True, False, True, True]]


def test_the_length_taken_as_surveyed_is_told_for_each_event():
    """Each record is 100 m from the centres beside it, and its own segment is no assumption."""
    damage = [spot(50, event="a"), spot(250, event="b")]
    found = survey(ROAD, damage=damage, events=["a", "b", N], settings={"survey_reach_m": 100})["survey_findings"]
    assert values(found, "value") == ["a", "b", N]
    assert [message[:6] for message in found["message"]] == ["0.1 km", "0.2 km", "0.2 km"]

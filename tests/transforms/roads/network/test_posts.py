"""Kilometre posts on a straight road of 400 m, with every value worked by hand."""

import pytest

from tests.transforms.roads.small_road import cut, post, reported, road, survey, values, vertices_m

N = None
EASTWARD, WESTWARD = road((0, 0), (400, 0)), road((400, 0), (0, 0))
POSTS = [post(386.1, 100, 5), post(386.3, 300, -5)]


def ends_km(tables):
    segments = tables["road_segments"].round(4)
    return list(zip(values(segments, "from_kp_km"), values(segments, "to_kp_km"), strict=True))


def test_posts_on_a_line_drawn_backwards():
    assert ends_km(cut(WESTWARD, posts=POSTS)) == [(386.4, 386.3), (386.3, 386.2), (386.2, 386.1), (386.1, 386.0)]
    found = survey(
        WESTWARD,
        posts=POSTS,
        pavement=[
            {"route": "A", "from_m": 386_000, "to_m": 386_160, "pavement_cm": 30, "binder_cm": 5, "by_post": True}
        ],
        restrictions=[{"route": "A", "from_m": 386_400, "to_m": 386_300, "kind": "closure", "by_post": True}],
        damage=[{"route": "A", "from_m": 386_030, "kind": "step", "kinds": "step"}],
    )
    assert values(found["segment_survey"], "pavement_cm") == [N, N, 30, 30]
    assert values(found["segment_survey"], "binder_cm") == [N, N, 5, 5]
    assert values(found["segment_survey"], "restriction") == ["closure", N, N, N]
    assert values(found["damage_points"], "segment_id") == ["A-0004"]
    assert vertices_m(found["damage_points"]["geometry"][0]) == [[30, 0]]
    assert reported(found) == []


def test_values_are_linear_between_neighbours_and_run_on_beyond_them():
    posts = [post(1.0, 50), post(1.24, 250), post(1.34, 350)]
    assert ends_km(cut(EASTWARD, posts=posts)) == [(0.95, 1.06), (1.06, 1.18), (1.18, 1.29), (1.29, 1.39)]


def test_lines_drawn_towards_each_other_share_their_posts():
    roads = road((0, 0), (200, 0)), road((300, 0), (200, 0)), road((300, 0), (400, 0))
    tables = cut(*roads, posts=[post(5.05, 50), post(5.35, 350)])
    assert sorted(ends_km(tables)) == [(5.0, 5.1), (5.1, 5.2), (5.3, 5.2), (5.3, 5.4)]


def test_a_gap_in_the_line_takes_up_its_posts_and_a_line_with_none_is_reported():
    roads = road((0, 0), (100, 0)), road((1100, 0), (1000, 0)), road((2000, 0), (2100, 0))
    posts = [post(7.05, 50), post(8.05, 1050)]
    tables = cut(*roads, posts=posts)
    assert ends_km(tables) == [(7.0, 7.1), (8.1, 8.0), (N, N)]
    assert "route_partly_posted" in set(tables["findings"]["code"])
    closed = [{"route": "A", "from_m": 7500, "to_m": 7600, "kind": "closure"}, {"route": "A", "kind": "repair"}]
    found = survey(*roads, posts=posts, restrictions=closed, pavement=[{"route": "A", "pavement_cm": 30}])
    assert values(found["segment_survey"], "restriction") == ["repair"] * 3
    assert values(found["segment_survey"], "pavement_cm") == [30] * 3
    assert reported(found) == [("restriction_beyond_route", "row 2")]


def test_both_carriageways_take_the_posts_between_them():
    roads = road((0, 8), (400, 8)), road((400, -8), (0, -8))
    closed = [{"route": "A", "from_m": 386_000, "to_m": 386_100, "kind": "closure"}]
    found = survey(*roads, posts=POSTS, restrictions=closed)["segment_survey"]
    assert sorted(found.loc[found["restriction"].notna(), "from_kp_km"].round(3)) == [386.0, 386.1]


@pytest.mark.parametrize(
    ("bad", "code"),
    [
        (post(386.9, 150), "post_out_of_order"),
        (post(386.3, 250), "post_repeated"),
        (post(386.1, 100, 5), "post_repeated"),
        (post(386.25, 150, 21), "post_off_line"),
        (post(386.25, 150, route="Z"), "post_off_line"),
    ],
)
@pytest.mark.parametrize("drawn", [EASTWARD, WESTWARD])
def test_a_bad_post_is_reported_and_left_out(drawn, bad, code):
    tables = cut(drawn, posts=[*POSTS, post(386.2, 200), bad])
    assert ends_km(tables) == ends_km(cut(drawn, posts=POSTS))
    assert [code for code, _ in reported(tables)] == [code]
    assert sum(values(tables["posts"], "used")) == 3


def test_posts_whose_spacing_is_not_the_lines_are_warned_of():
    assert reported(cut(EASTWARD, posts=[post(1, 100), post(12, 300)])) == [("post_spacing", "row 3")]


def test_one_post_is_not_enough_and_a_post_value_without_posts_is_an_assumption():
    assert reported(cut(EASTWARD, posts=POSTS[:1])) == [("post_alone", "row 2")]
    rows = [{"route": "A", "from_m": m, "to_m": m + 100, "pavement_cm": 30, "by_post": True} for m in (0, 100)]
    found = survey(EASTWARD, posts=POSTS[:1], pavement=rows)
    assert values(found["segment_survey"], "pavement_cm") == [30, 30, N, N]
    assert reported(found) == [("posts_assumed", "row 2")]


def test_a_bare_number_names_the_route_that_the_post_stands_beside():
    roads = road((0, 0), (400, 0), route="国道8号"), road((0, 900), (100, 900), route="県道8号")
    tables = cut(*roads, posts=[post(386.1, 100, route="8"), post(386.3, 300, route="8")])
    assert values(tables["posts"], "route") == ["国道8号"] * 2
    assert ends_km(tables)[::4] == [(386.0, 386.1), (N, N)]


def test_a_record_that_ends_at_a_post_does_not_spill_past_it():
    posts = [post(386.1, 100.4), post(386.3, 300.4)]
    closed = [{"route": "A", "from_m": 386_100, "to_m": 386_200, "kind": "closure"}]
    found = survey(EASTWARD, posts=posts, restrictions=closed)["segment_survey"]
    assert values(found, "restriction") == [N, "closure", N, N]


def test_damage_over_a_range_of_posts_is_that_stretch_of_road():
    damage = [{"route": "A", "from_m": 386_050, "to_m": 386_130, "kind": "crack", "kinds": "crack"}]
    found = survey(WESTWARD, posts=POSTS, damage=damage)
    assert values(found["segment_survey"], "damage_count") == [0, 0, 1, 1]
    assert vertices_m(found["damage_points"]["geometry"][0]) == [[130, 0], [100, 0], [100, 0], [50, 0]]

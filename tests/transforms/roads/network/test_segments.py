import pandas as pd
import pyogrio
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod

from tests.records import records
from tests.transforms.roads.small_road import box, cut, reported, road, spot, values, vertices_m
from transforms.geo.districts import districts_at
from transforms.roads.network.stage import cut_segments
from transforms.settings.roads import RoadSettings


def ends(tables):
    return values(tables["road_segments"], "to_m")


def part_starts(tables):
    return [vertices_m(shape)[0] for shape in tables["road_segments"].drop_duplicates("part")["geometry"]]


@pytest.mark.parametrize(
    ("length_m", "expected"),
    [(250, [100, 200, 250]), (249.999, [100, 249.999]), (200, [100, 200]), (149, [149]), (3, [3])],
)
def test_a_remainder_under_half_a_segment_joins_the_one_before(length_m, expected):
    assert ends(cut(road((0, 0), (length_m, 0)))) == expected


def test_segment_length_is_a_setting():
    assert ends(cut(road((0, 0), (100, 0)), segment_m=40)) == [40, 80, 100]


def test_touching_lines_join_in_their_own_direction_and_keep_their_bends():
    segments = cut(road((240, 0), (240, 140)), road((300, 0), (240, 0)))["road_segments"]
    assert values(segments, "segment_id") == ["A-0001", "A-0002"]
    assert [vertices_m(shape)[0] for shape in segments["geometry"]] == [[300, 0], [240, 40]]
    assert [240, 0] in vertices_m(segments["geometry"][0])
    assert vertices_m(shapely.Point(segments["lon"][0], segments["lat"][0])) == [[250, 0]]


def test_lines_drawn_towards_each_other_are_not_turned_round():
    assert part_starts(cut(road((0, 0), (200, 0)), road((300, 0), (200, 0)))) == [[0, 0], [300, 0]]


@pytest.mark.parametrize(("gap_m", "expected"), [(0.2, [100, 200]), (0.201, [130, 199.799])])
def test_a_hairline_gap_is_bridged(gap_m, expected):
    assert ends(cut(road((0, 0), (130, 0)), road((130 + gap_m, 0), (200, 0)))) == expected


def test_chainage_runs_on_through_separate_parts_in_the_direction_of_travel():
    tables = cut(road((100, 0), (0, 0)), road((1130, 0), (1000, 0)), road((330, 0), (110, 0)))
    assert part_starts(tables) == [[1130, 0], [330, 0], [100, 0]]
    assert ends(tables) == [130, 230, 350, 450]
    assert reported(tables) == [("route_in_parts", "row 2")]


def test_at_a_fork_the_straighter_line_carries_on_and_a_shallow_branch_keeps_its_length():
    tables = cut(road((0, 0), (130, 0)), road((130, 0), (229, 20)), road((130, 0), (300, 0)))
    assert ends(tables) == [100, 200, 300, 401]  # 99, 20, 101 is a right triangle


def test_a_loop_of_lines_is_one_part():
    tables = cut(road((100, 100), (0, 100), (0, 0)), road((0, 0), (100, 0), (100, 100)))
    assert ends(tables) == [100, 200, 300, 400]
    assert part_starts(tables) == [[0, 0]]


def test_a_closed_line_keeps_its_start():
    assert part_starts(cut(road((100, 0), (100, 100), (0, 100), (0, 0), (100, 0)))) == [[100, 0]]


@pytest.mark.parametrize(
    ("again", "length_m"),
    [
        ([(0, 0), (300, 0)], 300),
        ([(300, 0), (0, 0)], 300),
        ([(70, 0), (110, 0), (190, 0)], 300),
        ([(0, 0.1), (300, 0.1)], 300),
        ([(250, 0), (420, 0)], 420),
        ([(100, 60), (100, 0), (150, 0), (150, 40)], 400),
    ],
)
def test_a_line_drawn_twice_counts_once(again, length_m):
    tables = cut(road((0, 0), (300, 0)), road(*again))
    assert values(tables["routes"], "length_m") == [length_m]
    assert tables["road_segments"]["length_m"].sum() == pytest.approx(length_m)
    assert vertices_m(tables["road_segments"]["geometry"][0])[0] == [0, 0]
    assert ("road_drawn_twice", "row 3") in reported(tables)


def test_a_line_that_doubles_back_counts_once():
    assert ends(cut(road((0, 0), (200, 0), (50, 0)))) == [100, 200]


def test_two_carriageways_and_two_routes_on_one_roadway_all_count():
    tables = cut(road((0, 0), (100, 0)), road((100, 3), (0, 3)), road((0, 0), (100, 0), route="B"))
    assert values(tables["routes"], "length_m") == [200, 100]


def test_a_line_with_no_length_is_reported():
    tables = cut(road((0, 0), (100, 0)), road((5, 5), (5, 5), route="B"), road((9, 9), (9.1, 9), route="C"))
    assert values(tables["routes"], "route") == ["A"]
    assert reported(tables) == [("road_too_short", "row 3"), ("road_too_short", "row 4")]


def test_names_that_differ_in_width_are_one_route():
    tables = cut(road((0, 0), (70, 0), route="幹線９号"), road((70, 0), (100, 0), route="幹線9号"))
    assert values(tables["road_segments"], "segment_id") == ["幹線9号-0001"]
    assert reported(tables) == [("route_spelling", "row 2")]


NETWORK = [
    road((0, 0), (130, 0)),
    road((130, 0), (300, 0)),
    road((130, 0), (130, 170)),
    road((200, 0), (170, 0)),
    road((500, 0), (600, 0)),
    road((600, 0), (500, 90), (500, 0)),
    road((0, -50), (130, 0)),
]


@given(st.permutations([*NETWORK, road((0, 0), (777.7, 3), route="0")]))
@settings(max_examples=15)
def test_neither_the_order_of_lines_nor_another_route_changes_a_segment(roads):
    segments = cut(*roads)["road_segments"].query("route == 'A'").reset_index(drop=True)
    pd.testing.assert_frame_equal(segments, cut(*NETWORK)["road_segments"], check_exact=True)


@given(st.lists(st.tuples(st.integers(0, 20), st.integers(1, 9), st.booleans()), min_size=1, max_size=6))
def test_overlapping_lines_add_up_to_the_ground_that_they_cover(stretches):
    roads = [
        road(*[(30 * step, 40 * step) for step in (first, first + steps)][:: -1 if backwards else 1])
        for first, steps, backwards in stretches
    ]
    covered_m = 50 * len({step for first, steps, _ in stretches for step in range(first, first + steps)})
    tables = cut(*roads)
    assert values(tables["routes"], "length_m") == [covered_m]
    assert tables["road_segments"]["length_m"].sum() == pytest.approx(covered_m)


def test_district_is_the_lines_own_else_the_polygon_at_the_centre():
    roads = road((0, 0), (120, 0), district="Own"), road((120, 0), (300, 0))
    segments = cut(*roads, districts=[box(0, -9, 151, 9, district="Polygon")])["road_segments"]
    assert values(segments, "district") == ["Own", "Polygon", None]


def test_of_several_districts_the_smallest_wins_then_the_first_name():
    polygons = [box(0, 0, 100, 100, district="B"), box(100, 0, 200, 100, district="A"), box(0, 0, 9, 9, district="C")]
    points = pd.DataFrame([spot(5, 5), spot(100, 50), spot(50, 50), spot(201, 50)], index=[7, 7, 3, 1])
    found = districts_at(points["lon"], points["lat"], records("district_polygons", *polygons))
    pd.testing.assert_series_equal(found, pd.Series(["C", "A", "B", None], dtype="str", name="district"))


@pytest.mark.parametrize(("cbr", "uniform"), [((3, 6), True), ((3, 6.1), False), ((None, None), None)])
def test_a_subgrade_is_uniform_up_to_twice_the_smallest_cbr(cbr, uniform):
    pavement = [{"route": "ａ", "design_cbr_pct": value} for value in cbr]
    routes = cut(road((0, 0), (100, 0)), pavement=pavement)["routes"]
    assert [values(routes, name)[0] for name in ("cbr_min_pct", "cbr_max_pct", "uniform_subgrade")] == [*cbr, uniform]


def test_real_roads_keep_their_geodesic_length(real_data):
    layer = pyogrio.read_dataframe(real_data / "ishikawa/roads/emergency_roads.fgb")
    rows = layer.rename(columns={"N10_004": "route"})[["route", "geometry"]].to_dict("records")
    others = records("district_polygons"), records("pavement_records")
    tables = cut_segments(records("road_lines", *rows), records("post_records"), *others, RoadSettings(), "EPSG:6675")
    geodesic_m = sum(Geod(ellps="GRS80").geometry_length(shape) for shape in layer.geometry)
    segments = tables["road_segments"]
    assert tables["routes"]["length_m"].sum() == pytest.approx(geodesic_m, rel=1e-4)  # the plane's scale error
    assert values(tables["routes"], "length_m") == pytest.approx(segments.groupby("route")["length_m"].sum().tolist())
    assert segments["length_m"].between(50, 150).all()
    assert segments["segment_id"].is_unique

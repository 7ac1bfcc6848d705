"""Route names through their dressings, and a position that outranks a name."""

import tomllib

import pandas as pd
import pytest

from tests.transforms.roads.small_road import cut, line, reported, road, spot, survey, values
from transforms.roads.network.names import UNNAMED_ROUTE, fitting_routes, sole_route

N = None
ROUTES = pd.Series(
    [
        *(
            "国道8号",
            "国道159号",
            "国道159号（七尾バイパス）",
            "輪島浦上線",
            "市道幹1‐2号線",
            "輪島市道",
            "加賀インター線",
        ),
        *("県道5号", "市道5号線", "鈴ヶ嶺矢波線", "101号線", "幹線9号", "県道7号（穴水門前線）"),
    ]
)


def meant(name, **aliases):
    names = pd.Series([name])
    return values(sole_route(names, fitting_routes(names, ROUTES, aliases)).to_frame("route"), "route")[0]


@pytest.mark.parametrize(
    ("route", "names"),
    [
        ("国道8号", ["一般国道8号", "国道８号線", "国道 8", "R8", "（国）8号", "8号線", "8", "008", "国道第8号"]),
        ("国道159号", ["国道159号", "一般国道159号"]),
        ("国道159号（七尾バイパス）", ["一般国道159号 七尾バイパス"]),
        (
            "輪島浦上線",
            ["石川県道38号（輪島浦上線）", "主要地方道輪島浦上線", "(主)輪島浦上線", "県道輪島浦上線", "輪島浦上"],
        ),
        ("市道幹1‐2号線", ["市道幹1-2号線", "市道幹１－２号", "幹1ー2号線", "黒部市道幹1−2号線"]),
        ("県道5号", ["富山県道5号", "主要地方道5号線", "一般県道5号（何某線）"]),
        ("鈴ヶ嶺矢波線", ["石川県道288号（鈴ケ嶺矢波線）"]),
        ("101号線", ["市道101号"]),
        ("幹線9号", ["幹線９号線"]),
        ("県道7号（穴水門前線）", ["穴水門前線", "石川県道7号"]),
        # Another grade, number or title; two routes; a road with a chainage of its own.
        (N, ["県道8号", "国道80号", "国道5号", "加賀インタ線", "石川県道7号（池田江崎線）", "9号", "国道", "珠洲市道"]),
        (N, ["5号線", "国道8号（金沢バイパス）", "輪島市道（房田1号線）", "輪島浦上線（旧道）"]),
    ],
)
def test_a_name_fits_through_its_dressings(route, names):
    assert {name: meant(name) for name in names} == dict.fromkeys(names, route)


def test_an_alias_outranks_every_other_fit():
    assert meant("のと里山海道", のと里山海道="一般国道8号") == "国道8号"
    assert meant("５号線", **{"5号線": "市道5号線"}) == "市道5号線"
    assert meant("国道8号", 国道8号="輪島浦上線") == "輪島浦上線"


def test_an_alias_of_no_road_is_reported():
    findings = cut(road((0, 0), (100, 0)), aliases={"x": "A", "y": "Z"})["findings"]
    assert list(zip(findings["code"], findings["value"], strict=True)) == [("alias_unknown", "y = Z")]


TWO_FIVES = road((0, 0), (100, 0), route="県道5号"), road((0, 500), (100, 500), route="市道5号線")


def test_a_name_that_would_fit_two_routes_is_settled_by_position():
    nearer = road((0, 508), (100, 508), route="国道8号")
    tables = survey(*TWO_FIVES, nearer, damage=[spot(50, 2, route="5号線"), spot(50, 507, route="5号線")])
    assert values(tables["damage_points"], "segment_id") == ["県道5号-0001", "市道5号線-0001"]
    assert values(tables["damage_points"], "route") == ["県道5号", "市道5号線"]
    assert reported(tables) == []


def test_with_no_position_it_is_reported_and_not_guessed():
    tables = survey(*TWO_FIVES, damage=[{"kind": "step", "kinds": "step", "route": "5号線", "from_m": 50}])
    assert values(tables["damage_points"], "segment_id") == values(tables["damage_points"], "lon") == [N]
    assert reported(tables) == [("damage_without_route", "row 2")]


@pytest.mark.parametrize(
    ("source", "record", "code"),
    [
        ("damage", spot(50, 3), "damage_route_unknown"),
        ("restrictions", line((0, 3), (100, 3), kind="closure"), "restriction_route_unknown"),
        ("pavement", line((0, 3), (100, 3), pavement_cm=30), "pavement_route_unknown"),
    ],
)
def test_a_position_outranks_a_name_that_fits_no_road_and_the_offered_alias_works(source, record, code):
    sources = {source: [record | {"route": '海"道'}]}
    tables = survey(road((0, 0), (100, 0)), **sources)
    found = tables["segment_survey"].iloc[0]
    assert found["pavement_cm"] == 30 if source == "pavement" else found["traffic_rank"] != "none"
    assert reported(tables) == [(code, "row 2")]
    aliases = tomllib.loads(tables["findings"]["message"][0].rpartition(": ")[2])
    assert reported(survey(road((0, 0), (100, 0)), **sources, settings={"aliases": aliases})) == []


@pytest.mark.parametrize(("north", "segment_id"), [(1000, N), (1000.1, "A-0001")])
def test_a_namesake_far_away_does_not_hold_a_record(north, segment_id):
    roads = road((0, 0), (100, 0)), road((0, north), (100, north), route="B")
    assert values(survey(*roads, damage=[spot(50, route="B")])["damage_points"], "segment_id") == [segment_id]


def test_a_line_with_no_name_is_still_a_road():
    roads = road((0, 0), (100, 0)), road((0, 10), (300, 10), route=None, district="D")
    tables = cut(*roads)
    assert values(tables["routes"], "route") == ["A", UNNAMED_ROUTE]
    assert values(tables["road_segments"], "district") == [N, "D", "D", "D"]
    assert reported(tables) == [("road_unnamed", "row 3")]
    damage = [spot(50, 9, route="A"), spot(250, 9, route="A")]
    found = survey(*roads, damage=damage, restrictions=[line((0, 9), (200, 9), kind="closure", route="A")])
    assert values(found["damage_points"], "segment_id") == ["A-0001", f"{UNNAMED_ROUTE}-0003"]
    assert values(found["segment_survey"], "restriction") == ["closure", N, "closure", N]


@pytest.mark.parametrize(("east", "closed"), [(49, [N, N]), (50, ["closure", N]), (110, ["closure"] * 2)])
def test_a_road_of_another_name_counts_only_where_it_shares_50_m(east, closed):
    side_road = line((0, 1), (east, 1), (east, 500), kind="closure", route="林道")
    tables = survey(road((0, 0), (200, 0)), restrictions=[side_road])
    assert values(tables["segment_survey"], "restriction") == closed
    assert "aliases" not in tables["findings"]["message"][0]

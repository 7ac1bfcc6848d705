"""A straight road, 400 m long, with every expected value worked by hand. Centres are at 50, 150, 250 and 350 m."""

import pandas as pd
import pytest
import shapely

from tests.transforms.roads.small_road import box, cut, line, reported, road, scenarios, spot, survey, values
from transforms.base.frames import DTYPES
from transforms.roads.overlay.stage import overlay_segments
from transforms.roads.placing.events import name_events
from warehouse.tables.roads import TABLES

ROAD = road((0, 0), (400, 0))
N = None


def column(name, *roads, **sources):
    return values(survey(*(roads or [ROAD]), **sources)["segment_survey"], name)


def with_ground(tables, h1_m):
    ground = tables["segment_survey"][["segment_id"]].assign(
        h1_m=pd.Series(h1_m, dtype=float), pl=7.0, water_table_m=1.0, h2_m=3.0, nearest_boring_m=40.0
    )
    both = pd.concat([ground.assign(scenario="s0"), ground.assign(scenario="s1", pl=9.0)], ignore_index=True)
    return overlay_segments(tables["segment_survey"], both, **name_events(scenarios(None, None)))


def test_damage_belongs_to_one_segment_within_20_m():
    tables = survey(ROAD, damage=[spot(50, 20), spot(60, 20.001), spot(100, 5), spot(100.2, 5), spot(412, 16)])
    assert values(tables["damage_points"], "segment_id") == ["A-0001", N, "A-0001", "A-0002", "A-0004"]
    assert values(tables["damage_points"], "distance_m") == [20, N, 5, 5, 20]
    assert values(tables["segment_survey"], "damage_count") == [2, 1, 0, 1]
    assert reported(tables) == [("damage_unmatched", "row 3")]


def test_damage_keeps_to_the_route_that_it_names():
    damage = [spot(50, 9), spot(50, 9, route="ａ"), spot(50, 9, route="Z"), spot(300, 0, route="B")]
    tables = survey(ROAD, road((0, 10), (100, 10), route="B"), damage=damage)
    assert values(tables["damage_points"], "segment_id") == ["B-0001", "A-0001", "B-0001", N]
    assert reported(tables) == [("damage_route_unknown", "row 4"), ("damage_unmatched", "row 5")]


def test_damage_on_the_far_side_of_the_world_is_unmatched():
    tables = survey(
        ROAD,
        damage=[spot(0) | {"lon": 50.0, "lat": 0.0, "geometry": shapely.Point(50, 0)}],
        pipes=[line((0, 0), (9, 0))],
    )
    assert reported(tables) == [("damage_unmatched", "row 2")]


def test_a_repeated_record_is_kept_and_ids_do_not_follow_row_numbers():
    tables = survey(ROAD, damage=[spot(50), spot(50)])
    ids = values(tables["damage_points"], "damage_id")
    assert len(set(ids)) == 2
    assert values(tables["segment_survey"], "damage_count") == [2, 0, 0, 0]
    assert reported(tables) == [("damage_repeated", "row 3")]
    later = survey(ROAD, damage=[spot(50, severity=1), spot(50), spot(50)])
    assert values(later["damage_points"], "damage_id")[1:] == ids


def test_damage_figures():
    damage = [
        spot(10, kind="crack", displacement_cm=30, severity=1),
        spot(20, kind="crack", displacement_cm=4),
        spot(30, kind="settlement", displacement_cm=-8, severity=2),
        spot(40, kind="step", displacement_cm=6),
        spot(50, kind="structure", displacement_cm=99),
        spot(150, kind="manhole_uplift", displacement_cm=40, severity=3),
        spot(250, kind="sand_boil", displacement_cm=20),
    ]
    found = survey(ROAD, damage=damage)["segment_survey"]
    assert values(found, "max_horizontal_cm") == [30, N, N, N]
    assert values(found, "max_vertical_cm") == [8, 40, N, N]
    assert values(found, "mean_severity") == [1.5, 3, N, N]
    assert values(found, "sand_boil") == [False, False, True, False]
    assert values(found, "vertical_rank") == ["medium", "large", "none", "none"]


@pytest.mark.parametrize(
    ("amount_cm", "rank"),
    [
        *((0, "small"), (4.99, "small"), (5, "medium"), (9.99, "medium"), (10, "large"), (-10, "large"), (N, N)),
        (4.9999999, "medium"),  # round-off, as from a change of unit
    ],
)
def test_vertical_rank(amount_cm, rank):
    tables = survey(ROAD, damage=[spot(50, kind="heave", displacement_cm=amount_cm), spot(60, kind="step")])
    assert values(tables["segment_survey"], "vertical_rank") == [rank, "none", "none", "none"]
    assert values(tables["damage_points"], "vertical_rank") == [rank, N]


@pytest.mark.parametrize(
    ("kind", "rank"),
    [("closure", "large"), ("emergency_work", "large"), ("repair", "medium"), ("lane_restriction", "small")],
)
def test_traffic_rank_reads_restrictions_and_actions(kind, rank):
    restrictions = [line((0, 0), (100, 0), kind=each) for each in ("lane_restriction", kind)]
    damage = [spot(150, action=kind), spot(160, action="lane_restriction"), spot(250)]
    found = survey(ROAD, restrictions=restrictions, damage=damage)["segment_survey"]
    assert values(found, "traffic_rank") == [rank, rank, "small", "none"]
    assert values(found, "restriction") == [kind, N, N, N]
    assert values(found, "damage_action") == [N, kind, N, N]


@pytest.mark.parametrize(
    ("points", "closed"),
    [
        ([(100, 0), (200, 0)], [2]),
        ([(200, 20), (100, 20)], [2]),
        ([(200, 20.001), (100, 20.001)], []),
        ([(98.1, 3), (202, 3)], [2, 3]),
        ([(150, 0), (151, 0)], [2]),
        ([(150, -50), (150, 50)], []),
        ([(100, -30), (200, 30)], []),
        ([(400, 0), (500, 0)], []),
        ([(100, 50), (100, 0), (200, 0), (200, -50)], [2]),
    ],
)
def test_a_restriction_counts_where_it_runs_along(points, closed):
    tables = survey(ROAD, restrictions=[line(*points, kind="closure")])
    assert values(tables["segment_survey"], "restriction") == ["closure" if n in closed else N for n in (1, 2, 3, 4)]
    assert reported(tables) == ([] if closed else [("restriction_unmatched", "row 2")])


def test_a_closure_takes_the_nearest_roadway_unless_it_names_another_route():
    roads = [road((0, north), (100, north), route=name) for name, north in (("A", 0), ("B", 0), ("C", 12))]
    assert column("restriction", *roads, restrictions=[line((0, 2), (100, 2), kind="repair")]) == ["repair"] * 2 + [N]
    named = line((0, 2), (100, 2), kind="repair", route="C")
    assert column("restriction", *roads, restrictions=[named]) == [N, N, "repair"]


@pytest.mark.parametrize(
    ("from_m", "to_m", "closed", "beyond"),
    [
        (100, 200, [2], False),
        (99, 201, [1, 2, 3], False),
        (N, N, [1, 2, 3, 4], False),
        (0, 0, [1], False),
        (150, 150, [2], False),
        (350, 401, [4], False),
        (350, 402, [4], True),
        (400, 400.5, [], True),
        (500, N, [], True),
    ],
)
def test_a_restriction_by_chainage(from_m, to_m, closed, beyond):
    tables = survey(ROAD, restrictions=[{"kind": "closure", "route": "a", "from_m": from_m, "to_m": to_m}])
    assert values(tables["segment_survey"], "restriction") == ["closure" if n in closed else N for n in (1, 2, 3, 4)]
    assert reported(tables) == [("restriction_beyond_route", "row 2")] * beyond


def test_a_road_that_nobody_surveyed_is_not_undamaged():
    roads = road((0, 0), (200, 0), surveyed=False), road((200, 0), (300, 0)), road((300, 0), (400, 0), surveyed=True)
    sources = {"damage": [spot(150)], "pipes": [line((0, 0), (400, 0))]}
    found = survey(*roads, **sources, restrictions=[line((0, 0), (90, 0), kind="closure")])["segment_survey"]
    assert values(found, "surveyed") == [False, True, True, True]
    assert values(found, "damage_count") == values(found, "pipe_damage_count") == [N, 1, 0, 0]
    assert values(found, "sand_boil") == [N, False, False, False]
    assert values(found, "traffic_rank") == [N, "small", "none", "none"]
    assert values(found, "vertical_rank") == [N, "none", "none", "none"]
    assert values(found, "has_pipe") == [True] * 4
    assert column("surveyed", *roads) == [False, False, True, True]
    assert column("surveyed", *roads, files=[]) == [False, False, False, True]


def test_damage_is_over_a_pipe_within_half_a_metre():
    damage = [
        spot(10, 2.5, "crack", displacement_cm=3),
        spot(20, 2.501, "crack", displacement_cm=9),
        spot(30, 2, "settlement", displacement_cm=-7),
        spot(150, 2, "step", displacement_cm=12),
    ]
    tables = survey(ROAD, damage=damage, pipes=[line((0, 2), (100, 2))])
    assert values(tables["damage_points"], "over_pipe") == [True, False, True, False]
    found = tables["segment_survey"]
    assert values(found, "has_pipe") == [True, False, False, False]
    assert values(found, "pipe_damage_count") == [2, 0, 0, 0]
    assert values(found, "pipe_max_horizontal_cm") == [3, N, N, N]
    assert values(found, "pipe_max_vertical_cm") == [7, N, N, N]


def test_a_pipe_that_crosses_counts_and_one_that_ends_at_the_road_does_not():
    pipes = [line((50, -30), (50, 30)), line((150, 30), (150, -0.01)), line((300, -30), (300, 30))]
    # The last passes through a joint, where it only touches the ends of two segments.
    assert column("has_pipe", pipes=pipes) == [True, False, False, False]


def test_a_source_that_the_study_lacks_gives_null():
    tables = survey(ROAD, damage=[spot(50)])
    assert values(tables["damage_points"], "over_pipe") == [N]
    for name in ("has_pipe", "pipe_damage_count", "reclaimed", "surroundings", "pavement_cm"):
        assert values(tables["segment_survey"], name) == [N] * 4


def test_pavement_is_read_at_the_centre():
    pavement = [
        {"route": "A", "to_m": 150, "pavement_cm": 30},
        {"route": "Ａ", "from_m": 150, "to_m": 350, "pavement_cm": 45, "base_material": "HMS"},
    ]
    tables = survey(ROAD, pavement=pavement)
    assert values(tables["segment_survey"], "pavement_cm") == [30, 45, 45, N]
    assert values(tables["segment_survey"], "base_material") == [N, "HMS", "HMS", N]
    assert values(tables["pavement"], "route") == ["A", "A"]
    assert reported(tables) == []


def test_of_overlapping_pavement_records_the_shorter_holds():
    pavement = [{"route": "A", "pavement_cm": 30}, {"route": "A", "from_m": 200, "to_m": 450, "pavement_cm": 60}]
    tables = survey(ROAD, pavement=pavement)
    assert values(tables["segment_survey"], "pavement_cm") == [30, 30, 60, 60]
    assert reported(tables) == [("pavement_beyond_route", "row 3"), ("pavement_overlap", "row 3")]


def test_the_earliest_landfill_year_holds_at_the_centre():
    landfill = [box(0, -9, 150, 9, year=1978), box(40, -9, 60, 9, year=1968), box(200, -9, 349.9, 9)]
    assert column("landfill_year", landfill=landfill) == [1968, 1978, N, N]
    assert column("reclaimed", landfill=landfill) == [True, True, True, False]


def test_surroundings_are_the_kinds_within_50_m():
    features = [
        line((10, 50), (20, 50), kind="river"),
        line((10, 40), (20, 40), kind="river"),
        box(90, 5, 110, 9, kind="park"),
        line((300, 50.001), (400, 50.001), kind="revetment"),
    ]
    assert column("surroundings", surroundings=features) == ["park, river", "park", N, N]


def test_h1_with_pavement_adds_pavement_and_improved_subgrade_in_every_scenario():
    pavement = [
        {"route": "A", "to_m": 100, "pavement_cm": 40, "subgrade_improved_cm": 60},
        {"route": "A", "from_m": 100, "to_m": 300, "pavement_cm": 25},
    ]
    overlay = with_ground(survey(ROAD, pavement=pavement), h1_m=[2, 2, N, 2])["segment_overlay"]
    assert values(overlay, "h1_with_pavement_m") == [3, 2.25, N, N] * 2
    assert values(overlay, "pl") == [7] * 4 + [9] * 4


EVERY_SOURCE = {
    "damage": [spot(50), spot(50, route="A")],
    "pavement": [{"route": "A", "pavement_cm": 30}],
    "restrictions": [line((0, 0), (90, 0), kind="repair"), {"kind": "closure", "route": "A"}],
    "pipes": [line((0, 0), (90, 0))],
    "landfill": [box(0, -9, 90, 9, year=1970)],
    "surroundings": [box(0, -9, 90, 9, kind="park")],
    "districts": [box(0, -9, 90, 9, district="D")],
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("roads", [[], [ROAD]])
@pytest.mark.parametrize("sources", [{}, EVERY_SOURCE])
def test_every_table_comes_as_declared_with_or_without_roads(roads, sources):
    tables = cut(*roads) | survey(*roads, **sources)
    tables |= with_ground(tables, h1_m=[2] * 4 * len(roads))
    for table in (table for table in TABLES if table.name not in ("survey_coverage", "segments")):
        frame = tables[table.name]
        assert list(frame.dtypes.items()) == [(each.name, DTYPES[each.type]) for each in table.columns]
        assert all(frame[each.name].notna().all() for each in table.columns if not each.nullable)
        if table.name in sources:
            assert len(frame) == len(sources[table.name])
    assert len(tables["damage_points"]) == len(sources.get("damage", ()))

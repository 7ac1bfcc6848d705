import pandas as pd
import pytest
import shapely

from expectations.inputs import PLACED, check_editions, check_nearness, validate_logs, validate_records
from tests.records import records
from transforms.base.findings import join_findings
from transforms.settings.roads import RoadSettings
from transforms.sources.records import LOG_RECORDS, OTHER_RECORDS

EDITION = {"file_id": "f", "path": "damage/a.csv", "status": "read", "records_read": 10, "records_replaced": 0}


def gate(editions=(), **tables):
    editions = pd.DataFrame([EDITION | {"replaced_by": None, "usable": True} | row for row in editions or [{}]])
    logs, others = (
        {name: records(name, *tables.get(name, ())) for name in own} for own in (LOG_RECORDS, OTHER_RECORDS)
    )
    stages = [validate_logs(**logs), validate_records(RoadSettings(), **others)]
    kept = stages[0] | stages[1]
    stages.append(check_nearness(**{name: kept[name] for name in PLACED}))
    stages.append(check_editions(editions.assign(source_file=editions["path"])))
    return kept | {"findings": join_findings(stage["findings"] for stage in stages)}


def site(boring_id, lat=35.6):
    return {"boring_id": boring_id, "lon": 139.9, "lat": lat}


def found(result):
    return list(result["findings"][["severity", "code", "place"]].itertuples(index=False, name=None))


def test_good_rows_pass():
    result = gate(sites=[site("a")], layers=[{"boring_id": "a", "top_m": 0, "bottom_m": 2}])
    assert found(result) == []
    assert set(result["log_checks"]["success"]) == {True}
    assert len(result["layers"]) == 1


def test_a_row_with_two_faults_is_rejected_once_and_the_rest_go_on():
    good = {"kind": "step", "lon": 139.9, "lat": 35.6}
    result = gate(damage_records=[good, good | {"kind": "tsunami", "severity": 9}, good | {"kind": None}])
    assert sorted(found(result)) == [("rejected", "missing_value", "row 4"), ("rejected", "unknown_code", "row 3")]
    assert list(result["damage_records"]["source_place"]) == ["row 2"]


def test_every_failing_row_is_named_however_many():
    result = gate(damage_records=[{"kind": "step", "lon": 139.9, "lat": 35.6, "severity": 4}] * 1500)
    assert len(result["findings"]) == 1500
    assert result["damage_records"].empty


def test_of_two_rows_with_one_key_the_first_counts():
    test = {"boring_id": "a", "start_depth_m": 1, "depth_m": 1.15}
    result = gate(sites=[site("a")], tests=[test | {"n_value": 3}, test | {"n_value": 9}])
    assert found(result) == [("rejected", "repeated_key", "row 3")]
    assert list(result["tests"]["n_value"]) == [3]


def test_a_rejected_boring_takes_its_rows_with_it():
    result = gate(sites=[site("a") | {"elevation_m": 9999}], layers=[{"boring_id": "a", "top_m": 0, "bottom_m": 2}])
    assert [code for _, code, _ in found(result)] == ["out_of_range", "boring_rejected"]


def test_a_route_must_be_a_road():
    road = {"route": "幹線9号", "geometry": shapely.LineString([(139.9, 35.6), (139.91, 35.6)])}
    result = gate(road_lines=[road], pavement_records=[{"route": "幹線９号"}, {"route": "幹線8号"}])
    assert found(result) == [("rejected", "unknown_route", "row 3")]


def test_a_point_far_from_the_rest_is_named_and_kept():
    result = gate(sites=[*(site(f"{n}", 35.6 + n / 1000) for n in range(8)), site("astray", 36.607)])
    assert found(result) == [("warning", "far_from_rest", "row 10")]
    assert round(float(result["findings"]["value"][0])) == 112  # 1.004 degrees of latitude to the fifth neighbour
    assert len(result["findings"]["value"][0]) == len("111.6")
    assert len(result["sites"]) == 9


def test_a_whole_source_in_the_wrong_place_is_named():
    strays = [{"kind": "step", "lon": 138.5, "lat": 35.6}] * 8
    result = gate(sites=[site(f"{n}") for n in range(20)], damage_records=strays)
    assert [code for _, code, _ in found(result)] == ["far_from_rest"] * 8


def test_a_source_that_shrank_is_named():
    earlier = {"path": "damage/old.csv", "status": "replaced", "records_replaced": 100, "replaced_by": "damage/a.csv"}
    result = gate([earlier, {"records_read": 79}])
    assert result["findings"][["code", "path", "value"]].to_numpy().tolist() == [
        ["source_shrank", "damage/a.csv", "100 to 79"]
    ]
    assert found(gate([earlier, {"records_read": 80}])) == []


def test_a_kept_row_is_as_it_came():
    rows = [site("a") | {"elevation_m": 9999}, site("b")]
    pd.testing.assert_frame_equal(gate(sites=rows)["sites"], records("sites", *rows)[1:].reset_index(drop=True))


def test_a_name_that_fits_two_routes_is_rejected():
    shape = shapely.LineString([(139.9, 35.6), (139.91, 35.6)])
    roads = [{"route": route, "geometry": shape} for route in ("国道9号", "県道9号")]
    result = gate(road_lines=roads, pavement_records=[{"route": "国道9号"}, {"route": "9号"}])
    assert found(result) == [("rejected", "ambiguous_route", "row 3")]


@pytest.mark.parametrize(("before", "value"), [(1, "1 to 0"), (0, "100 to 0")])
def test_an_edition_is_held_against_the_last_that_had_records(before, value):
    earlier = {"path": "damage/old.csv", "status": "replaced", "replaced_by": "damage/a.csv"}
    editions = [earlier | {"records_replaced": 100}, earlier | {"records_replaced": before}, {"records_read": 0}]
    assert list(gate(editions)["findings"]["value"]) == [value]


@pytest.mark.parametrize(("degrees", "is_far"), [(0.268, False), (0.273, True)])
def test_far_is_over_30_km(degrees, is_far):
    """A degree of latitude is 111 km, so these are 29.7 and 30.3 km."""
    result = gate(sites=[*(site(f"{n}") for n in range(8)), site("astray", 35.6 + degrees)])
    assert found(result) == [("warning", "far_from_rest", "row 10")] * is_far

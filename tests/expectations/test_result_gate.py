import dataclasses
import math

import pandas as pd
import pytest

from expectations.results import audit_table, audit_totals, audited_columns, audited_tables, block_on_failure
from transforms.base.errors import EkijoError
from warehouse.query import current_release
from warehouse.store.frames import load_frame
from warehouse.store.study import open_study
from warehouse.tables.registry import TABLES


@pytest.fixture
def tables(built_study):
    study = open_study(built_study)
    return {name: load_frame(study, sha256, shapes=False) for name, sha256 in current_release(study).tables.items()}


def failed(results):
    return list(results.loc[~results["success"], "check_name"])


@pytest.mark.parametrize(
    ("table", "column", "value", "check"),
    [
        ("liquefaction_borings", "pl", 100.5, "in_range"),
        ("liquefaction_depths", "fl", math.inf, "in_range"),
        ("liquefaction_borings", "pl_class", "huge", "known_value"),
        ("borings", "lon", None, "not_null"),
        ("damage_points", "segment_id", "nowhere", "reference"),
        ("liquefaction_depths", "depth_m", 7.7, "reference"),
    ],
)
def test_one_wrong_value_blocks_the_release(tables, table, column, value, check):
    tables[table].loc[0, column] = value
    results = audit_table(TABLES[table], tables)
    assert failed(results) == [check]
    with pytest.raises(EkijoError, match=f"{table}: {check}"):
        block_on_failure(results)


@pytest.mark.parametrize("table", ["borings", "spt_tests"])
def test_a_repeated_key_fails(tables, table):
    tables[table] = pd.concat([tables[table], tables[table].head(1)], ignore_index=True)
    assert failed(audit_table(TABLES[table], tables)) == ["unique_key"]


def totals(tables, **counts):
    records = {"sites": 2, "layers": 4, "tests": 2, "damage_records": 2, "road_lines": 1} | counts
    names = "borings soil_layers spt_tests liquefaction_borings routes road_segments damage_points segment_overlay"
    published = {name: tables[name] for name in [*names.split(), "segments", "damage_segments", "source_files"]}
    frames = {name: pd.DataFrame(index=range(count)) for name, count in records.items()}
    return failed(audit_totals(**frames, **published, scenario_settings=["quake"])["total_checks"])


@pytest.mark.parametrize(
    ("table", "column", "check"),
    [
        ("road_segments", "length_m", "segment_lengths_add_up"),
        ("segment_overlay", "damage_count", "damage_counts_add_up"),
        ("segments", "damage_count_once", "records_count_once"),
        ("source_files", "records_kept", "read_is_kept_plus_rejected"),
    ],
)
def test_a_sum_that_is_off_by_one_fails(tables, table, column, check):
    assert totals(tables) == []
    tables[table].loc[0, column] += 1
    assert totals(tables) == [check]


def test_an_empty_table_does_not_pass_for_lack_of_rows(tables):
    tables["liquefaction_borings"] = tables["liquefaction_borings"].head(0)
    assert totals(tables) == ["row_count"]


@pytest.mark.parametrize(("column", "value"), [("pl", -1), ("pl", 101), ("pl_class", "huge"), ("method", None)])
def test_one_wrong_row_deep_in_a_long_table_fails_also_after_a_pass(tables, column, value):
    table = dataclasses.replace(TABLES["liquefaction_borings"], key=())
    tables[table.name] = pd.concat([tables[table.name]] * 5000, ignore_index=True)
    met_before = set()
    assert failed(audit_table(table, tables, met_before)) == []
    tables[table.name].loc[7777, column] = value
    assert audit_table(table, tables, met_before)["rows_failed"].sum() == 1


@pytest.mark.parametrize(("routes", "passes"), [(0, False), (1, True), (3, True), (4, False)])
def test_three_lines_make_one_to_three_routes(tables, routes, passes):
    tables["routes"] = tables["routes"].loc[[0] * routes].reset_index(drop=True)
    assert totals(tables, road_lines=3) == ([] if passes else ["row_count"])


def test_a_row_too_many_fails(tables):
    assert totals(tables, layers=3) == ["row_count"]


def test_sums_hold_with_rejected_records_unsurveyed_roads_and_a_route_of_no_length(tables):
    tables["source_files"].loc[0, ["records_read", "records_kept", "records_rejected"]] = [10, 7, 3]
    overlay = tables["segment_overlay"]
    assert (overlay["damage_count"] == 0).any()
    overlay["damage_count"] = overlay["damage_count"].mask(overlay["damage_count"] == 0)
    tables["routes"] = pd.concat(
        [tables["routes"], tables["routes"].assign(route="dot", length_m=0.0)], ignore_index=True
    )
    assert totals(tables, road_lines=2) == []


def test_only_a_failed_check_of_results_blocks_and_each_is_named():
    checks = pd.DataFrame(
        [
            ("results", True, "borings", "not_null", "lon", "{}", None),
            ("inputs", False, "sites", "not_null", "lon", "{}", "[null]"),
            ("results", False, "borings", "not_null", "lat", "{}", "[null]"),
            ("results", False, "routes", "row_count", None, '{"min_value": 1}', "0"),
        ],
        columns=["gate", "success", "table_name", "check_name", "column_name", "parameters", "observed"],
    )
    block_on_failure(checks[:2])
    with pytest.raises(EkijoError) as blocked:
        block_on_failure(checks)
    assert str(blocked.value).splitlines()[1:] == [
        "  borings: not_null of lat fails, found [null]",
        '  routes: row_count of the table expected {"min_value": 1}, found 0',
    ]


def test_every_table_is_audited_but_the_audits_own():
    assert TABLES.keys() - {table.name for table in audited_tables()} == {"validation_results"}


def test_an_audit_needs_only_the_columns_that_it_asks_for(tables):
    table = TABLES["liquefaction_depths"]
    tables[table.name].loc[0, "depth_m"] = 7.7
    asked = {name: tables[name][columns] for name, columns in audited_columns(table).items()}
    assert failed(audit_table(table, asked)) == ["reference"]


@pytest.mark.parametrize(("off_m", "passes"), [(-0.06, False), (-0.04, True), (0.04, True), (0.06, False)])
def test_segments_add_up_to_their_route_within_5_cm(tables, off_m, passes):
    tables["road_segments"].loc[0, "length_m"] += off_m
    assert totals(tables) == ([] if passes else ["segment_lengths_add_up"])

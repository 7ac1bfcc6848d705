"""A study's own checks on a table of five rows. The expected verdicts are counted by hand."""

import json
from datetime import date

import lxml.html
import pytest

from expectations.library import expectation_classes, run_suite
from expectations.own.conditions import condition_text, parse_condition
from expectations.own.failures import describe_failure
from expectations.own.running import run_own_suite
from expectations.rendering import results_html
from tests.expectations.own.made_suites import FRAME, TABLE, expect, parsed, result_of, suite_text

PAIR = {"column_A": "end", "column_B": "day"}
QUANTILE = {"quantiles": [1.0], "value_ranges": [[0, 10]]}
EVEN = {"values": ["small", "large"], "weights": [0.5, 0.5]}
# kind, arguments, success, rows failed
CASES = [
    ("column_values_to_be_between", {"column": "cm", "max_value": 10}, False, 1),
    ("column_values_to_be_between", {"column": "cm", "max_value": 10, "mostly": 0.75}, True, 1),
    ("column_values_to_be_between", {"column": "cm", "max_value": 10, "mostly": 0.76}, False, 1),
    ("column_values_to_be_between", {"column": "n", "min_value": 1}, False, 1),
    ("column_values_to_be_between", {"column": "day", "max_value": "2024-01-03"}, False, 1),
    ("column_values_to_be_between", {"column": "day", "min_value": "2024-01-01T00:00:00"}, True, 0),
    ("column_mean_to_be_between", {"column": "cm", "min_value": 9, "max_value": 9}, True, None),
    ("column_mean_to_be_between", {"column": "cm", "max_value": 8.9}, False, None),
    ("column_mean_to_be_between", {"column": "open", "min_value": 0.75, "max_value": 0.75}, True, None),
    ("column_sum_to_be_between", {"column": "open", "min_value": 3, "max_value": 3}, True, None),
    ("column_median_to_be_between", {"column": "n", "min_value": 1.5, "max_value": 1.5}, True, None),
    ("column_stdev_to_be_between", {"column": "n", "max_value": 1.7}, False, None),
    ("column_max_to_be_between", {"column": "day", "min_value": "2024-02-01"}, True, None),
    ("column_min_to_be_between", {"column": "day", "min_value": "2024-01-02"}, False, None),
    ("column_quantile_values_to_be_between", {"column": "n", "quantile_ranges": QUANTILE}, True, None),
    ("column_values_to_be_in_set", {"column": "open", "value_set": [True]}, False, 1),
    ("column_values_to_be_in_set", {"column": "day", "value_set": ["2024-01-01"]}, False, 3),
    ("column_values_to_not_be_in_set", {"column": "day", "value_set": ["2024-01-01"]}, False, 1),
    ("column_values_to_not_be_in_set", {"column": "open", "value_set": [False]}, False, 1),
    ("column_distinct_values_to_contain_set", {"column": "day", "value_set": ["2024-01-01"]}, True, None),
    ("column_distinct_values_to_equal_set", {"column": "open", "value_set": [True, False]}, True, None),
    ("column_distinct_values_to_be_in_set", {"column": "n", "value_set": [0, 1, 2]}, False, None),
    ("column_most_common_value_to_be_in_set", {"column": "size", "value_set": ["small"]}, True, None),
    ("column_values_to_not_be_null", {"column": "end"}, False, 2),
    ("column_values_to_be_unique", {"column": "route"}, False, 2),
    ("column_values_to_be_increasing", {"column": "end"}, False, 1),
    ("column_values_to_be_increasing", {"column": "n"}, True, 0),
    ("column_values_to_match_regex", {"column": "route", "regex": r"^国道\d+号$"}, False, 2),
    ("column_values_to_match_regex", {"column": "geometry", "regex": "^POINT"}, True, 0),
    ("column_value_lengths_to_be_between", {"column": "route", "min_value": 3}, False, 1),
    ("column_value_z_scores_to_be_less_than", {"column": "cm", "threshold": 1, "double_sided": True}, False, 1),
    (
        "column_kl_divergence_to_be_less_than",
        {"column": "size", "partition_object": EVEN, "threshold": 0.2},
        True,
        None,
    ),
    ("column_proportion_of_non_null_values_to_be_between", {"column": "n", "min_value": 0.9}, False, None),
    ("column_values_to_be_of_type", {"column": "n", "type_": "int64"}, True, None),
    ("column_values_to_be_of_type", {"column": "cm", "type_": "int64"}, False, None),
    ("column_pair_values_a_to_be_greater_than_b", PAIR, False, 2),
    ("column_pair_values_a_to_be_greater_than_b", PAIR | {"ignore_row_if": "either_value_is_missing"}, False, 1),
    ("column_pair_values_a_to_be_greater_than_b", {"column_A": "id", "column_B": "n"}, False, 1),
    ("column_pair_values_to_be_in_set", PAIR | {"value_pairs_set": [["2024-01-02", "2024-01-01"]]}, False, 3),
    ("compound_columns_to_be_unique", {"column_list": ["route", "open"]}, False, 2),
    ("table_row_count_to_equal", {"value": 3, "row_condition": "size == 'small'"}, True, None),
    ("table_row_count_to_equal", {"value": 0, "row_condition": "cm > 99"}, True, None),
    ("table_columns_to_match_set", {"column_set": ["id"], "exact_match": False}, True, None),
    ("column_to_exist", {"column": "cm", "column_index": 1}, True, None),
]


@pytest.mark.parametrize(("kind", "arguments", "success", "rows_failed"), CASES)
def test_a_verdict_is_that_of_all_rows(kind, arguments, success, rows_failed):
    result = result_of(expect(kind, **arguments))
    assert "error" not in json.loads(result["details"] or "{}")
    assert (result["success"], result["rows_failed"]) == (success, rows_failed)
    assert result["rows_shown"] == result["rows_checked"]


def test_the_data_docs_show_each_check_beside_its_own_verdict(caplog):
    checks = [expect(kind, {"description": f"case{at}"}, **terms) for at, (kind, terms, *_) in enumerate(CASES)]
    rows = json.loads(run_own_suite(parsed(suite_text(*checks)), FRAME).to_json(orient="records"))
    page = lxml.html.fromstring(results_html("made", rows, "en"))
    for at, (_, _, success, _) in enumerate(CASES):
        [row] = page.xpath(f"//tr[td[contains(., 'case{at} ')]]")
        assert bool(row.find_class("fa-check-circle")) == success
    assert [record.message for record in caplog.records if record.levelname == "ERROR"] == []


def test_a_failure_names_its_rows_and_its_condition():
    about = {"description": "Low steps", "severity": "warning"}
    result = result_of(expect("column_values_to_be_between", about, column="cm", max_value=2, row_condition="id > 1"))
    assert (result["gate"], result["severity"], result["rows_shown"]) == ("study", "warning", 4)
    assert json.loads(result["details"])["failed_rows"] == [{"id": 3, "cm": 3.0}, {"id": 4, "cm": 30.0}]
    assert str(describe_failure(result)) == (
        'checks/made.json: Low steps (cm, {"max_value": 2, "row_condition": "id > 1"}): '
        "2 of 4 rows fail, such as [3.0, 30.0]."
    )


def test_an_expectation_that_raises_fails():
    result = result_of(expect("column_values_to_match_json_schema", column="route", json_schema={"type": "object"}))
    assert not result["success"]
    assert "could not be run" in str(describe_failure(result))


@pytest.mark.parametrize("condition", ["route == '国道８号'", "cm.isnull()"])
def test_a_check_that_finds_no_value_fails_unless_it_may(condition):
    arguments = {"column": "cm", "max_value": 99, "row_condition": condition}
    result = result_of(expect("column_values_to_be_between", **arguments))
    assert (result["success"], result["rows_shown"]) == (False, 0)
    assert "no value to check" in str(describe_failure(result))
    assert result_of(expect("column_values_to_be_between", {"meta": {"may_be_empty": True}}, **arguments))["success"]


def test_an_empty_table_has_no_wrong_row_and_no_mean():
    checks = [
        expect("column_values_to_not_be_null", column="geometry", row_condition="day > '2024-01-01'"),
        expect("column_mean_to_be_between", column="cm", max_value=9),
        expect("table_row_count_to_be_between", min_value=1),
    ]
    assert [result_of(check, FRAME[:0])["success"] for check in checks] == [True, False, False]


@pytest.mark.parametrize(
    ("condition", "ids"),
    [
        ("cm > 1 & cm < 30 | id == 5", [2, 3, 5]),
        ("1 < `cm` <= 3", [2, 3]),
        ("route == 'a&b'", [3]),
        ('col("route") == "国道8号"', [1, 2]),
        ('col("day") >= date("2024-01-03")', [3, 5]),
        ('col("end").notNull()', [1, 2, 5]),
        ("day in ['2024-01-02']", [2]),
        ("open", [1, 2, 5]),
        ("open == false", [3]),
        ("~open", [3, 4]),
        ("n != 1 and not size.isin(['large'])", [1, 3, 5]),
        ("end > day", [1, 5]),
    ],
)
def test_a_condition_selects_its_rows(condition, ids):
    assert FRAME["id"][parse_condition(condition, TABLE)(FRAME)].tolist() == ids


def test_conditions_as_the_library_writes_them_select_what_it_selects():
    classes = expectation_classes()
    from great_expectations import ExpectationSuite
    from great_expectations.expectations.row_conditions import Column

    cm, size = Column("cm"), Column("size")
    conditions = [cm != 2, size.is_not_in(["small"]), (cm > 1) & size.is_not_null() | cm.is_null(), cm != Column("id")]
    for condition in conditions:
        written = classes["expect_column_values_to_be_null"](column="id", row_condition=condition)
        [entry] = ExpectationSuite("ours", expectations=[written]).to_json_dict()["expectations"]
        ours = parse_condition(condition_text(entry["kwargs"]["row_condition"]), TABLE)(FRAME)
        arguments = {"column": "id", "row_condition": condition}
        [theirs] = run_suite("made", FRAME, [("ExpectColumnValuesToBeNull", arguments)], "COMPLETE")
        assert FRAME["id"][ours].tolist() == theirs.result["unexpected_list"] != []


def test_a_suite_that_a_file_context_wrote_is_read(tmp_path):
    classes = expectation_classes()
    import great_expectations as gx
    from great_expectations.expectations.row_conditions import Column

    suite = gx.get_context(mode="file", project_root_dir=tmp_path).suites.add(gx.ExpectationSuite("made"))
    between = classes["expect_column_values_to_be_between"]
    suite.add_expectation(between(column="day", max_value=date(2024, 1, 2), severity="info", notes="Why"))
    suite.add_expectation(between(column="cm", max_value=3, row_condition=Column("open") == True))  # noqa: E712
    results = run_own_suite(parsed((tmp_path / "gx/expectations/made.json").read_text()), FRAME)
    assert results[["severity", "success", "rows_checked"]].to_numpy().tolist() == [
        ["info", False, 5],
        ["critical", True, 3],
    ]

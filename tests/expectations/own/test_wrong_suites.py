"""A wrong suite is refused with its place and what is wrong."""

import pytest

from tests.expectations.own.made_suites import expect, parsed, suite_text
from transforms.base.errors import UsageError

GOOD = expect("column_values_to_not_be_null", column="id")


def refusal(text, **options):
    with pytest.raises(UsageError) as error:
        parsed(text, **options)
    assert error.value.message.text("ja") != str(error.value)
    return str(error.value)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ('{\n"expectations": [\n}', "line 3"),
        ('{"expectations": [], "expectations": []}', "twice"),
        ('{"expectations": [NaN]}', "NaN"),
        ('{"expectations": []}', "at least one"),
        ("[]", "at least one"),
        ('{"expectation": []}', 'expectations"?'),
        ('{"expectations": [3]}', '"type" and "kwargs"'),
        pytest.param("[" * 100_000, "too deeply", id="deep"),
    ],
)
def test_a_wrong_file(text, told):
    assert told in refusal(text)


def test_an_unknown_table():
    assert 'made"?' in refusal(suite_text(GOOD), path="checks/mode.json")


@pytest.mark.parametrize(
    ("entry", "told"),
    [
        (expect("column_values_to_not_be_nul", column="id"), 'expect_column_values_to_not_be_null"?'),
        (expect("column_values_to_not_be_null", column="rout"), 'route"?'),
        (expect("column_values_to_not_be_null"), "column is wrong"),
        (expect("column_values_to_not_be_null", column="id", mostli=0.5), 'mostly"?'),
        (expect("column_values_to_not_be_null", column="id", mostly=0), "above 0"),
        (expect("column_values_to_not_be_null", column="id", mostly=95), "at most 1"),
        (GOOD | {"severity": "warn"}, 'warning"?'),
        (GOOD | {"severty": "info"}, 'severity"?'),
        (expect("column_mean_to_be_between", column="cm", min_value=None), "check nothing"),
        (expect("table_row_count_to_be_between"), "check nothing"),
        (expect("column_values_to_match_regex", column="route"), "check nothing"),
        (expect("column_values_to_match_regex", column="route", regex="("), "regex is wrong"),
        (expect("column_values_to_not_be_in_set", column="n", value_set=[]), "check nothing"),
        (expect("column_values_to_not_be_in_set", column="n", value_set=["1"]), "no value for n"),
        (expect("column_values_to_not_be_in_set", column="size", value_set=["Large"]), 'large"?'),
        (expect("column_values_to_be_in_set", column="size", value_set="small"), "needs a list"),
        (expect("column_values_to_be_between", column="day", min_value=2024), "2024-01-31"),
        (expect("column_values_to_be_between", column="n", min_value=2, max_value=1), "above max_value"),
        (expect("column_mean_to_be_between", column="route", min_value=2), "of type text"),
        (expect("column_pair_values_to_be_equal", column_A="n", column_B="n"), "with itself"),
        (expect("column_max_to_be_between", column="n", min_value={"$PARAMETER": "now()"}), "not available"),
        (expect("column_values_to_match_json_schema", column="route", json_schema={"$ref": "x.json"}), "not available"),
        ({"type": "unexpected_rows_expectation", "kwargs": {"unexpected_rows_query": "FROM {batch}"}}, "not available"),
        (expect("table_row_count_to_equal_other_table", other_table_name="borings"), "not available"),
    ],
)
def test_a_wrong_expectation(entry, told):
    message = refusal(suite_text(GOOD, entry))
    assert message.startswith("checks/made.json, expectation 2: ")
    assert told in message


@pytest.mark.parametrize(
    ("condition", "told"),
    [
        ("size == 'larg'", 'large"?'),
        ("size >= 'large'", "alphabetical"),
        ("cn > 1", "no column cn"),
        ("cm == '1'", "no value for cm"),
        ("day > cm", "cannot be used"),
        ("cm >", "cannot be used"),
        ("", "cannot be used"),
        ("cm > @limit", "cannot be used"),
        ({"type": "comparison", "column": {"name": "cm"}, "operator": "=", "parameter": 1}, "cannot be used"),
        ({"type": "nullity", "column": {"name": "cm.abs()"}, "is_null": True}, "no column"),
    ],
)
def test_a_wrong_condition(condition, told):
    assert told in refusal(suite_text(expect("column_values_to_be_null", column="id", row_condition=condition)))


def test_a_condition_runs_no_code(tmp_path):
    call = f"cm.to_csv({str(tmp_path / 'written.csv')!r})"
    for condition in (call, f"cm > {call}", {"type": "pass_through", "pass_through_filter": f"{call}.isnull()"}):
        entry = expect("column_values_to_be_null", column="id", row_condition=condition, condition_parser="pandas")
        assert "cannot be used" in refusal(suite_text(entry))
    assert list(tmp_path.iterdir()) == []

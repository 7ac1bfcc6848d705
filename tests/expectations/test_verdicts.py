"""The checks that follow from declarations, and the short cuts by which they are decided."""

import math

import pandas as pd
import pytest

from expectations import shortcuts, verdicts
from expectations.check import Check
from expectations.declared import between, column_checks, orphans, unique
from expectations.verdicts import results_table, validate
from transforms.base.columns import Column
from transforms.base.errors import EkijoError


@pytest.fixture(autouse=True)
def nothing_met_yet(monkeypatch):
    monkeypatch.setattr(shortcuts, "_met_in_this_process", set())


@pytest.fixture
def asked(monkeypatch):
    """The number of rows in each frame that Great Expectations is shown."""
    lengths, run_suite = [], verdicts.run_suite

    def counting(name, frame, *rest):
        lengths.append(len(frame))
        return run_suite(name, frame, *rest)

    for module in (shortcuts, verdicts):
        monkeypatch.setattr(module, "run_suite", counting)
    return lengths


def failing(values, *checks, met_before=None):
    return [verdict.failed_rows for verdict in validate("made", pd.DataFrame({"a": values}), checks, met_before)]


@pytest.mark.parametrize(
    ("kind", "declared", "values", "rows"),
    [
        ("float", {}, [-1e299, -math.inf, None, math.inf, 1e299], [[1, 3]]),
        ("integer", {"minimum": 1}, [1, 0, 9], [[1]]),
        ("integer", {"maximum": 3}, [-9, 3, 4], [[2]]),
        ("integer", {}, [1], []),
        ("text", {"nullable": False}, ["x", None], [[1]]),
        ("text", {"values": ("x", "y")}, ["x", None, "z"], [[2]]),
    ],
)
def test_a_declared_column_gets_its_checks(kind, declared, values, rows):
    assert failing(values, *column_checks([Column("a", kind, "", "", **declared)])) == rows


def test_an_orphan_is_a_whole_key_with_no_parent():
    children = pd.DataFrame({"a": ["x", "x", "y", "z"], "b": [1, 2, 1, None]})
    parents = pd.DataFrame({"a": ["x", "x"], "b": [1.0, 1.0]})
    assert orphans(children, parents, ["a", "b"]).dropna().to_dict() == {1: "x", 2: "y"}


def test_checks_that_hold_are_decided_at_once_on_few_values_and_not_again(asked):
    frame = pd.DataFrame({"a": range(50), "b": range(10, 60), "c": "x"})
    checks = [
        between("r", "a", 0, 99),
        between("r", "b", 0, 99),
        *column_checks([Column("c", "text", "", "").not_null()]),
    ]
    met_before = set()
    for _ in range(2):
        assert [(one.success, one.rows_checked) for one in validate("made", frame, checks, met_before)] == [
            (True, 50)
        ] * 3
    assert (asked, len(met_before)) == ([4], 3)
    assert all(one.success for one in validate("made", frame, checks))
    shortcuts._met_in_this_process.clear()
    assert all(one.success for one in validate("made", frame, checks, met_before))
    assert asked == [4]


def test_a_failure_is_never_remembered_as_a_pass():
    for _ in range(2):
        assert failing([1, 1, 20], unique(["a"]), between("r", "a", 0, 9), met_before=set()) == [[0, 1], [2]]


def test_a_key_that_held_is_not_asked_again(asked):
    assert failing([1, 2], unique(["a"])) == failing([1, 2], unique(["a"])) == [[]]
    assert validate("made", pd.DataFrame({"a": [1, 2]}), [unique(["a"])])[0].success
    assert asked == [2]


def test_a_long_table_shows_its_first_keys_and_every_repeat(monkeypatch):
    monkeypatch.setattr(shortcuts, "KEYS_ALWAYS_SHOWN", 2)
    assert list(shortcuts.deciding_keys(pd.DataFrame({"a": [1, 2, 3, 4, 5, 4]})).index) == [0, 1, 3, 5]


def test_the_table_of_results_counts_failures_and_keeps_five_examples():
    frame = pd.DataFrame({"a": range(8), "b": 0})
    count = Check("rows", "ExpectTableRowCountToBeBetween", {"min_value": 9, "max_value": 9})
    label = Check("label", "ExpectColumnValuesToBeInSet", {"column": "b", "value_set": [0]})
    table = results_table(
        "results", validate("made", frame, [between("r", "a", 0, 0), count, unique(["a", "b"]), label])
    )
    shown = table[["column_name", "success", "rows_checked", "rows_failed", "observed"]].astype(object)
    assert shown.where(shown.notna(), None).to_numpy().tolist() == [
        ["a", False, 8, 7, "[1, 2, 3, 4, 5]"],
        [None, False, 8, None, "8"],
        ["a, b", True, 8, 0, None],
        ["b", True, 8, 0, None],
    ]
    assert table["parameters"][0] == '{"min_value": 0, "max_value": 0}'


def test_examples_stay_readable():
    check = Check("label", "ExpectColumnValuesToBeNull", {"column": "a"})
    assert (
        results_table("results", validate("made", pd.DataFrame({"a": ["段差"]}), [check]))["observed"][0] == '["段差"]'
    )


def test_a_check_that_cannot_run_is_an_error():
    with pytest.raises(EkijoError, match="could not be run"):
        failing([1, 2], Check("r", "ExpectColumnValuesToMatchRegex", {"column": "a", "regex": "("}))


def test_of_columns_under_one_rule_only_the_wrong_one_fails():
    frame = pd.DataFrame({"a": [1.0, 2.0], "b": [3.0, 11.0], "c": [4.0, None]})
    verdicts = validate("made", frame, [between("in_range", name, 0, 10) for name in frame])
    assert [(verdict.success, verdict.failed_rows) for verdict in verdicts] == [(True, []), (False, [1]), (True, [])]


def test_a_key_repeated_far_down_a_long_table_fails():
    frame = pd.DataFrame({"a": range(30_000), "b": "x"})
    assert validate("made", frame, [unique(["a", "b"])])[0].success
    frame.loc[29_000, "a"] = 25_000
    assert validate("made", frame, [unique(["a", "b"])])[0].failed_rows == [25_000, 29_000]

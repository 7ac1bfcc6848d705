"""Each shortcut of the built-in checks gives the verdict that Great Expectations gives on all rows."""

import math
from datetime import date

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from expectations import shortcuts
from expectations.check import Check
from expectations.declared import FINITE, between, no_orphans, unique
from expectations.library import run_suite
from expectations.verdicts import validate
from transforms.base.frames import DTYPES

EDGES = [0.0, -0.0, 1.0, math.nextafter(1, 2), math.nextafter(0, -1), 0.5, math.inf, -math.inf, 1e301]
VALUES = {
    "float": EDGES,
    "integer": [-1, 0, 1, 2, 2**40],
    "text": ["a", "b", "A", "", "nan", "None", "砂"],
    "boolean": [True, False],
    "date": [date(2024, 1, 1), date(2024, 1, 2)],
}
BOUNDS = st.sampled_from([(0, 1), (0, None), (None, 1), (-FINITE, FINITE), (0, 0)])


@st.composite
def frames(draw, kinds):
    """Two columns, each of a few values, so that passes are as common as failures."""
    length, columns = draw(st.integers(1, 8)), {}
    for name in "ab":
        kind = draw(st.sampled_from(kinds))
        pool = draw(st.lists(st.sampled_from([*VALUES[kind], None]), min_size=1, max_size=3))
        columns[name] = pd.Series([draw(st.sampled_from(pool)) for _ in range(length)], dtype=DTYPES[kind])
    return pd.DataFrame(columns)


def on_both(make):
    return [make(name) for name in "ab"]


RULES = {
    "range": (["float", "integer"], BOUNDS.map(lambda bounds: on_both(lambda name: between("r", name, *bounds)))),
    "codes": (
        ["text"],
        st.sets(st.sampled_from(VALUES["text"]), min_size=3).map(
            lambda codes: on_both(
                lambda name: Check("c", "ExpectColumnValuesToBeInSet", {"column": name, "value_set": sorted(codes)})
            )
        ),
    ),
    "not null": (
        list(VALUES),
        st.just(on_both(lambda name: Check("n", "ExpectColumnValuesToNotBeNull", {"column": name}))),
    ),
    "null": (list(VALUES), st.just(on_both(lambda name: no_orphans("o", name)))),
    "key": (list(VALUES), st.just([unique(["a"]), unique(["a", "b"])])),
}


@pytest.mark.parametrize("rule", RULES)
def test_a_shortcut_gives_the_verdict_of_all_rows(rule, monkeypatch):
    monkeypatch.setattr(shortcuts, "KEYS_ALWAYS_SHOWN", 1)
    monkeypatch.setattr(shortcuts, "_met_in_this_process", set())
    kinds, rules = RULES[rule]
    met_before, seen = set(), set()  # kept over the examples, so that what is remembered is tested too

    @given(frames(kinds), rules)
    def compare(frame, checks):
        theirs = run_suite("made", frame, [(check.expectation, check.parameters) for check in checks], "COMPLETE")
        for ours, result in zip(validate("made", frame, checks, met_before), theirs, strict=True):
            assert (ours.success, ours.failed_rows) == (result.success, result.result.get("unexpected_index_list", []))
            seen.add((ours.success, ours.rows_shown < ours.rows_checked))

    compare()
    assert {(True, True), (False, False)} <= seen
    assert (False, True) not in seen


def test_rows_shown_counts_what_the_library_saw_whether_or_not_it_is_remembered():
    frame = pd.DataFrame({"a": range(50), "b": None})
    checks = [between("r", "a", 0, 99), between("r", "a", 1, 98.5), no_orphans("o", "b"), unique(["a"])]
    for _ in range(2):
        verdicts = validate("made", frame, checks)
        assert [(one.rows_checked, one.rows_shown) for one in verdicts] == [(50, 2), (50, 50), (50, 0), (50, 50)]

"""Many logs as one array."""

import numpy as np
import pandas as pd
import pytest

from tests.judged_logs import described, log
from transforms.ground.logs import in_log_order, layer_at, logs_of, micrometres


@pytest.mark.parametrize(("most", "sizes"), [(5, [5]), (4, [2, 3]), (2, [1, 2, 2]), (1, [1] * 5)])
def test_parts_hold_every_row_once_with_its_own_boring(most, sizes):
    tables = described(*(log([(2, "砂"), (4, "砂")], [(3, 5)], [(3, {})], name=name) for name in "ABCDE"))
    whole = logs_of(*(tables[name] for name in ("borings", "soil_layers", "spt_tests", "soil_tests")))
    parts = whole.in_parts(most)
    assert [len(part.borings) for part in parts] == sizes
    for number, rows in enumerate(whole):
        assert [name for part in parts for name in part[number]["boring_id"]] == list(rows["boring_id"])
        assert all(list(part[number].columns) == list(rows.columns) for part in parts)
    for part in parts:
        for rows in part[1:]:
            assert list(part.borings["boring_id"][rows["log"]]) == list(rows["boring_id"])


@pytest.mark.parametrize(
    "rows", ["A1 A2 B1", "A2 A1 B1", "B1 A1 A2", "A1 B1 A2", "X1 A1 A2 B1", "A1 A2 X1 B1", "B1 X1 A2 A1"]
)
def test_rows_are_sorted_and_those_of_other_borings_left_out(rows):
    frame = pd.DataFrame([(name, float(depth)) for name, depth in rows.split()], columns=["boring_id", "depth_m"])
    ordered = in_log_order(frame.set_axis(frame.index + 7), pd.Series(["A", "B"]), "depth_m")
    assert ordered.reset_index().values.tolist() == [[0, "A", 1, 0], [1, "A", 2, 0], [2, "B", 1, 1]]


def test_a_depth_below_its_log_lies_in_no_layer():
    layers = pd.DataFrame({"log": [0, 0, 2], "bottom_m": [2, 4.3, 5]})
    log_numbers, depths_m = np.array([0, 0, 0, 0, 1, 2, 2, 3]), np.array([2, 2.001, 4.15 + 0.15, 4.301, 1, 1, 6, 1])
    assert list(layer_at(layers, log_numbers, depths_m)) == [0, 1, 1, -1, -1, 2, -1, -1]
    assert list(layer_at(layers[:0], np.array([0]), np.array([1.0]))) == [-1]
    assert list(micrometres(np.array([4.3 - 2.3]))) == [2_000_000]

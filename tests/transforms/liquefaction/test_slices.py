"""Where slices and samples lie, and what the ground is taken to be there, at the edges."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.judged_logs import judged, log, values
from transforms.ground.properties import grading_at
from transforms.liquefaction.land_rank import rank_logs
from transforms.liquefaction.slicing.slices import cut_slices, sampled_points
from transforms.settings.ground import GroundSettings

LAYERS = pd.DataFrame({"log": 0, "top_m": [0.0, 2, 8], "bottom_m": [2.0, 8, 30]})
WATER_M = np.array([2.0])


def test_an_untested_interval_lies_at_its_middle_and_a_layer_that_ends_at_the_water_has_none():
    tests = pd.DataFrame({"log": [0], "depth_m": [20.0], "n_value": [5.0]})
    slices = cut_slices(LAYERS, tests, WATER_M)
    assert slices[["top_m", "depth_m", "bottom_m"]].to_numpy().tolist() == [[8, 20, 20], [2, 5, 8]]


def test_only_samples_below_the_water_and_down_to_20_m_speak_for_their_layer():
    middles_m = np.array([1, 2, 2.5, 20, 20.5])
    samples = pd.DataFrame({"log": 0, "top_m": middles_m - 0.25, "bottom_m": middles_m + 0.25})
    assert list(sampled_points(LAYERS, samples, WATER_M)["depth_m"]) == [2.5, 20]


@pytest.mark.parametrize(("plastic_at_m", "ip"), [(3, None), (5, None), (3.1, 30), (4.9, 30), (2.9, None)])
def test_ip_is_lent_only_by_a_sample_strictly_nearer_than_the_graded_one(plastic_at_m, ip):
    """The test is at 4 m, and the graded sample 1 m from it on the other side."""
    samples = [(5 if plastic_at_m < 4 else 3, {"fines_pct": 50}), (plastic_at_m, {"plasticity_index": 30})]
    sheet, _ = judged(log([(8, "砂")], [(4, 5)], samples))
    assert values(sheet["plasticity_index"]) == [ip]


def test_a_test_at_the_water_table_is_above_it_and_one_below_the_log_has_no_soil():
    sheet, _ = judged(log([(4, "粗砂")], [(1.9, 5), (2, 5), (2.1, 5), (6, 5)], water=2))
    assert values(sheet["unit_weight_kn_m3"]) == [18, 18, 20, None]
    assert values(sheet.iloc[3][["soil_class", "fines_pct", "d50_mm"]]) == [None] * 3


def test_regressed_fines_stop_at_100_percent_and_need_an_effective_stress():
    """Fc = 600 / (N1 + 1) - 10. N1 is 0, then 1 · √(98 / 0.5) = 14, then unknown."""
    points = pd.DataFrame({"n_value": [0.0, 1, 1], "effective_stress_kpa": [98, 0.5, 0]})
    points = points.assign(fines_pct=np.nan, d50_mm=np.nan, stratum="Fs", soil_class=pd.array([None] * 3, "str"))
    grading = grading_at(points, GroundSettings(fines_from_n1={"Fs": [600, 1, -10]}))
    assert grading["fines_pct"] == approx([100, 30, np.nan], nan_ok=True)


def test_half_a_metre_of_the_crust_may_be_untested():
    no = np.zeros(2, bool)
    ranks = rank_logs(
        np.full(2, 6.0),
        np.zeros(2),
        h1_is_lower_bound=no,
        pl_is_lower_bound=no,
        untested_crust_m=np.array([0.5, 0.501]),
        unproven_from_m=np.full(2, np.nan),
    )
    assert [values(column) for column in ranks.values()] == [["A", None], [None, "untested_crust"]]

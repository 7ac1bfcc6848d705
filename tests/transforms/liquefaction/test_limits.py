"""Each rule on both sides of its limit. Clean sand with N = 0 has FL = 0, and strains by 8%."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.judged_logs import AIJ, judged, judged_tables, log, values
from transforms.liquefaction.dcy import dcy_grade
from transforms.liquefaction.land_rank import land_rank
from transforms.liquefaction.per_boring.critical_pga import pga_at_pl
from transforms.settings.scenario import Scenario


@pytest.mark.parametrize(
    ("depth_m", "thickness_m", "by_pl", "by_dcy"), [(2, 0.6, "C", "B3"), (2, 0.5, "B3", "B3"), (4.8, 0.65, "B1", "B2")]
)
def test_the_rank_goes_by_dcy_where_there_is_one(depth_m, thickness_m, by_pl, by_dcy):
    """PL is 5.4, 4.5 and 4.94; Dcy is 4.8, 4 and 5.2 cm."""
    top_m = depth_m - 0.2
    boring = log([(top_m, "粘土"), (top_m + thickness_m, "粗砂"), (20, "粘土")], [(depth_m, 0)])
    assert [judged(boring, **method)[1]["land_rank"] for method in ({}, AIJ)] == [by_pl, by_dcy]


def test_ranks_and_grades_just_beyond_their_limits():
    assert values(land_rank(np.array([3.01, 5.01]), np.array([5, 5]), np.ones(2, bool))) == ["B2", "A"]
    grades = dcy_grade(np.array([0.01, 10.01, 20.01, 39.9]))
    assert values(grades) == ["slight", "medium", "large", "large"]


def test_small_figures_are_not_taken_for_none():
    names = ["skip_reason", "untested_m"]
    assert values(judged(log([(0.8, "砂")], water=0.5))[1][names]) == ["no_tests", 0.3]
    thin = judged(log([(3.95, "粘土"), (4.05, "粗砂")], [(4, 0)]))[1]
    assert values(thin[["pl", "pl_class", "pl_assumed_share"]]) == [approx(0.8), "low", 1]


@pytest.mark.filterwarnings("error")
def test_a_pl_of_0_has_no_share():
    assert pd.isna(judged(log([(20, "粘土")]))[1]["pl_assumed_share"])


@pytest.mark.parametrize(
    ("layers", "tests", "rank"),
    [
        ([(4.3, "砂"), (9, "粘土")], [(1.3, 25), (3, 25), (4.3, 25)], "A"),  # the sand ends at the deepest test
        ([(4.4, "砂"), (9, "粘土")], [(1.3, 25), (3, 25), (4.3, 25)], None),
        ([(3, "砂"), (5, "粘土"), (9, "砂")], [(2, 25), (4, 3)], None),  # H1 may be 5 m, and no more
        ([(3, "砂"), (5.1, "粘土"), (9, "砂")], [(2, 25), (4, 3)], "A"),
        ([(1.2, "埋土(粘土)"), (9, "粘土")], [], None),
    ],
)
def test_rank_a_needs_a_test_at_the_foot_of_any_doubtful_crust(layers, tests, rank):
    assert values(judged(log(layers, tests), pga_gal=200)[1][["land_rank"]]) == [rank]


def test_h2_of_each_log_ends_at_its_own_first_gap():
    chain = log([(2, "砂"), (3, "粘土"), (4, "砂"), (5, "粘土"), (6, "砂")], [(2, 1), (4, 1), (6, 1)], name="B")
    logs = [log([(3, "砂")], [(2, 1)], name="A"), chain, log([(7, "粘土"), (9, "砂")], [(8, 1)], name="C")]
    results = judged_tables(*logs, scenarios=(Scenario(method="jra2012", pga_gal=300),))["liquefaction_borings"]
    assert values(results["h2_m"]) == [2, 5, 2]


@pytest.mark.parametrize(("weight", "pga_gal"), [(5.5, 1100), (5, np.nan), (4.5, np.nan)])
def test_a_pl_is_reached_only_by_slices_that_weigh_more(weight, pga_gal):
    """5.5 (1 - 100 / 1100) = 5."""
    assert pga_at_pl(1, np.array([0]), np.array([100.0]), np.array([weight]), 5) == approx([pga_gal], nan_ok=True)


def test_a_layer_with_no_name_is_no_topsoil():
    assert judged(log([(7, None)], [(z, 50) for z in range(2, 7)]))[1]["ends_in_firm_ground"]


@pytest.mark.parametrize(
    ("regressions", "stratum", "unknown"),
    [("urayasu", "Ac", ["Bs", "Fs", "As1"]), ({"Fs": [1, 1, 1], "As": [1, 1, 1]}, "Fs", ["As"])],
)
def test_only_urayasus_regressions_may_go_partly_unused(regressions, stratum, unknown):
    boring, scenario = log([(20, "粘土", {"stratum": stratum})]), Scenario(method="jra2012", pga_gal=200)
    found = judged_tables(boring, ground={"fines_from_n1": regressions}, scenarios=(scenario,))["findings"]
    assert values(found["value"]) == unknown


def test_an_idle_setting_is_told_its_cause():
    scenario = Scenario(method="jra2012", pga_gal=200, cw=1, motion_type="II", cs=80)
    found = judged_tables(log([(20, "粘土")]), scenarios=(scenario,))["findings"].set_index("value")["message"]
    assert ["takes its place" in found[name] for name in ("cs", "motion_type")] == [False, True]


def test_a_dcy_of_just_5_cm_is_rank_c_on_any_log():
    assert judged(log([(2, "粘土"), (2.625, "粗砂")], [(2.3, 0)]), **AIJ)[1]["land_rank"] == "C"


def test_each_log_has_its_own_length():
    logs = [log([(2, "粘土"), (length_m, "粘土")], name=f"{length_m}") for length_m in (3.001, 4)]
    results = judged_tables(*logs, scenarios=(Scenario(method="jra2012", pga_gal=300),))["liquefaction_borings"]
    assert values(results["h1_m"]) == [3.001, 4]

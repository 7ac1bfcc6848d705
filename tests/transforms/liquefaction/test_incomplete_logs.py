"""What a log does not show is never good news. At 200 gal sand liquefies with N = 1 and does not with N = 25."""

import numpy as np
import pytest
from pytest import approx

from tests.judged_logs import AIJ, judged, judged_tables, log, values
from transforms.settings.scenario import Scenario

GUIDELINE = {"pga_gal": 200} | AIJ


def each_metre(*n_values, first_m=1.3):
    return [(round(first_m + step, 3), n) for step, n in enumerate(n_values)]


def result_of(boring, names, **ground):
    return values(judged(boring, ground, **GUIDELINE)[1][names])


@pytest.mark.parametrize(
    ("layers", "tests", "ground", "firm"),
    [
        ([(7, "砂礫")], each_metre(25, 30, 30, 30, 30, 30), {}, True),
        ([(7, "砂礫")], each_metre(50, 29, 50, 50, 50, 50), {}, False),
        ([(7, "砂礫")], each_metre(50, 50, 50, 50, 50, 29), {}, False),
        ([(5, "砂礫")], each_metre(50, 50, 50, 50), {}, False),
        ([(5, "砂礫")], each_metre(50, 50, 50, 50), {"firm_ground_tests": 4}, True),
        ([(6, "砂礫")], each_metre(*[45] * 5), {"firm_ground_n": 50}, False),
        ([(1.2, "盛土"), (6, "砂礫")], each_metre(*[50] * 5), {}, True),
        ([(1.3, "盛土(砂礫)"), (6, "砂礫")], each_metre(*[50] * 5), {}, False),
        ([(1.3, "表土(砂礫)"), (6, "砂礫")], each_metre(*[50] * 5), {}, False),
        ([(1.3, "コンクリート"), (6, "砂礫")], each_metre(*[50] * 5), {}, False),
        ([(6, "砂礫", {"stratum": "Bs"})], each_metre(*[50] * 5), {}, False),
        ([(5, "砂礫")], each_metre(*[50] * 5), {}, True),  # the last test lies below the log
        ([(1, "盛土")], each_metre(*[50] * 5), {}, False),
        ([], each_metre(*[50] * 5), {}, False),
        ([(9, "砂礫")], each_metre(*[50] * 5), {}, True),
        ([(5.3, "砂礫"), (6.8, "粘土")], each_metre(*[50] * 5), {}, True),
        ([(5.3, "砂礫"), (6.9, "粘土")], each_metre(*[50] * 5), {}, False),  # it goes on beyond the run's reach
    ],
)
def test_firm_ground_takes_a_run_of_tests_in_natural_ground(layers, tests, ground, firm):
    assert result_of(log(layers, tests), ["ends_in_firm_ground"], **ground) == [firm]


def test_one_hard_test_in_fill_is_no_crust_of_20_m():
    names = ["h1_m", "h1_is_lower_bound", "pl", "pl_is_lower_bound", "land_rank", "no_rank_reason"]
    assert result_of(log([(3, "埋土(砂礫)")], each_metre(25, 40)), names) == [3, True, 0, True, None, "short_log"]


@pytest.mark.parametrize(
    ("tests", "ground", "untested_m"),
    [
        (each_metre(25, 25, first_m=2), {}, 20 - 4.5),
        (each_metre(25, 25, first_m=2), {"test_reach_m": 5}, 20 - 8),
        ([(4, 25), (7, 25), (12, 25), (19, 25)], {}, (2.5 - 1) + (10.5 - 8.5) + (17.5 - 13.5)),
        (each_metre(*[25] * 19), {}, 0),
    ],
)
def test_a_test_speaks_only_for_the_soil_within_its_reach(tests, ground, untested_m):
    names = ["untested_m", "untested_in_crust_m", "pl_is_lower_bound"]
    assert result_of(log([(20, "砂")], tests), names, **ground) == [untested_m, untested_m, untested_m > 0]


def test_soil_beyond_the_reach_stays_in_pl_h1_and_h2():
    """Clean sand with N = 0 has FL = 0, so at 6 m it adds 7 for each of its 7 metres."""
    boring = log([(2, "粘土"), (9, "粗砂"), (20, "粘土")], [(6, 0)])
    names = ["pl", "h1_m", "h2_m", "untested_m", "untested_in_crust_m", "land_rank"]
    assert result_of(boring, names) == [49, 2, 7, 2.5 + 1.5, 0, "C"]


def test_a_plastic_sample_rules_out_no_more_than_its_reach_where_its_layer_also_has_sand():
    seam, sand = (2, {"fines_pct": 70, "plasticity_index": 30}), (7, {"fines_pct": 10})
    names = ["untested_m", "land_rank", "skip_reason"]
    layers = [(9, "細砂"), (20, "粘土")]
    assert result_of(log(layers, [(2, 3)], [seam, sand]), names) == [9 - 3.5, None, "no_tests"]
    assert result_of(log(layers, [(2, 3)], [seam]), names) == [0, "A", None]


@pytest.mark.parametrize(
    ("layers", "is_lower_bound"),
    [
        ([(4, "砂"), (6, "シルト"), (20, "粘土")], False),
        ([(4, "砂"), (6.1, "シルト"), (20, "粘土")], True),
        ([(4, "砂"), (19.9, "粘土")], True),
        ([(4, "砂"), (5, "泥岩")], False),
    ],
)
def test_pl_is_a_lower_bound_with_over_2_m_untested_or_a_short_log(layers, is_lower_bound):
    assert result_of(log(layers, [(2.5, 1)]), ["pl_is_lower_bound"]) == [is_lower_bound]


def test_the_share_of_pl_that_rests_on_assumed_fines():
    """With FL = 0 the three layers add 9·2, 8·2 and 7·2. The regression gives Fc = 0, and is no measurement."""
    layers, tests = [(3, "粗砂"), (5, "粗砂"), (7, "粗砂", {"stratum": "As"})], [(2, 0), (4, 0), (6, 0)]
    names, clean = ["pl", "pl_assumed_share"], {"fines_pct": 2}
    assert result_of(log(layers, tests), names) == [48, 1]
    assert result_of(log(layers, tests, [(2, clean)]), names, fines_from_n1={"As": [0, 1, 0]}) == approx([48, 30 / 48])
    assert result_of(log(layers, tests, [(z, clean) for z in (2, 4, 6)]), names) == [48, 0]
    assert result_of(log(layers, [(2, 25)]), names) == [0, None]


@pytest.mark.parametrize(
    ("layers", "tests", "rank", "reason"),
    [
        ([(5, "粘土")], [], None, "short_log"),
        ([(20, "砂")], each_metre(25, 25), None, "untested_crust"),
        ([(4, "埋土(粘土)"), (20, "粘土")], [], None, "untested_crust"),
        ([(4, "埋土(粘土)"), (20, "粘土")], [(2.5, 3)], "A", None),
        ([(20, "砂")], each_metre(25, 25, 25, 25), None, "tests_end_in_crust"),
        ([(5.2, "砂")], each_metre(25, 25, 25, 25), None, "tests_end_in_crust"),
        ([(5, "粘土"), (20, "砂")], each_metre(3), None, None),  # no PL either
        ([(5, "砂"), (20, "粘土")], each_metre(25, 25, 25, 25), "A", None),
        ([(20, "砂")], each_metre(25, 25, 25, 25, 25), "A", None),
        ([(2, "粘土"), (2.5, "粗砂"), (20, "粘土")], [(2.3, 0)], "B3", None),  # Dcy = 8% of 0.5 m
        ([(2, "粘土"), (2.5, "粗砂")], [(2.3, 0)], None, "pl_is_lower_bound"),
        ([(2, "粘土"), (2.7, "粗砂")], [(2.3, 0)], "C", None),
        ([(4, "粘土"), (4.5, "粗砂")], [(4.3, 0)], "B1", None),
    ],
)
def test_a_rank_that_the_log_leaves_open_is_withheld_with_its_reason(layers, tests, rank, reason):
    assert result_of(log(layers, tests), ["land_rank", "no_rank_reason"]) == [rank, reason]


@pytest.mark.parametrize(
    ("scenario", "reported"),
    [
        (GUIDELINE, False),
        ({"method": "jra2017", "pga_gal": 200}, False),
        ({"method": "jra2017", "pga_gal": 200, "motion_type": "II", "cw": 1}, False),
        (GUIDELINE | {"motion_type": "II", "cw": 0.8}, False),  # AIJ uses neither
        (GUIDELINE | {"pga_gal": 150}, True),
        (GUIDELINE | {"pga_gal": 350}, True),
        (GUIDELINE | {"magnitude": 9}, True),
        (GUIDELINE | {"districts": {"K": {"magnitude": 7}}}, True),
        ({"method": "jra2017", "pga_gal": 200, "motion_type": "II"}, True),
        ({"method": "tokyo2012", "pga_gal": 200, "cw": 0.8}, True),
    ],
)
def test_a_rank_under_other_shaking_than_the_guidelines_is_reported_once(scenario, reported):
    logs = [log([(20, "粘土")], name=name, district=name) for name in "KU"]
    found = judged_tables(*logs, scenarios=(Scenario(name="s", **scenario),))["findings"]
    assert values(found.loc[found["code"] == "land_rank_other_shaking", "value"]) == ["s"] * reported


def random_log(random):
    """Layers of any thickness with a test every metre or two, and no run of N that could pass for firm ground."""
    soils = ["砂", "細砂", "砂礫", "シルト", "粘土", "粘土", "埋土(粘土)", "盛土", "不明"]
    bottoms = np.unique([*random.integers(3, 90, 4), *random.integers(90, 200, 2), 200]) / 10
    depths = np.arange(random.integers(3, 14), 200, random.choice([10, 10, 20])) / 10
    loose_share = random.choice([0.1, 0.3, 0.7])
    n_values = np.where(random.random(len(depths)) < loose_share, random.integers(0, 8, len(depths)), 25)
    layers = [(bottom, random.choice(soils)) for bottom in bottoms]
    return layers, list(zip(depths, n_values, strict=True)), random.integers(0, 40) / 10


def ranks_of(logs, method):
    named = [log(layers, tests, water=water, name=f"{n:05}") for n, (layers, tests, water) in enumerate(logs)]
    return judged_tables(*named, scenarios=(Scenario(pga_gal=200, **method),))["liquefaction_borings"]


def is_better(after, before):
    """In the guideline's three grades. No rank is not a better one."""
    return (after["land_rank"].str[0] < before["land_rank"].str[0].array).to_numpy()


@pytest.mark.parametrize("method", [AIJ, {"method": "jra2017"}])
def test_cutting_a_log_or_its_tests_short_never_gives_a_better_grade(method):
    random = np.random.default_rng(7)
    whole = [random_log(random) for _ in range(300)]
    cut, stopped = [], []
    for layers, tests, water in whole:
        at_m = random.integers(10, random.choice([70, 199])) / 10
        above = [test for test in tests if test[0] <= at_m]
        last_soil = next(soil for bottom, soil in layers if bottom >= at_m)
        cut.append(([*(layer for layer in layers if layer[0] < at_m), (at_m, last_soil)], above, water))
        stopped.append((layers, above, water))
    before, after_cut, after_stop = (ranks_of(logs, method) for logs in (whole, cut, stopped))

    assert set(after_cut["land_rank"].str[0].dropna()) == {"A", "B", "C"}
    assert not is_better(after_cut, before).any()
    # Up to 2 m untested is taken as a whole log.
    assert not (is_better(after_stop, before) & (after_stop["untested_m"] > 2)).any()


def test_deleting_any_tests_gives_a_better_rank_only_by_losing_one_that_failed():
    """Without its loose tests, a log is a whole log of better ground, and no rule can tell the two apart."""
    random = np.random.default_rng(8)
    whole = [random_log(random) for _ in range(300)]
    thinned = [
        (layers, [t for t in tests if t[1] < 25 or random.random() < 0.6], water) for layers, tests, water in whole
    ]
    before, after = (ranks_of(logs, AIJ) for logs in (whole, thinned))
    assert (after["land_rank"] > before["land_rank"]).any()
    assert not (after["land_rank"] < before["land_rank"]).any()
    assert (after["untested_m"] >= before["untested_m"]).all()

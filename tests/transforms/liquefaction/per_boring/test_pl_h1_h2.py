"""Slices, PL, H1 and H2. At 300 gal sand liquefies with N = 1 and does not with N = 29."""

import pytest
from pytest import approx

from tests.judged_logs import judged, log, values


def test_tests_share_their_layer_between_the_water_table_and_20_m():
    sheet, _ = judged(log([(4, "砂"), (25, "砂")], [(1, 1), (2, 1), (3, 1), (5, 1), (19, 1), (21, 1)], water=1.5))
    assert values(sheet["top_m"]) == [None, 1.5, 2.5, 4, 12]
    assert values(sheet["bottom_m"]) == [None, 2.5, 4, 12, 20]


def test_an_interval_with_no_test_borrows_nothing():
    layers = [(2, "砂"), (3, "不明"), (4, "粘土"), (5, "砂"), (6, "シルト"), (7, "シルト"), (30, "砂")]
    plastic = (5.5, {"fines_pct": 80, "plasticity_index": 30})
    _, result = judged(log(layers, [(0.5, 1), (2.5, 1), (4.5, 1), (21, 1)], [plastic]))
    assert result[["untested_m", "untested_in_crust_m", "h1_m", "h2_m"]].tolist() == [1 + 1 + 1 + 13, 2, 4, 1]


@pytest.mark.parametrize(
    ("boring", "reason", "untested_m"),
    [
        (log([], [(2, 5)]), "no_layers", None),
        (log([(3, "砂"), (9, "粘土")], [(5, 1)]), "no_tests", 2),
        (log([(9, "不明")], [(5, 1)]), "no_usable_tests", 8),
        (log([(9, "砂", {"unit_weight_kn_m3": 9.8})], [(5, 1)], water=0), "no_usable_tests", 9),
        (log([(9, "砂", {"unit_weight_kn_m3": 9})], [(5, 1)], water=0), "no_usable_tests", 9),
    ],
)
def test_a_log_that_cannot_be_judged_is_not_called_safe(boring, reason, untested_m):
    _, result = judged(boring)
    assert result[["pl", "pl_class", "min_fl", "h1_m", "h1_is_lower_bound", "h2_m"]].isna().all()
    assert values(result[["skip_reason", "untested_m"]]) == [reason, untested_m]


@pytest.mark.parametrize(
    ("layers", "tests", "h1_m", "is_lower_bound", "firm"),
    [
        ([(20, "粘土")], [], 20, False, False),
        ([(19.9, "粘土")], [], 19.9, True, False),
        ([(8, "粘土"), (9, "泥岩")], [], 20, False, True),
        ([(8, "泥岩"), (9, "粘土")], [], 9, True, False),
        ([(8, "砂")], [(3, 50), (7, 29)], 8, True, False),
        ([(8, "砂")], [(3, 29), (7, 30)], 8, True, False),
        ([(8, "砂")], [(z, 30) for z in range(3, 8)], 20, False, True),
    ],
)
def test_h1_where_nothing_liquefies(layers, tests, h1_m, is_lower_bound, firm):
    _, result = judged(log(layers, tests), pga_gal=100)
    assert result[["pl", "pl_class", "h2_m"]].tolist() == [0, "very_low", 0]
    assert result[["h1_m", "h1_is_lower_bound", "ends_in_firm_ground"]].tolist() == [h1_m, is_lower_bound, firm]


@pytest.mark.parametrize(
    ("fill", "n", "water", "h1_m"),
    [
        (("埋土(粘土)",), 2, 1, 2.5),
        (("粘土質シルト", {"stratum": "Fc"}), 2, 1, 2.5),
        (("埋土(粘土)",), 2.1, 1, 4),
        (("埋土(粘土)",), 2, 3, 4),
        (("粘土",), 2, 1, 4),
    ],
)
def test_soft_clayey_fill_below_water_ends_h1_but_is_no_part_of_h2(fill, n, water, h1_m):
    _, result = judged(log([(4, *fill), (6, "砂")], [(2, 5), (3, n), (5, 1)], water=water))
    assert result[["h1_m", "h2_m"]].tolist() == [h1_m, 2]


@pytest.mark.parametrize(("clay_to", "ground", "h2_m"), [(4.29, {}, 5), (4.3, {}, 1.3), (4.3, {"h2_gap_m": 3}, 5)])
def test_a_gap_of_2_m_ends_h2(clay_to, ground, h2_m):
    boring = log([(2.3, "砂"), (clay_to, "粘土"), (6, "砂"), (7, "粘土")], [(2, 1), (5, 1)])
    assert judged(boring, ground)[1]["h2_m"] == h2_m


@pytest.mark.parametrize(("strata", "h2_m"), [(("Fs", "Fc", "Fs"), 5), (("As", "Ac", None), 0), ((None,) * 3, None)])
def test_h2_can_be_the_thickness_of_a_stratum(strata, h2_m):
    layers = [(bottom, "砂", {"stratum": stratum}) for bottom, stratum in zip((2, 3, 6), strata, strict=True)]
    assert values(judged(log(layers, [(1.5, 1)]), {"h2_stratum": "Fs"})[1][["h2_m"]]) == [h2_m]


@pytest.mark.parametrize(
    ("thickness", "pl_class"), [(0.5, "low"), (0.625, "low"), (0.63, "high"), (1.875, "high"), (1.88, "very_high")]
)
def test_pl_classes(thickness, pl_class):
    """Clean sand with N = 0 has FL = 0, so at 4 m it adds 8 for each metre."""
    _, result = judged(log([(3.75, "粘土"), (3.75 + thickness, "粗砂")], [(4, 0)]))
    assert (result["pl"], result["pl_class"]) == (approx(8 * thickness), pl_class)


def test_pl_is_held_to_100():
    sheet, result = judged(log([(20, "粗砂")], [(2, 0)], water=0))
    assert (sheet["pl_increment"][0], result["pl"]) == (9 * 20, 100)

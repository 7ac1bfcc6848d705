"""The engineer's own values. At 4 m in SAND: σv = 78, σ'v = 48.6, R = 0.1811, L = 0.4618."""

from functools import partial

import pytest
from pytest import approx

from tests.judged_logs import designed, log, values

judged = partial(designed, pga_gal=300)
SAND = log([(3.5, "中砂"), (4.5, "中砂")], [(4, 5)])


@pytest.mark.parametrize(
    ("logged", "settings", "expected"),
    [
        (1, {"water_table_m": 3}, [3, "setting", 1, None]),
        (1, {"water_table_change_m": 2}, [3, "measured", 1, 2]),
        (None, {"water_table_change_m": 2}, [3, "default", None, 2]),
        (9, {"water_table_m": 0, "water_table_change_m": 3}, [3, "setting", 9, 3]),
    ],
)
def test_the_water_table(logged, settings, expected):
    result = judged(log([(6, "中砂")], [(4, 5)], water=logged), **settings)
    names = ["water_table_m", "water_table_source", "logged_water_table_m", "water_table_change_m"]
    assert values(result.boring[names]) == expected
    assert result.depths["effective_stress_kpa"][0] == approx(3 * 18 + 20 - 9.8)


def test_water_rises_no_higher_than_the_ground():
    assert judged(SAND, water_table_change_m=-5).boring["water_table_m"] == 0


def test_the_factor_on_n_holds_for_fl_and_tg():
    result = designed(log([(4.5, "中砂")], [(4, 10), (25, 250)]), n_factor=0.8)
    assert result.depths.loc[0, ["logged_n_value", "n_value", "n1"]].tolist() == approx([10, 8, 170 * 8 / 118.6])
    assert result.boring[["n_factor", "tg_s"]].tolist() == approx([0.8, 4 * 4.5 / 160])


def test_only_soil_known_to_be_of_the_age_is_skipped():
    ages = ["更新世", "第四紀 後期更新世", None, "不明", "第四紀", "完新世～更新世", "完新世 / 更新世"]
    one = log([(2 + at, "砂", {"age": age}) for at, age in enumerate(ages)], [(1.5 + at, 5) for at in range(7)])
    result = judged(one, skip_ages=["更新世"])
    assert values(result.depths["skip_reason"]) == ["skipped_age"] * 2 + [None] * 5
    assert (result.boring["skip_ages"], result.boring["untested_m"], result.codes) == ("更新世", 0, set())
    assert judged(one, skip_ages="Pleistocene").codes == {"unknown_age"}


def test_fines_and_resistance_stand_beside_the_logs():
    """With Fc = 35: Na = 1.5 · 7.167 + 25 / 18 = 12.139, and R = 0.2357."""
    row = judged(SAND, (3.5, 4.5, {"fines_pct": 35})).depths.iloc[0]
    assert row[["fines_pct", "logged_fines_pct", "resistance_ratio"]].tolist() == approx([35, 10, 0.2357], rel=1e-3)
    assert row[["overridden", "property_source"]].tolist() == ["fines_pct", "override"]
    result = judged(SAND, (3.5, 4.5, {"judged": True, "resistance_ratio": 0.3}))
    row = result.depths.iloc[0]
    assert row[["computed_resistance_ratio", "fl"]].tolist() == approx([0.1811, 0.3 / 0.4618], rel=1e-3)
    assert (row["overridden"], result.boring["overridden_tests"]) == ("judged, resistance_ratio", 1)


def test_soil_is_judged_or_left_out_as_told():
    one = log([(2, "粘土"), (3, "砂"), (4, "謎"), (5, "謎")], [(0.5, 3), (1.5, 3), (3, 3), (3.5, 3), (4.5, 3)])
    result = judged(
        one,
        *((0, 2, {"judged": True}), (2, 3, {"judged": False})),
        *((3, 4, {"judged": True}), (4, 5, {"judged": True, "fines_pct": 60})),
    )
    assert values(result.depths["skip_reason"]) == ["above_water_table", None, "overridden", "unclassed_soil", None]
    logged = ["above_water_table", "class_not_judged", None, "unclassed_soil", "unclassed_soil"]
    assert (values(result.depths["logged_skip_reason"]), result.codes) == (logged, {"override_not_judged"})


@pytest.mark.parametrize(
    ("soil", "override", "untested_m"),
    [("砂", (1, 5, {"judged": False}), 0), ("砂", (2, 5, {"judged": False}), 4), ("粘土", (1, 2, {"judged": True}), 4)],
)
def test_a_layer_with_no_test_is_left_out_only_whole(soil, override, untested_m):
    result = judged(log([(5, soil), (6, "砂")], [(5.5, 5)]), override)
    assert (result.boring["untested_m"], result.codes) == (untested_m, {"override_without_test"})


@pytest.mark.parametrize(
    ("overrides", "code", "applied"),
    [
        ([(3, 5, {"boring": "C", "judged": False})], "unknown_boring", 0),
        ([(3, 5, {})], "override_empty", 0),
        ([(4, 5, {"judged": False})], "override_without_test", 0),
        ([(0, 9, {"judged": False}), (1, 2, {"fines_pct": 5}), (3, 5, {"fines_pct": 5})], "overrides_overlap", 0),
        ([(3.9, 4, {"fines_pct": 5})], "override_reaches_further", 1),
    ],
)
def test_an_override_that_cannot_be_followed_is_reported(overrides, code, applied):
    result = judged(log([(3, "粘土"), (5, "砂")], [(4, 5)]), *overrides)
    assert (result.codes, result.boring["overridden_tests"]) == ({code}, applied)

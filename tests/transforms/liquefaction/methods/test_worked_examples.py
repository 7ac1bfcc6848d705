"""Against other programs, a published report and a calculation by hand."""

import numpy as np
import pytest
from pytest import approx

from tests.judged_logs import AIJ, judged, log, values
from transforms.liquefaction.methods import aij2001, jra2012
from transforms.settings.scenario import Judgement


@pytest.mark.parametrize(
    ("motion_type", "kh", "cw", "stress_ratio", "fl"),
    [("I", 0.45, 1.0, 0.71401, 0.3497), ("II", 0.7, 1.4939, 1.11068, 0.3358)],
)
def test_jra2012_at_one_point(motion_type, kh, cw, stress_ratio, fl):
    """The figures are a hand calculation in a public program's tests."""
    layers = [(1, "砂", {"unit_weight_kn_m3": 18}), (6, "砂", {"unit_weight_kn_m3": 19})]
    boring = log(layers, [(5, 10)], [(5, {"fines_pct": 5, "d50_mm": 0.3})])
    row = judged(boring, pga_gal=kh * 980, motion_type=motion_type)[0].iloc[0]
    names = ["total_stress_kpa", "effective_stress_kpa", "n1", "na", "rl", "cw", "stress_ratio", "fl"]
    assert row[names].tolist() == approx([94, 54.8, 13.622, 13.622, 0.24967, cw, stress_ratio, fl], rel=2e-4)


# Test output of github.com/yuda-lyu/w-geo (MIT): water at the surface, kh 0.32. That program takes N = N60 / 1.2,
# weighs water at 9.81, cuts FL off at 3 and skips all clay, so the clay's Ip is left out here.
# bottom, depth, soil, N60, Fc, unit weight; then total stress, N1, Na, RL, L, FL, PL so far
PROFILE = [
    (2.025, 1.0125, "silt", 9.6, 83, 19.52, 19.764, 17.036, 57.719, 39.1614, 0.6335, 3, 0),
    (3.525, 2.775, "clay", 10.8, 91, 18.64, 53.508),
    (5.025, 4.275, "silty sand", 24, 14, 19.03, 81.761, 30.959, 33.658, 1.4518, 0.6149, 2.3612, 0),
    (6.525, 5.775, "silty sand", 27.6, 12, 18.54, 109.938, 31.715, 33.095, 1.3186, 0.603, 2.1867, 0),
    (8.025, 7.275, "silty sand", 19.2, 15, 19.18, 138.228, 19.874, 22.139, 0.3383, 0.5894, 0.574, 4.065),
    (9.525, 8.775, "silty sand", 18, 13, 18.84, 166.743, 16.925, 18.108, 0.2888, 0.5744, 0.5027, 8.252),
    (11.025, 10.275, "silt", 8.4, 52, 18.39, 194.666, 7.262, 15.695, 0.268, 0.5613, 0.4775, 12.063),
    (12.525, 11.775, "silt", 9.6, 54, 19.28, 222.918, 7.666, 16.857, 0.2779, 0.5468, 0.5082, 15.097),
    (14.025, 13.275, "silt", 10.8, 57, 17.85, 250.766, 8.03, 18.189, 0.2895, 0.5332, 0.543, 17.402),
    (15.525, 14.775, "silty sand", 9.6, 45, 19.42, 278.718, 6.674, 13.29, 0.2466, 0.519, 0.4752, 19.458),
    (17.025, 16.275, "clay", 7.2, 97, 18.64, 307.263),
    (18.525, 17.775, "clay", 7.2, 95, 19.03, 335.515),
    (20.0, 19.2625, "clay", 8.4, 94, 18.34, 363.314),
]


def test_jra2012_down_a_profile():
    boring = log(
        [(row[0], row[2], {"unit_weight_kn_m3": row[5]}) for row in PROFILE],
        [(row[1], row[3] / 1.2) for row in PROFILE],
        [(row[1], {"fines_pct": row[4]}) for row in PROFILE],
        water=0,
    )
    sheet, result = judged(boring, pga_gal=0.32 * 980)
    assert values(sheet["total_stress_kpa"]) == approx([row[6] for row in PROFILE], abs=1e-3)
    sheet = sheet.assign(fl=sheet["fl"].clip(upper=3), pl=sheet["pl_increment"].cumsum()).dropna(subset="fl")
    expected = np.array([row[7:] for row in PROFILE if row[2] != "clay"])
    assert sheet[["n1", "na", "rl", "stress_ratio", "fl", "pl"]].to_numpy() == approx(expected, rel=4e-3)
    assert result["pl"] == approx(19.458, rel=1e-3)


def test_aij_resistance_is_what_urayasu_read_from_the_chart():
    """Urayasu City's grid-wall design report (2015)."""
    cs = Judgement(pga_gal=200, **AIJ).cs
    assert aij2001.resistance_ratio(np.array([15.8, 19.1, 20.0, 22.1]), cs) == approx(
        [0.171, 0.210, 0.226, 0.279], abs=0.001
    )


def test_each_branch_of_the_formulas():
    fines = np.array([9.9, 10, 35, 60, 80, 80, 80])
    c1, c2 = jra2012.grading_factors(fines, np.array([np.nan, 1, 1, 1, 1.99, 2, 10]))
    assert c1 == approx([1, 1, 1.5, 2, 3, 1, 1 - 0.36 * 0.69897])
    assert c2 == approx([0, 0, 25 / 18, 50 / 18, 70 / 18, 0, 0])
    inland = Judgement(method="jra2012", pga_gal=200, motion_type="II")
    assert jra2012.motion_factor(np.array([0.05, 0.1, 0.2, 0.4, 0.41]), inland) == approx([1, 1, 1.33, 1.99, 2])
    assert aij2001.fines_increment(np.array([0, 5, 7.5, 10, 15, 20, 35, 50, 90])) == approx(
        [0, 0, 3, 6, 7, 8, 9.5, 11, 11]
    )


BY_HAND = log(
    [(2, "盛土"), (5, "中砂"), (8, "粘土"), (10, "シルト質砂"), (12, "砂礫")],
    [(1.3, 4), (2.3, 5), (4.3, 8), (6.3, 2), (9.3, 6), (11.3, 50)],
    water=1.5,
)


def test_a_boring_by_hand_with_jra2012():
    """At 300 gal, so kh = 0.30612. Stress at 2 m: 17.5·1.5 + 19.5·0.5 = 36; at 5 m: 96; at 8 m: 145.5.

    z    σv                    σ'v                   N1                     Na
    2.3  36 + 20·0.3 = 42      42 - 7.84 = 34.16     850 / 104.16 = 8.1605  8.1605 (Fc 10)
    4.3  36 + 20·2.3 = 82      82 - 27.44 = 54.56    1360 / 124.56 = 10.918 10.918
    9.3  145.5 + 18·1.3 = 168.9  168.9 - 76.44 = 92.46  1020 / 162.46 = 6.2785  1.8·6.2785 + 40/18 = 13.523 (Fc 50)

    z    R = 0.0882 √(Na / 1.7)  L                                        FL      slice
    2.3  0.19324                 0.9655·0.30612·42 / 34.16 = 0.36340      0.5318  2 to 3.3
    4.3  0.22352                 0.9355·0.30612·82 / 54.56 = 0.43041      0.5193  3.3 to 5
    9.3  0.24876                 0.8605·0.30612·168.9 / 92.46 = 0.48120   0.5170  8 to 10

    PL = 0.4682·8.85·1.3 + 0.4807·7.85·1.7 + 0.4830·5.35·2 = 5.387 + 6.415 + 5.168 = 16.97
    The fill from 1.5 to 2 m has no test, and 3 m of clay ends H2.
    """
    sheet, result = judged(BY_HAND)
    assert values(sheet["skip_reason"]) == ["above_water_table", None, None, "class_not_judged", None, None]
    rows = sheet.loc[[1, 2, 4], ["effective_stress_kpa", "na", "resistance_ratio", "stress_ratio", "fl", "bottom_m"]]
    expected = [
        [34.16, 8.1605, 0.19324, 0.36340, 0.5318, 3.3],
        [54.56, 10.918, 0.22352, 0.43041, 0.5193, 5],
        [92.46, 13.523, 0.24876, 0.48120, 0.5170, 10],
    ]
    assert rows.to_numpy() == approx(np.array(expected), rel=2e-4)
    figures = ["pl", "min_fl", "h1_m", "h2_m", "untested_m", "untested_in_crust_m", "judged_depth_m"]
    assert result[figures].tolist() == approx([16.97, 0.517, 2, 3, 0.5, 0.5, 12], rel=3e-4)
    assert result[["pl_class", "h1_is_lower_bound", "ends_in_firm_ground"]].tolist() == ["very_high", False, False]


def test_the_same_boring_by_hand_with_aij2001():
    """At 2.3 m and M7.5: N1 = 5 √(98 / 34.16) = 8.4688; Na = 14.4688; 16 √Na = 60.861; L = 0.65·0.36340 = 0.23621.

    R = 0.2565 (0.60861 + (60.861 / 81.3)^14) = 0.2565 (0.60861 + 0.01736) = 0.16056; with Cs = 80 the power is 0.02175.
    """
    row = judged(BY_HAND, **AIJ)[0].iloc[1]
    names = ["n1", "delta_n", "na", "rn", "resistance_ratio", "stress_ratio", "fl"]
    assert row[names].tolist() == approx([8.4688, 6, 14.4688, 0.65, 0.16056, 0.23621, 0.6797], rel=2e-4)
    assert judged(BY_HAND, **AIJ, cs=80)[0]["resistance_ratio"][1] == approx(0.2565 * 0.63036, rel=2e-4)


def test_cw_replaces_the_motion_type():
    sheet, result = judged(BY_HAND, motion_type="II", cw=0.8)
    assert sheet["fl"][1] == approx(0.8 * 0.5318, rel=2e-4)
    assert values(result[["cw", "motion_type", "magnitude", "cs"]]) == [0.8, None, None, None]

"""Ground type, khgL and DE, against the tables of the bridge specifications and another program's results."""

import numpy as np
import pytest
from pytest import approx

from tests.judged_logs import designed, log, values
from transforms.liquefaction.de import reduction_factor
from transforms.settings.scenario import Scenario

ROCK = (99, "砂岩")


def test_the_worked_period():
    layers = [(0.5, "砂"), (3.3, "砂"), (5.2, "粘土"), (11.2, "砂"), (20.7, "粘土"), (24.7, "砂")]
    tests = [(0.3, 2), (1, 4), (2, 6), (4, 3), (8, 10), (15, 2), (22, 12)]
    boring = designed(log([*layers, (30, "砂礫")], [*tests, (26, 50)])).boring
    assert boring["tg_s"] == approx(0.683, abs=5e-4)
    assert boring[["ground_type", "ground_type_source", "base_depth_m"]].tolist() == ["III", "tg", 24.7]
    assert not boring["tg_is_lower_bound"]


@pytest.mark.parametrize(("bottom_m", "kind"), [(4.99, "I"), (5, "II"), (14.99, "II"), (15, "III")])
def test_the_limits_of_the_types(bottom_m, kind):
    boring = designed(log([(bottom_m, "砂", {"vs_m_s": 100}), ROCK], [(2, 5)])).boring
    assert (boring["tg_s"], boring["ground_type"]) == (approx(bottom_m / 25), kind)


@pytest.mark.parametrize(
    ("soil", "n_value", "vs_m_s", "is_base"),
    [
        *(("粘土", 25, None, True), ("粘土", 24.9, None, False), ("砂", 50, None, True), ("砂", 49.9, None, False)),
        *(("砂", 10, 300, True), ("砂", 10, 299, False), ("盛土", 60, None, False), ("風化岩", 20, None, False)),
    ],
)
def test_the_limits_of_the_base(soil, n_value, vs_m_s, is_base):
    boring = designed(log([(2, "砂"), (4, soil, {"vs_m_s": vs_m_s})], [(1, 8), (3, n_value)])).boring
    assert (boring["base_depth_m"] == 2, boring["tg_is_lower_bound"]) == (is_base, not is_base)


@pytest.mark.parametrize(
    ("bottom_m", "motion", "kind", "assumed"),
    [(4, "1", "III", True), (4, "2-I", "I", True), (12, "2-II", "II", True), (24, "2-I", "III", False)],
)
def test_a_short_log_takes_the_graver_type(bottom_m, motion, kind, assumed):
    """N = 8 is 160 m/s, so TG is 0.1, 0.3 and 0.6 s."""
    result = designed(log([(bottom_m, "砂")], [(3, 8)]), design_motion=motion)
    assert result.boring[["tg_s", "ground_type", "tg_is_lower_bound"]].tolist() == [approx(bottom_m / 40), kind, True]
    assert (result.boring["ground_type_source"] == "assumed", "ground_type_assumed" in result.codes) == (assumed,) * 2


def test_a_hard_seam_or_a_thick_untested_layer_leaves_the_type_open():
    seam = log([(2, "砂"), (3, "砂礫"), (12, "粘土"), ROCK], [(1, 8), (2.5, 60), (8, 1)])  # 0.05 s, or 0.42 s
    blind = log([(2, "砂"), (6, "粘土"), ROCK], [(1, 8)])  # 0.10 to 0.37 s
    thin = log([(2, "砂"), (4, "粘土"), ROCK], [(1, 8)])  # with the sand's N, 0.05 + 0.04 s
    for one, kinds in ((seam, ["II", "I"]), (blind, ["II", "I"]), (thin, ["I", "I"])):
        assert [designed(one, design_motion=motion).boring["ground_type"] for motion in ("1", "2-I")] == kinds
    assert designed(thin).boring["tg_s"] == approx(0.09)


@pytest.mark.parametrize(
    ("motion", "by_type", "by_zone"),
    [
        ("1", (0.12, 0.15, 0.18), (1, 1, 0.85, 0.85, 0.7)),
        ("2-I", (0.5, 0.45, 0.4), (1.2, 1, 1.2, 1, 0.8)),
        ("2-II", (0.8, 0.7, 0.6), (1, 1, 0.85, 0.85, 0.7)),
    ],
)
def test_every_coefficient(motion, by_type, by_zone):
    for kind, khgl0 in zip(("I", "II", "III"), by_type, strict=True):
        for zone, factor in zip(("A1", "A2", "B1", "B2", "C"), by_zone, strict=True):
            scenario = Scenario(method="jra2017", design_motion=motion, zone=zone, ground_type=kind)
            assert scenario.stated_pga_gal() == approx(980 * khgl0 * factor)
    boring = designed(log([(4, "砂"), ROCK], [(3, 8)]), design_motion=motion, zone="C", ground_type="III").boring
    assert boring[["khgl", "pga_gal"]].tolist() == approx(np.array([1, 980]) * by_type[2] * by_zone[4])
    assert boring[["ground_type_source", "logged_ground_type"]].tolist() == ["setting", "I"]


@pytest.mark.parametrize(
    ("motion", "expected"),
    [
        ("2-I", {"stress_ratio": 0.714, "fl": 0.350, "de": 1 / 3}),
        ("2-II", {"stress_ratio": 1.111, "resistance_ratio": 0.373, "fl": 0.336, "de": 2 / 3}),
        ("1", {"stress_ratio": 0.238, "fl": 1.049, "de": np.nan}),
    ],
)
def test_the_worked_sand(motion, expected):
    layers = [(1, "砂", {"unit_weight_kn_m3": 18}), (6, "砂", {"unit_weight_kn_m3": 19})]
    one = log(layers, [(5, 10)], [(5, {"fines_pct": 5})])
    result = designed(one, design_motion=motion, ground_type="II", cw=0.5)
    assert result.depths.loc[0, list(expected)].tolist() == approx(list(expected.values()), abs=1e-3, nan_ok=True)
    assert (result.boring["motion_type"], result.codes) == ("II" if motion == "2-II" else "I", {"idle_setting"})


@pytest.mark.parametrize(
    ("fls", "row"),
    [((0, 1 / 3), (0, 1, 2)), ((0.3334, 2 / 3), (2, 4, 4)), ((0.6667, 1), (4, 6, 6)), ((1.0001, 9), (6, 6, 6))],
)
def test_the_limits_of_de(fls, row):
    resistance, depth_m = np.array([0.3, 0.3001, 0.3, 0.3001]), np.array([10, 10, 10.001, 20])
    for fl in fls:
        assert reduction_factor(np.full(4, fl), resistance, depth_m) * 6 == approx([*row, row[2]])


def test_a_layer_is_split_at_10_m_and_its_means_go_by_thickness():
    """Slices of 1.5 m from 7 m. R is given, and FL at 7.75 m is held to 2."""
    one = log([(7, "粘土"), (13, "砂")], [(3, 2), (7.75, 9), (9.25, 9), (10.75, 9), (12.25, 9)])
    given = [(top, top + 1.5, {"resistance_ratio": r}) for top, r in ((7, 3), (8.5, 0.1), (10, 0.2), (11.5, 0.1))]
    result = designed(one, *given)
    layers, fl = result.layers, result.depths["fl"]
    assert layers[["top_m", "bottom_m", "judged_m"]].to_numpy().tolist() == [[1, 7, 0], [7, 10, 3], [10, 13, 3]]
    assert layers["mean_resistance_ratio"][1:].tolist() == approx([1.55, 0.15])
    assert layers["mean_fl"][1:].tolist() == approx([(2 + fl[2]) / 2, (fl[3] + fl[4]) / 2])
    assert (values(layers["de"]), layers["no_de_reason"][0]) == ([None, 1, 1 / 3], "not_judged")
    assert values(result.depths["de"]) == [None, 1, 0, 1 / 3, 1 / 3]


def test_unknown_soil_never_gets_a_de_of_1():
    one = log([(3, "砂"), (5, "謎"), (6, "砂"), (14, "砂")], [(2, 50), (4, 50), (6.5, 50)])
    layers = designed(one).layers
    assert values(layers["de"]) == [1, None, None, 1, None]
    assert (layers["untested_m"].tolist(), set(layers["no_de_reason"].dropna())) == ([0, 2, 1, 2, 4], {"untested"})
    assert values(designed(log([(9, "砂")], [(2, 50)])).layers["no_de_reason"]) == ["untested"]
    assert designed(one, pga_gal=300).layers["no_de_reason"][0] == "not_level_2"


@pytest.mark.parametrize("one", [log([]), log([(5, "砂")]), log([], [(2, 5)])])
def test_a_bare_log_has_no_result(one):
    result = designed(one)
    assert (result.boring["skip_reason"] in ("no_layers", "no_tests"), result.layers["de"].count()) == (True, 0)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"method": "tokyo2012"}, "not their method"),
        ({"districts": {"a": {"method": "aij2001", "magnitude": 7}}}, "not their method"),
        ({"zone": None}, "needs a zone"),
        ({"pga_gal": 200}, "both set"),
        ({"design_motion": None, "pga_gal": 200}, "needs a design motion"),
        ({"districts": {"a": {"pga_gal": 200, "ground_type": "I"}}}, "needs a design motion"),
        ({"design_motion": 2}, "2-II"),
    ],
)
def test_wrong_settings_are_refused(changes, cause):
    settings = {"method": "jra2012", "design_motion": "２-Ⅱ", "zone": "a1"}
    assert Scenario(**settings).design_motion == "2-II"
    with pytest.raises(ValueError, match=cause):
        Scenario(**settings | changes)

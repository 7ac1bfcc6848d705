"""Which soil is judged, and with what properties."""

import pytest
from pytest import approx

from tests.judged_logs import AIJ, judged, log, values

COLUMNS = {"fc": "fines_pct", "ip": "plasticity_index", "clay": "clay_pct", "d50": "d50_mm", "d10": "d10_mm"}


def reason(soil, measured, **settings):
    sample = {COLUMNS[name]: value for name, value in measured.items()}
    return values(judged(log([(5, soil)], [(3, 5)], [(3, sample)]), **settings)[0]["skip_reason"])[0]


@pytest.mark.parametrize(
    ("soil", "measured", "by_jra", "by_aij"),
    [
        ("シルト", {}, None, None),
        ("粘土質シルト", {}, "class_not_judged", "class_not_judged"),
        ("粘土", {"fc": 34.9}, None, None),
        ("粘土", {"fc": 35}, None, "class_not_judged"),
        ("粘土", {"fc": 35.1}, "class_not_judged", "class_not_judged"),
        ("粘土", {"fc": 90, "ip": 15}, None, None),
        ("粘土", {"ip": 0}, None, None),
        ("砂", {"fc": 36, "ip": 15.1}, "plastic", "plastic"),
        ("砂", {"fc": 30, "ip": 40}, None, None),
        ("シルト質砂", {"ip": 40}, None, None),
        ("シルト", {"fc": 90}, None, None),
        ("シルト", {"ip": 16}, "plastic", "plastic"),
        ("シルト", {"fc": 90, "ip": 30, "clay": 10}, "plastic", None),
        ("シルト", {"fc": 90, "ip": 30, "clay": 10.1}, "plastic", "plastic"),
        ("砂", {"fc": 30, "clay": 20}, None, None),
        ("砂", {"fc": 30, "clay": 20.1}, None, "too_clayey"),
        ("砂礫", {"d50": 10, "d10": 1}, None, None),
        ("砂礫", {"d50": 10.1}, "too_coarse", None),
        ("砂礫", {"fc": 2, "d10": 1.1}, "too_coarse", None),
        ("不明", {"fc": 20}, None, None),
        ("不明", {"ip": 0}, "unclassed_soil", "unclassed_soil"),
        ("不明", {"fc": 60}, "unclassed_soil", "unclassed_soil"),
    ],
)
def test_measurements_override_the_class(soil, measured, by_jra, by_aij):
    assert (reason(soil, measured), reason(soil, measured, **AIJ)) == (by_jra, by_aij)


def test_silt_can_be_left_out_unless_a_test_shows_it_liquefiable():
    cases = [("シルト", {}), ("砂質シルト", {"fc": 60}), ("シルト質砂", {}), ("シルト", {"ip": 5})]
    reasons = [reason(*case, ground={"judge_silt": False}) for case in cases]
    assert reasons == ["silt_not_judged", "silt_not_judged", None, None]


def test_depths_at_their_limits():
    sheet, _ = judged(log([(25, "砂")], [(2, 5), (2.001, 5), (20, 5), (20.001, 5)], water=2))
    assert values(sheet["skip_reason"]) == ["above_water_table", None, None]
    sheet, _ = judged(log([(4.3, "砂"), (5, "粘土")], [(4.3, 5), (5, 5), (5.001, 5)]))
    assert values(sheet["skip_reason"]) == [None, "class_not_judged", "no_layer"]


@pytest.mark.parametrize(
    ("water", "method", "expected"), [(10, {}, None), (10.1, {}, "deep_water_table"), (10.1, AIJ, None)]
)
def test_only_jra_needs_water_within_10_m(water, method, expected):
    sheet, result = judged(log([(15, "砂")], [(12, 3)], water=water), **method)
    assert values(sheet["skip_reason"]) == [expected]
    assert (result["pl"] == 0) == bool(expected)


def test_a_skipped_stratum_is_neither_judged_nor_untested():
    layers = [(3, "砂"), (6, "砂", {"stratum": "洪積層"}), (9, "砂", {"stratum": "Ds"})]
    ground = {"strata": {"Ds": ["洪積層"]}, "skip_strata": ["ds"]}
    sheet, result = judged(log(layers, [(2, 5), (4, 5)], [(4, {"fines_pct": 5})]), ground)
    assert values(sheet["skip_reason"]) == [None, "skipped_stratum"]
    assert (result["untested_m"], result["skip_strata"]) == (0, "ds")


def test_the_grading_comes_from_the_nearest_sample_of_the_same_layer():
    samples = [(2, {"fines_pct": 11, "d50_mm": 0.2}), (4, {"fines_pct": 20}), (4, {"fines_pct": 24})]
    boring = log(
        [(5, "砂"), (8, "砂"), (9, "砂")], [(3, 5), (3.1, 5), (5, 5), (8.1, 5)], [*samples, (5.2, {"fines_pct": 33})]
    )
    sheet, _ = judged(boring)
    assert values(sheet["fines_pct"]) == [11, 22, 22, 10]
    assert values(sheet["d50_mm"]) == [0.2, 0.35, 0.35, 0.35]
    assert values(sheet["property_source"]) == [*["measured"] * 3, "default"]
    assert values(sheet["d50_source"]) == ["measured", *["default"] * 3]


@pytest.mark.parametrize("method", [{}, AIJ])
def test_the_regression_stands_between_measurement_and_default(method):
    """With water at the surface and 19.6 kN/m³, σ'v is 98 at 10 m: N1 = N, and Fc = 10586 / 80.99 - 111.34."""
    strata = {3: "Fs", 6: "As1", 11: "Fs", 12: "As2"}
    layers = [(bottom, "細砂", {"stratum": stratum, "unit_weight_kn_m3": 19.6}) for bottom, stratum in strata.items()]
    boring = log(layers, [(2, 5), (5, 50), (10, 10), (11.5, 5)], [(2, {"fines_pct": 7})], water=0)
    sheet, _ = judged(boring, {"fines_from_n1": "urayasu"}, **method)
    assert values(sheet["fines_pct"]) == approx([7, 0, 19.3675, 30], abs=1e-3)
    assert values(sheet["property_source"]) == ["measured", "regression", "regression", "default"]
    assert values(sheet["regression_n1"]) == approx([None, 50 * 2**0.5, 10, None])

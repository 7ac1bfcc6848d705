import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.judged_logs import AIJ, judged, judged_tables, log, values
from transforms.settings.scenario import Scenario

JRA = Scenario(name="jra", method="jra2012", pga_gal=200)


def test_no_borings_give_empty_tables():
    assert [len(table) for table in judged_tables(scenarios=(JRA,)).values()] == [0, 0, 0]


def test_a_district_is_judged_as_a_study_with_its_settings_would_be():
    layers, tests = [(4, "シルト"), (6, "改良土", {"stratum": "埋土層"}), (9, "砂")], [(3, 2), (5, 3), (7, 5)]
    ground = {
        "judge_silt": False,
        "default_water_table_m": 2,
        "soil_names": {"改良土": "fine_sand"},
        "strata": {"Fs": ["埋土層"]},
        "h2_stratum": "Fs",
    }
    mixed = Scenario(name="s", method="jra2012", pga_gal=300, districts={"ｋatori": AIJ | ground})
    places = {"A": ("Katori", None), "B": ("Katori", 0.5), "C": ("Asahi", None), "D": (None, None)}
    logs = {name: log(layers, tests, water=water, name=name, district=at) for name, (at, water) in places.items()}
    tables = judged_tables(*logs.values(), scenarios=(mixed, JRA))

    assert len(tables["liquefaction_borings"]) == 8
    results = tables["liquefaction_borings"].query("scenario == 's'").set_index("boring_id", drop=False).sort_index()
    assert values(results["method"]) == ["aij2001", "aij2001", "jra2012", "jra2012"]
    assert values(results["water_table_m"]) == [2, 0.5, 1, 1]
    assert values(results["water_table_source"]) == ["default", "measured", "default", "default"]
    pd.testing.assert_series_equal(results.loc["A"], judged(logs["A"], ground, **AIJ)[1], check_names=False)
    pd.testing.assert_series_equal(results.loc["C"], judged(logs["C"])[1], check_names=False)
    assert tables["findings"][["code", "value"]].values.tolist() == [["land_rank_other_shaking", "s"]]


def test_settings_that_match_nothing_are_reported():
    scenario = Scenario(name="s", method="jra2012", pga_gal=200, districts={"Katory": {"h2_stratum": "Fz"}})
    boring = log([(5, "砂", {"stratum": "Fs"})], [(3, 5)], district="Katori")
    ground = {"skip_strata": ["Ds"], "fines_from_n1": "urayasu"}
    findings = judged_tables(boring, ground=ground, scenarios=(scenario,))["findings"]
    assert findings[["severity", "code", "value"]].values.tolist() == [
        ["warning", "unknown_district", "Katory"],
        ["warning", "unknown_stratum", "Ds"],
        ["warning", "unknown_stratum", "Fz"],
    ]


def test_an_odd_boring_is_reported_once_for_all_scenarios():
    light = log([(3, "砂", {"unit_weight_kn_m3": 9}), (9, "砂")], [(2, 5), (8, 5)], water=0, name="light")
    thick = log([(20, "粗砂")], [(2, 0)], name="thick")
    scenarios = (JRA, Scenario(name="aij", pga_gal=200, **AIJ))
    findings = judged_tables(log([], name="bare"), light, thick, scenarios=scenarios)["findings"]
    assert findings[["code", "value"]].values.tolist() == [
        ["boring_not_judged", "bare"],
        ["no_effective_stress", "light"],
        ["pl_held_to_100", "thick"],
    ]


@st.composite
def odd_logs(draw, name):
    depths = st.lists(st.integers(4, 500).map(lambda steps: steps / 20), unique=True, max_size=6).map(sorted)
    soils = st.sampled_from(["砂", "砂礫", "シルト", "埋土(粘土)", "岩", None])
    weights = st.fixed_dictionaries({"unit_weight_kn_m3": st.sampled_from([None, None, 9, 9.8, 30])})
    sample = st.fixed_dictionaries(
        {},
        optional={
            "fines_pct": st.floats(0, 100),
            "d50_mm": st.floats(0.00001, 500),
            "plasticity_index": st.floats(0, 40),
            "wet_density_g_cm3": st.sampled_from([0.8, 1.0, 3.2]),
        },
    )
    return log(
        [(bottom, draw(soils), draw(weights)) for bottom in draw(depths)],
        [(depth, draw(st.sampled_from([0, 2, 8, 20, 300]))) for depth in draw(depths)],
        [(middle, draw(sample)) for middle in draw(depths)],
        water=draw(st.sampled_from([None, 0, 2.5, 12, 98])),
        name=name,
    )


@pytest.mark.filterwarnings("error")
@settings(max_examples=8)
@given(odd_logs("A"), odd_logs("B"), odd_logs("C"), st.sampled_from([{"method": "jra2012", "motion_type": "II"}, AIJ]))
def test_odd_logs_stay_in_range_scale_with_pga_and_do_not_affect_each_other(first, second, third, method):
    scenarios = tuple(Scenario(name=str(pga), pga_gal=pga, **method) for pga in (150, 600))
    together = judged_tables(third, first, second, scenarios=scenarios)
    weak, strong = together["liquefaction_depths"]["fl"].to_numpy().reshape(2, -1)
    assert weak == pytest.approx(4 * strong, nan_ok=True)
    alone = judged_tables(second, scenarios=scenarios)
    for name in ("liquefaction_depths", "liquefaction_borings"):
        pd.testing.assert_frame_equal(together[name].query("boring_id == 'B'").reset_index(drop=True), alone[name])

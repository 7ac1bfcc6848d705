import pytest

from tests.judged_logs import described, log, values


def test_a_missing_water_table_takes_the_default_and_says_so():
    tables = described(log([], water=None, name="A"), log([], water=0.0), default_water_table_m=2.5)
    assert tables["borings"][["water_table_m", "water_table_source"]].values.tolist() == [
        [2.5, "default"],
        [0.0, "measured"],
    ]
    assert tables["findings"][["severity", "code", "value", "place"]].values.tolist() == [
        ["assumed", "default_water_table", "A", "row 2"]
    ]


def test_doubtful_names_above_20_m_are_reported_until_a_setting_classes_them():
    boring = log([(1, "崩積土"), (2, "改良土"), (3, None), (20, "砂"), (21, "不明")])
    findings = described(boring)["findings"]
    assert values(findings["code"]) == ["assumed_soil_class", "unclassed_soil", "unclassed_soil"]
    assert values(findings["value"]) == ["崩積土", "改良土", None]
    assert findings["message"][:2].str.contains("[ground.soil_names]", regex=False).all()

    tables = described(boring, soil_names={"崩積土": "clay", "改良 土": "hand_dug"})
    assert values(tables["soil_layers"]["soil_class"]) == ["clay", "hand_dug", None, "medium_sand", None]
    assert values(tables["soil_layers"]["soil_class_source"]) == ["setting", "setting", None, "name", None]
    assert len(tables["findings"]) == 1


def test_strata_are_renamed_and_fill_is_recognised():
    strata = ["浚渫土", "Fc", "Ａｓ", None]
    layers = [(bottom, "粘土", {"stratum": stratum}) for bottom, stratum in enumerate(strata, 1)]
    table = described(log([*layers, (9, "埋土(粘土)")]), strata={"X": ["浚渫土"], "As1": ["As"]})["soil_layers"]
    assert values(table["stratum"]) == ["X", "Fc", "As1", None, None]
    assert values(table["logged_stratum"]) == [*strata, None]
    assert values(table["is_fill"]) == [True, True, False, False, True]


def test_the_symbol_for_boulders_is_not_fill():
    table = described(log([(1, "粘土", {"stratum": "B"}), (2, "玉石", {"stratum": "B"})]))["soil_layers"]
    assert values(table["is_fill"]) == [True, False]


def test_unit_weight_is_given_or_measured_or_the_default():
    densities = [(0.5, 1.5), (1.5, 1.8), (2.0, 2.0), (9, 2.2)]  # 2.0 m is the bottom of the second layer
    boring = log(
        [(1, "砂", {"unit_weight_kn_m3": 17}), (2, "砂"), (3, "砂"), (4, "不明")],
        samples=[(middle, {"wet_density_g_cm3": density}) for middle, density in densities],
    )
    tables = described(boring)
    layers = tables["soil_layers"]
    assert values(layers["unit_weight_source"]) == ["given", "measured", "default", "default"]
    assert values(layers["unit_weight_above_water_kn_m3"]) == pytest.approx([17, 1.9 * 9.8, 18, 16])
    assert values(layers["unit_weight_below_water_kn_m3"]) == pytest.approx([17, 1.9 * 9.8, 20, 18])
    assert "sample_in_no_layer" in values(tables["findings"]["code"])

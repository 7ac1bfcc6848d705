import pytest

from tests.judged_logs import AIJ, judged, judged_tables, log
from transforms.settings.scenario import Scenario


def test_a_log_of_clay_has_no_result_without_shaking():
    """With PL = 0 it would be all that a map is made of, and its unknown PGA could not be kriged."""
    clay = log([(20, "粘土")], [(5, 3)])
    assert judged(clay)[1]["pl"] == 0
    _, result = judged(clay, pga_gal=None, pga_record="misspelt")
    assert result["skip_reason"] == "no_shaking"
    assert result[["pl", "h1_m", "h2_m", "land_rank"]].isna().all()


@pytest.mark.parametrize(("weight", "codes"), [(9.9, ["low_effective_stress"]), (11, [])])
def test_ground_that_nearly_floats_is_reported(weight, codes):
    sand = log([(6, "砂", {"unit_weight_kn_m3": weight})], [(3, 5)], water=0)
    tables = judged_tables(sand, scenarios=(Scenario(pga_gal=200, **AIJ),))
    assert list(tables["findings"]["code"]) == codes


def test_a_districts_idle_setting_is_reported():
    districts = {"K": {"motion_type": "II", "cs": 80}, "U": AIJ | {"cs": 80}}
    scenario = Scenario(method="tokyo2012", pga_gal=200, cw=0.8, districts=districts)
    found = judged_tables(log([(6, "砂")], [(3, 5)], district="K"), scenarios=(scenario,))["findings"]
    assert list(found.loc[found["code"] == "idle_setting", "value"]) == ["districts.K.motion_type", "districts.K.cs"]

"""Shaking that differs from boring to boring: from records, a mesh or a site response."""

from math import nan

import pandas as pd
from pytest import approx

from tests.judged_logs import AIJ, as_declared, described, log, values
from transforms.liquefaction.stage import judge_borings
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Scenario

SHAKING = pd.DataFrame(
    {"scenario": ["other", "s", "s"], "boring_id": ["A", "B", "A"], "pga_gal": [900.0, 200.0, 200.0]}
).assign(pga_source="rock.AT2", pga_station_km=1.0)
STRESSES = pd.DataFrame(
    {"scenario": ["other", "s", "s"], "boring_id": ["A", "B", "A"], "depth_m": 4.0, "rd": [1, 0.5, 0.8]}
)


def judged_under(shaking=SHAKING, stresses=STRESSES, **scenario):
    """At 4 m: σv = 78 and σ'v = 48.6, so L = rd (PGA / 980) 1.6049."""
    ground = described(*(log([(5, "中砂"), (20, "粘土")], [(4, 5), (8, 2)], name=name) for name in "ABC"))
    del ground["findings"]
    scenarios = (Scenario(name="s", method="jra2012", **scenario),)
    tables = judge_borings(*ground.values(), GroundSettings(), scenarios, shaking, stresses)
    return as_declared(tables)["liquefaction_depths"], tables["liquefaction_borings"], tables["findings"]


def test_each_boring_takes_its_own_pga_or_has_no_result():
    sheet, results, findings = judged_under(SHAKING.assign(pga_gal=[900.0, 490.0, 200.0]), pga_mesh="mesh.csv")
    assert list(sheet["stress_ratio"][::2]) == approx([0.30789, 0.75432, nan], rel=1e-4, nan_ok=True)
    assert values(sheet["skip_reason"]) == [None, "class_not_judged"] * 2 + ["no_shaking", "class_not_judged"]
    assert values(results["skip_reason"]) == [None, None, "no_shaking"]
    assert values(results["pga_source"]) == ["rock.AT2", "rock.AT2", None]
    assert list(results["critical_pga_gal"]) == approx([117.64, 117.64, nan], rel=1e-3, nan_ok=True)  # R = 0.1811
    assert values(findings["code"]) == ["boring_not_judged", "land_rank_other_shaking"]


def test_a_scenarios_own_pga_outranks_the_table():
    assert values(judged_under(pga_gal=300)[1]["pga_gal"]) == [300] * 3


def test_borings_with_no_rank_do_not_count_as_shaken_otherwise():
    assert values(judged_under(pga_mesh="mesh.csv")[2]["code"]) == ["boring_not_judged"]


def test_a_site_response_gives_rd_and_leaves_no_critical_pga():
    sheet, results, findings = judged_under(bedrock_record="rock.AT2")
    assert list(sheet["stress_ratio"][::2]) == approx([0.26203, 0.16377, nan], rel=1e-4, nan_ok=True)
    assert results.filter(like="critical_pga").isna().all(axis=None)
    assert "land_rank_other_shaking" in values(findings["code"])


def test_a_slice_with_fl_of_exactly_1_liquefies():
    """Under its own critical PGA a boring has FL = 1, and some of these have it to the last bit."""
    layers = [(3, "粘土"), (4, "粗砂"), (20, "粘土")]
    ground = described(*(log(layers, [(3.5, n / 4)], name=f"{n}") for n in range(10, 50)))
    del ground["findings"]

    def results_under(shaking=None, **scenario):
        scenarios = (Scenario(name="s", **AIJ, **scenario),)
        return judge_borings(*ground.values(), GroundSettings(), scenarios, shaking)["liquefaction_borings"]

    first = results_under(pga_gal=200)
    exact = results_under(first.assign(pga_gal=first["critical_pga_gal"]), pga_mesh="mesh.csv").query("min_fl == 1")
    assert exact[["pl", "h1_m", "h2_m"]].drop_duplicates().values.tolist() == [[0, 3, 1]]
    assert exact["dcy_cm"].between(0.5, 8).all()

"""Findings of the stages, as users read them."""

from tests.judged_logs import described, judged_tables, log
from tests.transforms.roads.small_road import road, spot, survey
from transforms.messages.message import without_study
from transforms.settings.scenario import Scenario

DRY_LOG = log([(10, "砂")], [(2, 5)], water=None)


def said(tables, code):
    findings = tables["findings"]
    return findings.loc[findings["code"] == code, ["message", "message_ja"]].to_numpy().tolist()


def test_an_assumed_water_table_names_the_setting_in_a_study_and_the_flag_without():
    [[_, japanese]] = said(described(DRY_LOG, default_water_table_m=1.5), "default_water_table")
    assert "地下水位を 1.5 m" in japanese
    assert japanese.endswith("[ground] の default_water_table_m を設定してください。")
    with without_study({"default_water_table_m": "--water"}.__getitem__):
        [[english, japanese]] = said(described(DRY_LOG), "default_water_table")
    assert english.endswith("add a level, or set --water.")
    assert japanese.endswith("--water で指定してください。")


def test_each_boring_is_told_why_it_was_not_judged():
    scenarios = (Scenario(name="s", method="jra2012", pga_gal=200),)
    tables = judged_tables(log([], name="A"), log([(10, "砂")], name="B"), scenarios=scenarios)
    assert [japanese.partition("ため")[0] for _, japanese in said(tables, "boring_not_judged")] == [
        "柱状図に土質区分がない",
        "判定対象の土層に標準貫入試験がない",
    ]


def test_unmatched_damage_names_the_nearest_road():
    tables = survey(road((0, 0), (400, 0)), damage=[spot(50, 1200), spot(50, 30, route="A")])
    [[english, japanese], [_, on_route]] = said(tables, "damage_unmatched")
    assert english == (
        "No road lies within 20 m, so the record is kept but counts on no segment. The nearest road is A, 1,200 m "
        "away. Check its position and that the road layer covers the place, or raise [roads] match_m."
    )
    assert "計上しません。最寄りの道路は A で、1,200 m 離れています。位置と" in japanese
    assert on_route.startswith("20 m 以内に路線 A の区間がないため")

import pytest

from transforms.ground.soil_names import classify

PLAIN = {
    "topsoil": ["表土", "耕作土", "表土(農耕土)", "Top soil"],
    "bedrock": [
        "凝灰質砂岩",
        "岩盤",
        "チャート",
        "砂岩頁岩互層",
        "混在岩・",
        "頁岩破砕帯",
        "軟岩(頁岩)",
        "軟岩Ⅱ",
        "sandstone",
    ],
    "clay": ["砂質粘土", "粘性土", "ローム", "高有機質土(腐植土)", "砂利・礫混り粘性土", "粘 土", "stiff silty CLAY"],
    "clayey_silt": ["砂混り粘土質シルト", "clayey_silt", "Clayey Silt"],
    "sandy_silt": ["砂質ｼﾙﾄ", "盛土（砂質シルト）・砂質シルト互層", "brown sandy silt"],
    "silt": ["砂混じりシルト", "表土（シルト）", "礫・砂まじりシルト", "シルト層"],
    "sandy_gravel": [
        "砂礫",
        "砂れき",
        "礫質土",
        "玉石",
        "転石",
        "盛土・砂礫互層",
        "砂礫・盛土",
        "砂礫(盛土)",
        "sandy gravel",
    ],
    "silty_fine_sand": ["シルト質砂", "粘土質粗砂", "シルト質細～中砂", "silty fine sand", "clayey sand"],
    "very_fine_sand": ["微細砂", "微砂", "very fine sand"],
    "fine_sand": ["シルト混り細砂", "細粒砂", "盛土", "埋土", "Fill", "medium dense fine-grained sand"],
    "coarse_sand": ["粗砂", "礫混り粗砂"],
    "medium_sand": ["砂", "砂質土", "シルト混じり砂", "埋土（中砂）", "sand with gravel"],
    "hand_dug": ["hand_dug"],
}
ASSUMED = {
    "sandy_gravel": ["崖錐堆積物", "崩積土", "段丘堆積物", "礫混り土", "盛土（泥岩）"],
    "hand_dug": ["コンクリート", "アスファルト", "盛土(舗装)", "空洞", "素掘り"],
    "medium_sand": ["シルト・砂互層", "砂とシルトの互層", "砂シルト互層", "細砂～中砂", "sand and clay"],
    "sandy_silt": ["安山岩溶岩　砂質シルト・砂質シルト互層", "粘土～砂質シルト"],
    "silt": ["砂　シルト・シルト互層"],
    "fine_sand": ["盛土（不明）"],
}


@pytest.mark.parametrize(("table", "assumed"), [(PLAIN, False), (ASSUMED, True)])
def test_names_are_classed_by_their_head_noun(table, assumed):
    expected = {name: (soil_class, assumed) for soil_class, names in table.items() for name in names}
    assert {name: classify(name) for name in expected} == expected


@pytest.mark.parametrize(
    "name", ["", " ", "不明", "改良土", "谷底平野堆積物", "unknown", "(", "互層", "砂質", "砂 x・y互層"]
)
def test_a_name_that_says_no_material_has_no_class(name):
    assert classify(name).soil_class is None

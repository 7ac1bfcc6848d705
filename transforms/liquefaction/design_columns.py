"""The columns of a design by the specifications, and of the engineer's own values."""

from dataclasses import replace

from transforms.base.amounts import amount, count
from transforms.base.columns import Column
from transforms.settings.choices.design_motions import DESIGN_MOTIONS, GROUND_TYPES, ZONES
from transforms.shaking.columns import SCENARIO
from transforms.sources import columns as c

DE = Column(
    "de",
    "float",
    "Factor DE on soil constants; NULL unless the design_motion is of level 2 and the test is judged.",
    "土質定数の低減係数 DE（レベル2地震動で判定した試験以外は NULL）",
    minimum=0,
    maximum=1,
)
_GROUND_TYPE = Column("ground_type", "text", "Ground type that gave khgl0.", "地盤種別", values=GROUND_TYPES)

DESIGN_MOTION_COLUMNS = (
    Column(
        "design_motion",
        "text",
        "Design motion of the bridge specifications; without one, all from here to khgl is NULL.",
        "設計地震動（指定がない場合、この列から khgl までは NULL）",
        values=tuple(DESIGN_MOTIONS),
    ),
    Column("zone", "text", "Seismic zone.", "地域区分", values=ZONES),
    amount("tg_s", "Natural period TG of the ground: the least that the log allows.", "地盤の基本固有周期 TG", "s"),
    Column(
        "tg_is_lower_bound",
        "boolean",
        "Whether TG may be longer: the log reaches no base, has softer soil below it, or a thick layer with no test.",
        "TG が下限値かどうか（基盤面に達しない、その下に軟らかい層がある、または試験のない厚い層がある場合）",
    ),
    amount("base_depth_m", "Depth of the base for tg_s; NULL where the log reaches none.", "基盤面の深度", "m"),
    _GROUND_TYPE,
    Column(
        "ground_type_source",
        "text",
        "tg: the log settles it. assumed: the graver of the types that it could be. setting: from ground_type.",
        "地盤種別の根拠（tg は柱状図から確定、assumed はあり得る種別のうち厳しい側、setting は設定）",
        values=("tg", "assumed", "setting"),
    ),
    replace(_GROUND_TYPE, name="logged_ground_type").described(
        "The type that the log would be given with no setting.", "設定がない場合に柱状図から定まる地盤種別"
    ),
    amount("khgl0", "Standard value khgL0 of the seismic coefficient.", "設計水平震度の標準値 khgL0"),
    amount("zone_factor", "Factor of the zone.", "地域別補正係数"),
    amount("khgl", "Seismic coefficient khgL = zone_factor × khgl0 = pga_gal / 980.", "設計水平震度 khgL"),
)

OWN_VALUE_COLUMNS = (
    replace(c.WATER_TABLE, name="logged_water_table_m").described(
        "Depth of the water table in the log; NULL where it has none.", "柱状図の地下水位（記載がない場合は NULL）"
    ),
    Column(
        "water_table_change_m",
        "float",
        "How far the scenario lowers the level of water_table_source; NULL where it does not move it.",
        "シナリオで指定した地下水位の低下量（指定がない場合は NULL）",
        "m",
    ),
    amount("n_factor", "The scenario's factor on every N; NULL where it has none.", "N値に乗じた係数"),
    Column("skip_ages", "text", "Geological ages that are left out.", "判定対象外とした地質時代"),
    count("overridden_tests", "Tests to which a row of overrides applies.", "個別指定を適用した試験の数"),
)

LAYER_COLUMNS = (
    *(SCENARIO, c.BORING_ID),
    c.TOP.described("Top of the layer, or the water table, or 10 m.", "上端深度（層の上端、地下水位または 10 m）"),
    c.BOTTOM.described("Bottom of the layer, or 10 m, or 20 m.", "下端深度（層の下端、10 m または 20 m）"),
    c.SOIL,
    amount("judged_m", "Thickness that has an FL, over which the means are taken.", "FL のある層厚", "m").not_null(),
    amount(
        "untested_m",
        "Thickness that has no usable test within test_reach_m and that no test rules out, whatever its soil.",
        "使える試験が近くになく、試験により判定対象外ともされていない層厚（土質によらない）",
        "m",
    ).not_null(),
    Column("mean_fl", "float", "Mean of FL by thickness, each held to 2.", "FL の層厚加重平均（上限 2）", None, 0, 2),
    amount("mean_resistance_ratio", "Mean of R by thickness.", "動的せん断強度比 R の層厚加重平均"),
    DE.described("Factor DE on soil constants, from the means.", "平均値による土質定数の低減係数 DE"),
    Column(
        "no_de_reason",
        "text",
        "not_judged: its tests are left out. untested: too little is known. not_level_2: the scenario has no DE.",
        "DE がない理由（not_judged は判定対象外、untested は試験の不足、not_level_2 はレベル2地震動以外）",
        values=("not_judged", "untested", "not_level_2"),
    ),
)

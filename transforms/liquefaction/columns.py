"""The columns of the judgement's two tables."""

from dataclasses import replace

from transforms.base.amounts import amount
from transforms.base.columns import Column
from transforms.ground import columns as ground
from transforms.liquefaction.dcy import DCY_GRADES
from transforms.liquefaction.design_columns import DE, DESIGN_MOTION_COLUMNS, OWN_VALUE_COLUMNS
from transforms.liquefaction.land_rank import LAND_RANKS, NO_RANK_REASONS
from transforms.liquefaction.methods.registry import METHODS
from transforms.liquefaction.surface_columns import STRAIN_COLUMNS, SURFACE_COLUMNS
from transforms.shaking.columns import PGA, SCENARIO, SHAKING_SOURCE_COLUMNS
from transforms.sources import columns as c

MOST_UNTESTED_M = 2.0
"""With more than this, PL is only a lower bound."""

METHOD = Column("method", "text", "Method of judgement.", "判定手法", values=tuple(METHODS), nullable=False)
PL = Column("pl", "float", "Liquefaction potential index PL.", "液状化指数 PL", None, 0, 100)
H1 = Column("h1_m", "float", "Thickness H1 of the crust that does not liquefy.", "非液状化層厚 H1", "m", 0, 20)
H2 = Column("h2_m", "float", "Thickness H2 of the liquefied layer, or of h2_stratum.", "液状化層厚 H2", "m", 0)
DCY = Column("dcy_cm", "float", "AIJ: displacement Dcy of the surface.", "地表変位 Dcy", "cm", 0)
PL_CLASS = Column(
    "pl_class",
    "text",
    "very_low at PL 0, low up to 5, high up to 15, very_high above.",
    "液状化危険度（PL = 0、5 以下、15 以下、15 超）",
    values=("very_low", "low", "high", "very_high"),
)

# In the order in which they are tried.
DEPTH_SKIP_REASONS = (
    *("no_layer", "above_water_table", "deep_water_table", "skipped_stratum", "too_coarse", "too_clayey", "plastic"),
    *("class_not_judged", "silt_not_judged", "skipped_age", "overridden"),
    *("unclassed_soil", "no_effective_stress", "no_shaking"),
)
BORING_SKIP_REASONS = ("no_layers", "no_shaking", "no_tests", "no_usable_tests")
PROPERTY_SOURCES = ("override", "measured", "regression", "default")


TERM_COLUMNS = (
    amount("n1", "N1: N corrected for effective stress; (N1)60 in bi2014.", "換算N値 N1"),
    amount(
        "c1", "jra2012: c1 of Na = c1 N1 + c2. JRA and Tokyo, gravel: 1 - 0.36 log10(D50 / 2).", "粒度による補正係数 c1"
    ),
    amount("c2", "jra2012: c2 of Na = c1 N1 + c2; 0 for gravel.", "粒度による補正係数 c2"),
    amount("c_fc", "jra2017: cFC of Na = cFC (N1 + 2.47) - 2.47.", "細粒分含有率による補正係数 cFC"),
    amount("delta_n", "AIJ, Tokyo, bi2014: what fines add to N1.", "細粒分含有率による補正N値増分"),
    amount("na", "Na: N1 corrected for grading; (N1)60cs in bi2014.", "補正N値 Na"),
    amount("rl", "JRA, Tokyo: cyclic triaxial strength ratio RL. bi2014: CRR at M 7.5.", "繰返し三軸強度比 RL"),
    amount("cw", "JRA, Tokyo: factor for the kind of motion, R = cw RL.", "地震動特性による補正係数 cw"),
    amount("msf", "bi2014: magnitude scaling factor.", "マグニチュードによる補正係数 MSF"),
    amount("k_sigma", "bi2014: overburden factor Kσ.", "上載圧による補正係数 Kσ"),
    amount("resistance_ratio", "Resistance ratio R.", "動的せん断強度比（液状化抵抗比）R"),
    amount(
        "rd",
        "Reduction rd of shear stress with depth; under a bedrock_record, τmax / (σv PGA / g).",
        "深さ方向の低減係数 rd",
    ),
    amount("rn", "AIJ: factor rn for the number of cycles. bi2014: 0.65.", "等価繰返し回数に関する補正係数 rn"),
)

DEPTH_COLUMNS = (
    *(SCENARIO, c.BORING_ID, c.TEST_DEPTH, METHOD, PGA, c.WATER_TABLE.not_null()),
    c.TOP.or_null().described(
        "Top of the test's slice; NULL above water or in no layer.", "試験が代表する区間の上端深度"
    ),
    c.BOTTOM.or_null().described("Bottom of the test's slice.", "試験が代表する区間の下端深度"),
    *(c.SOIL, ground.SOIL_CLASS, ground.SOIL_CLASS_SOURCE, c.STRATUM),
    c.N_VALUE.described("N as judged: the log's, times any n_factor.", "判定に用いたN値（n_factor を乗じた値）"),
    c.FINES,
    Column("property_source", "text", "What gave the fines content.", "細粒分含有率の根拠", values=PROPERTY_SOURCES),
    amount("regression_n1", "N √(98 / σ'v), where the regression gave the fines content.", "回帰式に用いた N1"),
    c.D50,
    Column("d50_source", "text", "What gave D50.", "50% 粒径の根拠", values=("measured", "default")),
    c.D10.described("Grain size D10, where measured.", "10% 粒径（実測値）"),
    c.CLAY.described("Clay content, where measured.", "粘土分含有率（実測値）"),
    c.PLASTICITY.described("Plasticity index Ip, where measured; 0 is non-plastic.", "塑性指数（実測値、NP は 0）"),
    replace(c.UNIT_WEIGHT, minimum=7, maximum=32).described(
        "Unit weight used at this depth.", "この深度の単位体積重量"
    ),
    ground.UNIT_WEIGHT_SOURCE.or_null(),
    amount("total_stress_kpa", "Total vertical stress σv.", "全上載圧 σv", "kPa"),
    amount("pore_pressure_kpa", "Hydrostatic pressure.", "静水圧", "kPa"),
    Column("effective_stress_kpa", "float", "Effective vertical stress σ'v.", "有効上載圧 σ'v", "kPa"),
    *TERM_COLUMNS,
    amount("stress_ratio", "Seismic shear stress ratio L.", "地震時せん断応力比 L"),
    amount("fl", "Factor of safety FL = R / L; NULL where the test is not judged.", "液状化に対する抵抗率 FL"),
    amount("pl_weight", "Weight of the depth in PL, 10 - 0.5 z.", "PL の深さ方向の重み"),
    amount("pl_increment", "What the slice adds to PL.", "この区間の PL への寄与"),
    amount("cyclic_strain_pct", "AIJ: cyclic shear strain γcy, where FL ≤ 1.", "繰返しせん断ひずみ γcy", "%"),
    Column(
        "is_soft_fill",
        "boolean",
        "Whether this is clayey fill below water with N of 2 or less, which ends H1.",
        "地下水位以深の N値 2 以下の粘性土の埋土かどうか（H1 に含めない）",
        nullable=False,
    ),
    Column("skip_reason", "text", "Why the test is not judged.", "判定対象外の理由", values=DEPTH_SKIP_REASONS),
    DE,
    replace(c.N_VALUE, name="logged_n_value").described("N as logged.", "柱状図のN値"),
    Column(
        "overridden",
        "text",
        "Which of judged, fines_pct and resistance_ratio a row of overrides gives; NULL where none applies.",
        "個別指定（overrides）で与えた項目（指定がない場合は NULL）",
    ),
    Column(
        "logged_skip_reason",
        "text",
        "Where overridden: the skip_reason without that.",
        "個別指定がない場合の判定対象外の理由（個別指定のある試験のみ）",
        values=DEPTH_SKIP_REASONS,
    ),
    replace(c.FINES, name="logged_fines_pct").described(
        "Where overridden: the fines content without that.",
        "個別指定がない場合の細粒分含有率（個別指定のある試験のみ）",
    ),
    amount(
        "computed_resistance_ratio",
        "Where R is overridden: the R that the method's formulas give.",
        "判定式による R（R を個別指定した試験のみ）",
    ),
    *STRAIN_COLUMNS,
)

METHOD_SETTING_COLUMNS = (
    amount("magnitude", "Magnitude; NULL where the scenario has none.", "マグニチュード"),
    Column("motion_type", "text", "JRA: type of motion; NULL where cw is set.", "地震動のタイプ", values=("I", "II")),
    amount("cw", "JRA: the factor set in place of the motion type's.", "設定で与えた補正係数 cw"),
    amount("cs", "AIJ: the constant Cs of the resistance curve.", "液状化抵抗曲線の定数 Cs"),
    amount("energy_factor", "bi2014, and settlement: N60 / N.", "打撃エネルギーの補正係数"),
)
GROUND_SETTING_COLUMNS = (
    Column("judge_silt", "boolean", "Whether untested silt is judged.", "シルトを判定対象とするか", nullable=False),
    Column(
        "fines_from_n1", "text", "The regressions for fines content, as stratum = [a, b, c].", "細粒分含有率の回帰式"
    ),
    Column("skip_strata", "text", "Strata that are left out.", "判定対象外とした地層"),
    Column("h2_stratum", "text", "The stratum whose thickness is H2.", "層厚を H2 とした地層"),
    amount("h2_gap_m", "The gap that ends H2.", "H2 を区切る非液状化層の厚さ", "m").not_null(),
    amount("firm_ground_n", "The N from which a test counts as firm ground.", "堅固な地盤とみなすN値").not_null(),
    Column(
        "firm_ground_tests",
        "integer",
        "How many such tests in a row end a log in firm ground.",
        "堅固な地盤とみなすのに必要な連続試験数",
        minimum=1,
        nullable=False,
    ),
    amount(
        "test_reach_m",
        "How far above and below itself a test speaks for its layer.",
        "1 回の試験が代表できる上下の距離",
        "m",
    ).not_null(),
)

BORING_COLUMNS = (
    *(SCENARIO, c.BORING_ID, c.BORING, c.DISTRICT, METHOD, PGA, PL),
    Column(
        "pl_is_lower_bound",
        "boolean",
        "Whether PL may be higher: over 2 m is untested, or the log stops short of 20 m in ground that is not firm.",
        "PL が下限値かどうか（未判定の層厚が 2 m 超、または堅固な地盤に達しない 20 m 未満の柱状図）",
    ),
    Column(
        "pl_assumed_share",
        "float",
        "Share of PL, 0 to 1, from slices whose fines content is a default or a regression; NULL where PL is 0.",
        "PL のうち細粒分含有率が実測値でない区間による割合（0～1、PL が 0 の場合は NULL）",
        minimum=0,
        maximum=1,
    ),
    PL_CLASS,
    amount("min_fl", "Smallest FL; NULL where no test is judged.", "FL の最小値"),
    H1,
    Column(
        "h1_is_lower_bound",
        "boolean",
        "Whether H1 is only the length of a short log that does not end in firm ground.",
        "H1 が下限値かどうか（堅固な地盤に達しない短い柱状図）",
    ),
    *(H2, DCY),
    Column(
        "dcy_grade",
        "text",
        "none at Dcy 0, slight up to 5 cm, small to 10, medium to 20, large to 40, severe above.",
        "液状化の程度（なし、軽微、小、中、大、甚大）",
        values=DCY_GRADES,
    ),
    Column(
        "land_rank",
        "text",
        "MLIT's rank of housing land, meant for M7.5 and 200 gal; NULL where the log leaves it open.",
        "宅地の液状化被害可能性の判定区分（柱状図から決められない場合は NULL）",
        values=LAND_RANKS,
    ),
    Column(
        "no_rank_reason",
        "text",
        "Why a boring that has a PL has no land_rank.",
        "PL があるのに宅地の判定区分がない理由",
        values=NO_RANK_REASONS,
    ),
    amount(
        "critical_pga_gal",
        "PGA at which the first slice liquefies; NULL where no test is judged, or under a bedrock_record.",
        "最初の層が液状化する地表面最大加速度",
        "gal",
    ),
    *(
        amount(
            f"critical_pga_pl{pl}_gal",
            f"PGA at which PL reaches {pl}; NULL where it never does, or under a bedrock_record.",
            f"PL が {pl} に達する地表面最大加速度（達しない場合は NULL）",
            "gal",
        )
        for pl in (5, 15)
    ),
    amount(
        "untested_m",
        "Thickness of soil to judge that has no usable test within test_reach_m in its layer.",
        "未判定の層厚",
        "m",
    ),
    amount("untested_in_crust_m", "The part of untested_m that lies within H1.", "H1 に含まれる未判定の層厚", "m"),
    Column("judged_depth_m", "float", "Depth of the last layer, at most 20 m.", "判定深度", "m", 0, 20, nullable=False),
    Column(
        "ends_in_firm_ground",
        "boolean",
        "Whether the log ends in rock, or with firm_ground_tests tests of firm_ground_n or more in natural ground.",
        "柱状図が岩盤または堅固な地盤で終わるかどうか",
        nullable=False,
    ),
    Column("skip_reason", "text", "Why the boring has no result.", "判定できない理由", values=BORING_SKIP_REASONS),
    c.WATER_TABLE.not_null().described("Depth of the water table in this scenario.", "判定に用いた地下水位"),
    replace(ground.WATER_TABLE_SOURCE, values=("measured", "default", "setting")).described(
        "measured: the log. default: default_water_table_m. setting: water_table_m. Before any water_table_change_m.",
        "地下水位の根拠（measured は実測、default は既定値、setting はシナリオの指定。低下量を加える前の水位）",
    ),
    *SHAKING_SOURCE_COLUMNS,
    *METHOD_SETTING_COLUMNS,
    *GROUND_SETTING_COLUMNS,
    *DESIGN_MOTION_COLUMNS,
    *OWN_VALUE_COLUMNS,
    *SURFACE_COLUMNS,
)

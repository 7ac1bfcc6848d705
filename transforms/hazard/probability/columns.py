"""The columns of the cells' ground, of the beds' laws and of the probability of liquefaction."""

from transforms.base.amounts import amount, count
from transforms.base.columns import Column
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.shaking.columns import SCENARIO
from transforms.sources.columns import WATER_TABLE
from transforms.sources.mesh_fields import MESH_CODE

DEPTH = Column(
    "depth_m", "float", "Depth, in whole metres.", "深度（1 m ごと）", "m", 1, JUDGED_DEPTH_M, nullable=False
)
BED = Column(
    "bed",
    "text",
    "A stratum, where the logs name strata consistently; else a soil class.",
    "層（地層名が一貫していれば地層、そうでなければ土質区分）",
)
LAW_FITS = ("regression", "constant", "pooled", "none")
PROBABILITY_SKIP_REASONS = ("not_assessed", "no_shaking", "too_few_borings", "too_few_tests")


GROUND_COLUMNS = (
    *(SCENARIO, MESH_CODE, DEPTH),
    BED.described(
        "The likeliest stratum or soil class: of the soil to judge where judged_chance is 0.5 or more, else of the "
        "rest. NULL where too few borings reach the depth.",
        "最も可能性の高い層（地層または土質区分。この深度に達するボーリングが少なければ NULL）",
    ),
    Column(
        "judged_chance",
        "float",
        "Chance that this depth is below water and in soil to judge, of any bed.",
        "この深度が地下水位以深の判定対象土である確率",
        minimum=0,
        maximum=1,
    ),
    Column(
        "fines_pct",
        "float",
        "Median fines content of the bed: as in bed_laws, if it is there.",
        "層の細粒分含有率の中央値",
        "%",
        0,
        100,
    ),
    WATER_TABLE.described("Depth of the water table, kriged.", "地下水位（クリギングによる推定値）"),
    amount("total_stress_kpa", "Total vertical stress σv.", "全上載圧 σv", "kPa"),
    amount(
        "effective_stress_kpa",
        "Effective vertical stress σ'v, given that this depth is below water.",
        "有効上載圧 σ'v（この深度が地下水位以深である場合の値）",
        "kPa",
    ),
    amount(
        "n_mean",
        "Mean N of the bed at this stress, with the local correction. NULL for a bed with no law.",
        "この応力における層の平均N値（局所補正後。分布のない層は NULL）",
    ),
    amount("n_sd", "Standard deviation of N in the bed at this stress.", "この応力における層のN値の標準偏差"),
)

LAW_COLUMNS = (
    *(SCENARIO, BED.not_null()),
    Column(
        "fit",
        "text",
        "regression on stress, or a fallback: constant with too few bins; pooled, the law of all beds, with too few "
        "tests; none where all beds together have too few.",
        "regression は応力への回帰、constant は一定値、pooled は全層共通の分布、none は試験不足で分布なし",
        values=LAW_FITS,
        nullable=False,
    ),
    count("borings", "Borings with a judged test in the bed.", "この層に判定対象の試験があるボーリングの本数"),
    count("tests", "Judged tests in the bed.", "この層の判定対象の試験数"),
    count("bins", "Bins of 10 kPa with enough tests for the regression.", "回帰に使える 10 kPa ごとの区間の数"),
    Column("mean_intercept", "float", "Mean N = mean_intercept + mean_slope_per_kpa σ'v.", "平均N値の回帰式の切片"),
    Column("mean_slope_per_kpa", "float", "Rise of mean N with σ'v.", "平均N値の回帰式の傾き", "1/kPa"),
    Column("sd_intercept", "float", "Deviation of N = sd_intercept + sd_slope_per_kpa σ'v.", "標準偏差の回帰式の切片"),
    Column("sd_slope_per_kpa", "float", "Rise of the deviation with σ'v.", "標準偏差の回帰式の傾き", "1/kPa"),
    amount("least_sd", "The deviation is never less than this, the least of any bin.", "標準偏差の下限"),
    amount("least_stress_kpa", "Below this σ'v the law stays as it is here.", "回帰式を用いる σ'v の下限", "kPa"),
    amount("greatest_stress_kpa", "Above this σ'v the law stays as it is here.", "回帰式を用いる σ'v の上限", "kPa"),
    Column("mean_r2", "float", "R² of the bins' means; NULL with no regression.", "平均の決定係数", None, 0, 1),
    Column("sd_r2", "float", "R² of the bins' deviations; NULL with no regression.", "標準偏差の決定係数", None, 0, 1),
    Column(
        "ks_distance",
        "float",
        "Greatest gap between the tests' distribution and the Gumbel law's (Kolmogorov-Smirnov); 0 is a perfect fit.",
        "N値の分布とグンベル分布の最大の差（コルモゴロフ–スミルノフ距離）",
        minimum=0,
        maximum=1,
    ),
    Column("fines_pct", "float", "Median fines content of the tests.", "細粒分含有率の中央値", "%", 0, 100),
    amount("d50_mm", "Median grain size D50 of the tests.", "50% 粒径の中央値", "mm"),
)

PROBABILITY_COLUMNS = (
    *(SCENARIO, MESH_CODE, DEPTH),
    Column(
        "probability",
        "float",
        "Chance that FL ≤ 1 at this depth, given the scenario's shaking. NULL where skip_reason says why.",
        "シナリオの地震動でこの深度が FL ≤ 1 となる確率（求められない場合は NULL）",
        minimum=0,
        maximum=1,
    ),
    Column("skip_reason", "text", "Why there is no probability.", "確率がない理由", values=PROBABILITY_SKIP_REASONS),
)

"""The columns of the ground surfaces."""

from transforms.base.columns import Column
from transforms.liquefaction.columns import H1, H2, PL
from transforms.shaking.columns import PGA, SCENARIO
from transforms.sources.columns import DISTRICT, LAT, LON, WATER_TABLE

SURFACE_COLUMNS = (
    PL.or_null().described(
        "Liquefaction index PL, interpolated. NULL beyond reach_m of every usable boring, or with no known shaking.",
        "液状化指数 PL の補間値（使えるボーリングから reach_m より遠い地点、地震動が不明な地点は NULL）",
    ),
    WATER_TABLE.described(
        "Depth of the water table, interpolated. NULL beyond reach_m of every level used.",
        "地下水位の補間値（用いた水位から reach_m より遠い地点は NULL）",
    ),
    H1.or_null().described(
        "Crust thickness H1, interpolated. NULL beyond reach_m of every usable boring, or with no known shaking.",
        "非液状化層厚 H1 の補間値（使えるボーリングから reach_m より遠い地点、地震動が不明な地点は NULL）",
    ),
    H2.or_null().described(
        "Liquefied thickness H2, interpolated. NULL beyond reach_m of every usable boring, or with no known shaking.",
        "液状化層厚 H2 の補間値（使えるボーリングから reach_m より遠い地点、地震動が不明な地点は NULL）",
    ),
)
QUANTITIES = tuple(column.name for column in SURFACE_COLUMNS)

NEAREST_BORING = Column(
    "nearest_boring_m",
    "float",
    "Distance to the nearest boring that the PL surface uses. NULL if the study has none.",
    "PL の補間に用いた最寄りのボーリングまでの距離（1 本もなければ NULL）",
    "m",
    minimum=0,
)
OWN_PGA = PGA.described(
    "The scenario's peak acceleration here, for which PL, H1 and H2 hold. NULL if unknown, or set by each log.",
    "この地点の地表面最大加速度（PL、H1、H2 の前提。不明な場合と、柱状図ごとに定まる場合は NULL）",
)
AREA = Column(
    "area",
    "integer",
    "Group of neighbouring borings that has surfaces of its own; 1 has the most borings.",
    "補間の単位となる近接ボーリング群の番号（本数の多い順）",
    minimum=1,
    nullable=False,
)

SEGMENT_GROUND_COLUMNS = (
    SCENARIO,
    Column("segment_id", "text", "Id of the road segment.", "道路区間ID", nullable=False),
    *SURFACE_COLUMNS,
    NEAREST_BORING,
    OWN_PGA,
    Column("reach_m", "float", "The setting reach_m of [surfaces].", "補間の到達距離の設定値", "m", 1, nullable=False),
    Column(
        "skip_reason",
        "text",
        "Why the segment has no PL and no H1: no usable boring lies within reach_m, or its shaking is unknown.",
        "PL と H1 がない理由（reach_m 以内に使えるボーリングがない、または地震動が不明）",
        values=("no_boring_in_reach", "no_shaking"),
    ),
)

GRID_COLUMNS = (
    SCENARIO,
    Column(
        "east_index",
        "integer",
        "Column of the node: its easting in the study's CRS, divided by the grid's spacing.",
        "格子点の列番号（平面座標の東距 ÷ 格子間隔）",
        nullable=False,
    ),
    Column(
        "north_index",
        "integer",
        "Row of the node: its northing in the study's CRS, divided by the grid's spacing.",
        "格子点の行番号（平面座標の北距 ÷ 格子間隔）",
        nullable=False,
    ),
    LON,
    LAT,
    AREA,
    *SURFACE_COLUMNS,
    NEAREST_BORING,
    OWN_PGA,
)


def _share(name: str, description: str, description_ja: str) -> Column:
    return Column(name, "float", description, description_ja, minimum=0, maximum=1)


FIT_COLUMNS = (
    SCENARIO,
    AREA,
    Column("quantity", "text", "Column that the surface fills.", "補間した量", values=QUANTITIES, nullable=False),
    DISTRICT.described("District that holds most of the area's borings.", "ボーリングが最も多く属する地区"),
    Column("borings", "integer", "Borings that the surface uses.", "補間に用いた本数", minimum=1, nullable=False),
    Column(
        "smoothing",
        "float",
        "Weight of smoothness against misfit, 1 / α. 0 forces the surface through every boring.",
        "残差に対する滑らかさの重み 1/α（0 は全ボーリングの値を通る）",
        minimum=0,
        nullable=False,
    ),
    Column(
        "tension_length_m",
        "float",
        "Distance below which curvature governs the surface, and above which slope does.",
        "これより短い距離では曲率の項、長い距離では勾配の項が支配する長さ",
        "m",
        minimum=0,
        nullable=False,
    ),
    Column(
        "cv_rmse",
        "float",
        "Root mean square error of predicting each boring from the others, in the quantity's unit. "
        "NULL for a single spot and for default water levels.",
        "1 地点抜き交差検証の二乗平均平方根誤差（単位は補間した量と同じ。1 地点のみ、または既定の水位なら NULL）",
        minimum=0,
    ),
    Column(
        "idw_cv_rmse",
        "float",
        "The same error for inverse distance weighting (power 2, 12 neighbours), for comparison.",
        "比較用：逆距離加重法（2 乗、近傍 12 地点）による同じ誤差",
        minimum=0,
    ),
    Column(
        "uses_default_water",
        "boolean",
        "True for a water surface made of default levels, as its area has no measured one. NULL for other quantities.",
        "実測水位がなく既定の水位で作った地下水位面なら真（地下水位以外は NULL）",
    ),
    Column(
        "scale",
        "text",
        "What is spread: the value itself, or for H1 the reciprocal 1 / (H1 + 1 m).",
        "補間の尺度（値そのもの、H1 は逆数 1 / (H1 + 1 m)）",
        values=("linear", "reciprocal"),
        nullable=False,
    ),
    Column("thin_crust_borings", "integer", "H1 only: borings with H1 ≤ 3 m.", "H1 が 3 m 以下の本数", minimum=0),
    _share(
        "thin_crust_missed_share",
        "The share of those that cross-validation puts in a safer class, over 3 m. NULL with none, or a single spot.",
        "そのうち交差検証で安全側（3 m 超）と推定された割合（該当なし、または 1 地点のみなら NULL）",
    ),
    _share(
        "linear_thin_crust_missed_share",
        "The same share if H1 were spread in metres, for comparison.",
        "比較用：H1 をそのまま補間した場合の同じ割合",
    ),
    Column("thick_crust_borings", "integer", "H1 only: borings with H1 > 5 m.", "H1 が 5 m を超える本数", minimum=0),
    _share(
        "thick_crust_alarm_share",
        "The share of those that cross-validation puts in a graver class, up to 5 m. NULL with none, or a single spot.",
        "そのうち交差検証で 5 m 以下と推定された割合（該当なし、または 1 地点のみなら NULL）",
    ),
    _share(
        "linear_thick_crust_alarm_share",
        "The same share if H1 were spread in metres, for comparison.",
        "比較用：H1 をそのまま補間した場合の同じ割合",
    ),
)

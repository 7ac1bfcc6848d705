"""Columns of a block's tables, and of the remedies."""

from transforms.base.amounts import amount, count
from transforms.base.columns import Column
from transforms.countermeasures.columns import CONVERGED, DEPTH, DESIGN, FL, LEVEL, MIN_FL, MOTION
from transforms.liquefaction.columns import DCY, H1
from transforms.sources.columns import WATER_TABLE

_LOT = Column(
    "lot", "integer", "Number of the lot, row after row.", "宅地の番号（行ごとに通し）", None, 1, nullable=False
)
_DIRECTION = Column("direction", "text", "Direction of the shaking.", "加振方向", values=("x", "y"), nullable=False)
_TRIED = amount("tried_bottom_m", "Depth of the walls' bottom in this run.", "この解析の改良下端深度", "m").not_null()
_CHOSEN = Column("chosen", "boolean", "Whether that is the lot's depth.", "採用する改良深度かどうか", nullable=False)
_STRESS = amount("wall_stress_kpa", "Peak shear stress in the lot's walls.", "改良体の最大せん断応力", "kPa")
_LIMIT = amount("wall_limit_kpa", "Shear stress allowed at that motion's level.", "改良体の許容せん断応力", "kPa")
_PASSES = Column("passes", "boolean", "Whether the run meets its criteria.", "性能規定を満たすかどうか", nullable=False)
_CRITERION = Column(
    "criterion",
    "text",
    "What it passes by: FL above 1; Dcy with H1; or under level 2 the walls' shear. NULL unless it passes.",
    "満たした性能規定（満たさない場合は NULL）",
    values=("fl", "dcy_h1", "wall_shear"),
)

_BLOCK = (
    DESIGN,
    count("lots", "Number of lots.", "宅地数"),
    count("lots_passing", "Those for which a depth passes.", "基準を満足する改良深度がある宅地数"),
    count("sections_solved", "Runs of a section, each at one depth under one motion.", "解析した断面の延べ数"),
    amount(
        "improved_volume_m3",
        "Volume of all the walls, with each crossing once; NULL unless every lot passes.",
        "改良土量（交差部の重複を除く。満足しない宅地があれば NULL）",
        "m³",
    ),
    _PASSES.described("Whether every lot passes.", "全宅地が基準を満足するかどうか"),
)
_LOTS = (
    *(DESIGN, _LOT),
    Column("row", "integer", "Its place in `y_m`.", "行（y_m での順番）", None, 1, nullable=False),
    Column("column", "integer", "Its place in `x_m`.", "列（x_m での順番）", None, 1, nullable=False),
    amount("x_m", "Its side along x, centre to centre.", "x 方向の格子間隔（壁芯）", "m").not_null(),
    amount("y_m", "Its side along y.", "y 方向の格子間隔（壁芯）", "m").not_null(),
    amount("area_m2", "Its area, centre to centre.", "格子面積（壁芯）", "m²").not_null(),
    Column("boring", "text", "The boring that its row names, if it names one.", "その行に指定したボーリング"),
    WATER_TABLE,
    amount(
        "untreated_min_fl",
        "Smallest FL without walls, under the motions below level 2 whose response converged.",
        "無対策の FL の最小値（レベル2地震動と未収束の解析を除く）",
    ),
    amount(
        "untreated_strain_pct", "Peak shear strain without walls, under any motion.", "無対策の最大せん断ひずみ", "%"
    ),
    amount(
        "wall_bottom_m",
        "The deeper that its two sections need; NULL where no depth passes.",
        "改良下端深度（2 断面の深い方。満足する深度がなければ NULL）",
        "m",
    ),
    MIN_FL.described(
        "Smallest FL at that depth, in both directions, under the motions below level 2; NULL where no depth passes.",
        "対策後の FL の最小値（2 方向。レベル2地震動を除く。満足する深度がなければ NULL）",
    ),
    _STRESS.described(
        "Peak shear stress in its walls, in the direction and under the motion that come nearest to the limit.",
        "改良体の最大せん断応力（許容値に最も近い方向・地震動）",
    ),
    *(_LIMIT, _CRITERION),
    _PASSES.described("Whether a depth passes both ways under all motions.", "基準を満足する改良深度があるかどうか"),
)
_WALLS = (
    DESIGN,
    Column("wall", "integer", "Number of the wall.", "壁の番号", None, 1, nullable=False),
    _DIRECTION.described("The axis that it runs along.", "壁の方向"),
    amount(
        "from_x_m", "x of its start, from the block's first corner.", "始点の x 座標（街区の隅から）", "m"
    ).not_null(),
    amount("from_y_m", "y of its start.", "始点の y 座標", "m").not_null(),
    amount("to_x_m", "x of its end.", "終点の x 座標", "m").not_null(),
    amount("to_y_m", "y of its end.", "終点の y 座標", "m").not_null(),
    amount("length_m", "Its length, centre to centre.", "壁の延長（壁芯）", "m").not_null(),
    amount("top_m", "Depth of its top.", "改良天端深度", "m").not_null(),
    amount(
        "bottom_m",
        "The deeper of its two lots; NULL beside a lot for which no depth passes.",
        "改良下端深度（両側の宅地の深い方。満足しない宅地に接する壁は NULL）",
        "m",
    ),
    amount(
        "improved_volume_m3",
        "Its volume, with the crossings at which it is the deepest wall; NULL unless every lot of the block passes.",
        "改良土量（交差部は最も深い壁に計上。街区に満足しない宅地があれば NULL）",
        "m³",
    ),
)
_CHECKS = (
    *(DESIGN, MOTION, LEVEL, _LOT, _TRIED, _DIRECTION, MIN_FL, H1, DCY),
    *(_STRESS.not_null(), _LIMIT.not_null(), CONVERGED, _CRITERION, _PASSES, _CHOSEN),
)
_DEPTHS = (
    *(DESIGN, MOTION, _LOT, _DIRECTION, DEPTH, FL),
    amount(
        "parallel_wall_kpa",
        "Peak shear stress in the wall parallel to the shaking; NULL above and below it.",
        "加振方向に平行な壁の最大せん断応力（壁のない深度は NULL）",
        "kPa",
    ),
    *(_TRIED, _CHOSEN, CONVERGED),
)
_REMEDIES = (
    DESIGN,
    Column("step", "integer", "The order in which it was tried.", "検討の順番", None, 1, nullable=False),
    Column(
        "remedy",
        "text",
        "A higher wall top; one more wall through each cell that fails; a greater strength; or these together.",
        "追加対策（天端を上げる、壁を追加する、強度を上げる、その併用）",
        values=("higher_top", "extra_wall", "stronger", "together"),
        nullable=False,
    ),
    Column("changes", "text", "The keys to change in the design.", "設計条件の変更内容", nullable=False),
    Column("works", "boolean", "Whether every cell then passes.", "全格子が基準を満足するかどうか", nullable=False),
    amount(
        "deepest_wall_m", "The deepest wall then needed; NULL unless it works.", "その場合の最大の改良下端深度", "m"
    ),
    Column(
        "criterion",
        "text",
        "`dcy_h1` if any cell then passes only by Dcy and H1; NULL unless it works.",
        "その場合に満たす性能規定（満たさない場合は NULL）",
        values=("fl", "dcy_h1"),
    ),
)

BLOCK_TABLES = {
    "blocks": _BLOCK,
    "block_lots": _LOTS,
    "block_walls": _WALLS,
    "block_checks": _CHECKS,
    "block_depths": _DEPTHS,
    "wall_remedies": _REMEDIES,
}

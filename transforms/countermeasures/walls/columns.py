"""Columns of the grid walls' tables."""

from transforms.base.amounts import amount
from transforms.base.columns import Column
from transforms.countermeasures.columns import CONVERGED, DEPTH, DESIGN, FL, LEVEL, MIN_FL, MOTION, PEAK_STRESS
from transforms.liquefaction.columns import DCY, H1

_RUN = (
    DESIGN,
    MOTION,
    LEVEL,
    Column(
        "wall_bottom_m",
        "float",
        "Depth of the walls' bottom; NULL for the untreated ground.",
        "改良下端深度（無対策は NULL）",
        "m",
        0,
    ),
    Column("cell", "integer", "Number of the cell in the row.", "格子の番号", None, 1, nullable=False),
)
CELL_COLUMNS = (
    *_RUN,
    Column("width_m", "float", "Width of the cell along the row.", "格子列方向の格子間隔", "m", 0, nullable=False),
    Column("area_m2", "float", "Area of the cell, centre to centre.", "格子面積（壁芯）", "m²", 0, nullable=False),
    MIN_FL.described(
        "Smallest FL down the cell's centre, shaken along `widths_m`; NULL where no soil is judged.",
        "格子中央の FL の最小値（格子列方向の加振）",
    ),
    amount("min_fl_across", "The same, shaken along `length_m`.", "格子中央の FL の最小値（直交方向の加振）"),
    H1.described(
        "H1 down the cell's centre: the thinner of the two directions.", "非液状化層厚 H1（2 方向の小さい方）"
    ),
    DCY.described("Dcy down the cell's centre: the greater of the two directions.", "地表変位 Dcy（2 方向の大きい方）"),
    amount(
        "wall_stress_kpa",
        "Peak shear stress in the cell's walls: the greater of the two directions.",
        "改良体の最大せん断応力（2 方向の大きい方）",
        "kPa",
    ),
    Column("wall_limit_kpa", "float", "Shear stress allowed at this level.", "改良体の許容せん断応力", "kPa", 0),
    Column(
        "improved_volume_m3",
        "float",
        "Volume of all the walls of the row, the same for each cell; 0 for the untreated ground.",
        "改良土量（格子列の全体）",
        "m³",
        0,
        nullable=False,
    ),
    CONVERGED,
    Column(
        "criterion",
        "text",
        "What the cell passes by: FL above 1; Dcy with H1, where no depth gives that or the design asks for it; "
        "or under level 2 the walls' shear. NULL unless it passes.",
        "満たした性能規定（満たさない場合は NULL）",
        values=("fl", "dcy_h1", "wall_shear"),
    ),
    Column(
        "passes",
        "boolean",
        "Whether, in both directions, the run converged and soil and walls meet the level's criteria; "
        "NULL if untreated under level 2.",
        "性能規定を満たすかどうか",
    ),
    Column(
        "chosen",
        "boolean",
        "Whether this is the shallowest wall tried at which all cells pass under all motions.",
        "採用する改良深度かどうか",
        nullable=False,
    ),
)
DEPTH_COLUMNS = (
    *(*_RUN, DEPTH),
    PEAK_STRESS.described("Peak shear stress, shaken along `widths_m`.", "最大せん断応力（格子列方向の加振）"),
    FL.described("FL under that stress; NULL where the soil is not judged.", "液状化安全率 FL（格子列方向の加振）"),
    amount(
        "peak_stress_across_kpa", "Peak shear stress, shaken along `length_m`.", "最大せん断応力（直交方向）", "kPa"
    ),
    amount("fl_across", "FL under that stress.", "液状化安全率 FL（直交方向の加振）"),
    amount(
        "parallel_wall_kpa",
        "Peak shear stress in the wall parallel to the shaking, shaken along `widths_m`; NULL where there is no wall.",
        "平行壁の最大せん断応力（格子列方向の加振。壁のない深度は NULL）",
        "kPa",
    ),
    amount(
        "parallel_wall_across_kpa", "The same, shaken along `length_m`.", "平行壁の最大せん断応力（直交方向）", "kPa"
    ),
    CONVERGED,
)

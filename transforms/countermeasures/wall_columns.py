"""Columns of the grid walls' tables."""

from transforms.countermeasures.columns import CONVERGED, DEPTH, DESIGN, FL, LEVEL, MIN_FL, MOTION, PEAK_STRESS
from transforms.liquefaction.columns import DCY, H1
from transforms.schema import Column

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
    Column("cell", "integer", "Number of the cell along the shaking.", "格子の番号", None, 1, nullable=False),
)
CELL_COLUMNS = (
    *_RUN,
    Column("width_m", "float", "Width of the cell along the shaking.", "加振方向の格子間隔", "m", 0, nullable=False),
    Column("area_m2", "float", "Area of the cell, centre to centre.", "格子面積（壁芯）", "m²", 0, nullable=False),
    MIN_FL.described("Smallest FL down the cell's centre; NULL where no soil is judged.", "格子中央の FL の最小値"),
    H1,
    DCY,
    Column("wall_stress_kpa", "float", "Peak shear stress in the cell's walls.", "改良体の最大せん断応力", "kPa", 0),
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
        "What the cell passes by: FL above 1, Dcy with H1, or under level 2 the walls' shear. NULL unless it passes.",
        "満たした性能規定（満たさない場合は NULL）",
        values=("fl", "dcy_h1", "wall_shear"),
    ),
    Column(
        "passes",
        "boolean",
        "Whether the run converged and soil and walls meet the level's criteria; NULL if untreated under level 2.",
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
DEPTH_COLUMNS = (*_RUN, DEPTH, PEAK_STRESS, FL, CONVERGED)

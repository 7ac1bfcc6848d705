"""Columns that the designs' tables share."""

from transforms.base.columns import Column

DESIGN = Column("design", "text", "Name of the design: its file's.", "設計ケース名（ファイル名）", nullable=False)
MOTION = Column("motion", "text", "Name of the motion.", "地震動の名前", nullable=False)
LEVEL = Column("level", "text", "Level of the motion.", "地震動のレベル", values=("1", "target", "2"), nullable=False)
DEPTH = Column("depth_m", "float", "Middle of the sublayer.", "分割層の中央深度", "m", 0, nullable=False)
FL = Column("fl", "float", "Factor of safety; NULL where the soil is not judged.", "液状化安全率 FL", None, 0)
MIN_FL = Column("min_fl", "float", "Smallest FL; NULL where no soil is judged.", "FL の最小値", None, 0)
PEAK_STRESS = Column("peak_stress_kpa", "float", "Peak shear stress.", "最大せん断応力", "kPa", 0)
CONVERGED = Column(
    "converged", "boolean", "Whether the equivalent-linear iteration converged.", "収束したかどうか", nullable=False
)

"""The probability of liquefaction by cell and depth, and what it is made from."""

from transforms.hazard.probability.columns import GROUND_COLUMNS, LAW_COLUMNS, PROBABILITY_COLUMNS
from warehouse.tables.table import Table

TABLES: tuple[Table, ...] = (
    Table(
        "mesh_columns",
        "One row per scenario, assessed mesh cell and metre of depth: the cell's column of ground.",
        "シナリオ・評価対象メッシュ・深度 1 m ごとに 1 行。メッシュの地盤モデル",
        key=("scenario", "mesh_code", "depth_m"),
        columns=GROUND_COLUMNS,
    ),
    Table(
        "bed_laws",
        "One row per scenario and bed with soil to judge: the Gumbel law of its N by effective stress, and its fit.",
        "シナリオ・判定対象の層ごとに 1 行。有効上載圧に応じたN値のグンベル分布と適合度",
        key=("scenario", "bed"),
        columns=LAW_COLUMNS,
    ),
    Table(
        "mesh_probability",
        "One row per scenario, mesh cell and metre of depth: the probability of liquefaction.",
        "シナリオ・メッシュ・深度 1 m ごとに 1 行。液状化の確率",
        key=("scenario", "mesh_code", "depth_m"),
        columns=PROBABILITY_COLUMNS,
    ),
)

"""The ground surfaces, and how well they fit."""

from transforms.surfaces.columns import FIT_COLUMNS, GRID_COLUMNS, SEGMENT_GROUND_COLUMNS
from warehouse.tables.table import Table

TABLES: tuple[Table, ...] = (
    Table(
        "ground_grid",
        "One row per scenario and grid node within reach of a boring: PL, water table, H1 and H2, interpolated.",
        "シナリオ・格子点ごとに 1 行。ボーリング周辺の PL、地下水位、H1、H2 の補間値",
        key=("scenario", "east_index", "north_index"),
        columns=GRID_COLUMNS,
    ),
    Table(
        "segment_ground",
        "One row per scenario and road segment: the ground at its centre, its shaking, and why it has no PL.",
        "シナリオ・道路区間ごとに 1 行。区間中央の地盤の補間値、地震動、PL がない理由",
        key=("scenario", "segment_id"),
        columns=SEGMENT_GROUND_COLUMNS,
    ),
    Table(
        "surface_fits",
        "One row per scenario, area and quantity: the weights of its surface, and its error in cross-validation.",
        "シナリオ・ボーリング群・量ごとに 1 行。補間の重みと交差検証の誤差",
        key=("scenario", "area", "quantity"),
        columns=FIT_COLUMNS,
    ),
)

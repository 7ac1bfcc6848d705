"""The ground surfaces, and how well they fit."""

from transforms.surfaces.columns import FIT_COLUMNS, GRID_COLUMNS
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
        "surface_fits",
        "One row per scenario, area and quantity: the weights of its surface, and its error in cross-validation.",
        "シナリオ・ボーリング群・量ごとに 1 行。補間の重みと交差検証の誤差",
        key=("scenario", "area", "quantity"),
        columns=FIT_COLUMNS,
    ),
)

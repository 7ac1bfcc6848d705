"""The mesh map of PL."""

from transforms.hazard.pl_columns import HAZARD_COLUMNS, VARIOGRAM_COLUMNS
from warehouse.tables.table import Table

TABLES: tuple[Table, ...] = (
    Table(
        "mesh_hazard",
        "One row per scenario and mesh cell within reach of a boring: kriged PL, its standard deviation and its class.",
        "シナリオ・地域メッシュごとに 1 行。クリギングによる PL、その標準偏差、液状化危険度",
        key=("scenario", "mesh_code"),
        columns=HAZARD_COLUMNS,
    ),
    Table(
        "mesh_variograms",
        "One row per scenario that has a boring to krige: the variogram of PL, and whether it is fitted or assumed.",
        "クリギングを行ったシナリオごとに 1 行。PL のバリオグラムと、当てはめか仮定かの別",
        key=("scenario",),
        columns=VARIOGRAM_COLUMNS,
    ),
)

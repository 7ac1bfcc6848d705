"""What goes with road damage."""

from transforms.analysis.columns import CORRELATION_COLUMNS, RATE_COLUMNS
from warehouse.tables.table import Table

TABLES: tuple[Table, ...] = (
    Table(
        "correlations",
        "One row per scenario, district (NULL: all), factor and outcome, over the surveyed segments.",
        "シナリオ・地区（全体は NULL）・要因・被害指標ごとに1行。調査済み区間の順位相関。",
        key=("scenario", "district", "factor", "outcome"),
        columns=CORRELATION_COLUMNS,
    ),
    Table(
        "damage_rates",
        "One row per scenario, factor, class and outcome: the share of surveyed segments that were damaged.",
        "シナリオ・要因・階級・被害指標ごとに1行。調査済み区間の被害率。",
        key=("scenario", "factor", "class_order", "outcome"),
        columns=RATE_COLUMNS,
    ),
)

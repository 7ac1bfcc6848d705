"""Strong-motion records."""

from transforms.motions.columns import MOTION_COLUMNS
from transforms.provenance import SOURCE_FILE
from warehouse.tables.table import Table

TABLES = (
    Table(
        "motions",
        "One row per component of a strong-motion record.",
        "強震記録（成分ごと）",
        (),
        (*MOTION_COLUMNS, SOURCE_FILE),
    ),
)

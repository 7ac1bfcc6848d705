"""Strong-motion records."""

from transforms.base.provenance import SOURCE_FILE
from transforms.sources.ground.motions import MOTION_COLUMNS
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

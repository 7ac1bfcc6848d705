"""Countermeasure designs, and the records that lie beside them."""

from typing import TYPE_CHECKING

from transforms.base.columns import Column
from transforms.sources.ground.motions import RECORD
from transforms.sources.source import Field, Form, Source

if TYPE_CHECKING:
    from transforms.readers.files.opened import Opened

DESIGN_SETTINGS = Column("settings", "text", "The design as checked, in JSON.", "設計条件（JSON）", nullable=False)
DESIGN = Form("design", "design_records", "record", (Field(DESIGN_SETTINGS),))


def _open(opened: "Opened") -> bool:
    from transforms.readers.designs import add_design_block  # late: declarations import no pandas
    from transforms.readers.motions import add_motion_block

    if opened.file.suffix == ".toml":
        add_design_block(opened, DESIGN)
    else:
        add_motion_block(opened, RECORD)
    return True


DESIGNS = Source("designs", (DESIGN, RECORD), open=_open)

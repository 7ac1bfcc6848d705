"""Countermeasure designs, and the records that lie beside them."""

from transforms.base.columns import Column
from transforms.sources.ground.motions import RECORD
from transforms.sources.source import Field, Form, Source

DESIGN_SETTINGS = Column("settings", "text", "The design as checked, in JSON.", "設計条件（JSON）", nullable=False)
DESIGN = Form("design", "design_records", "record", (Field(DESIGN_SETTINGS),))

DESIGNS = Source("designs", (DESIGN, RECORD))

"""Reclaimed land."""

from transforms.sources import columns as c
from transforms.sources.source import Field, Form, Source

_YEAR = Field(c.LANDFILL_YEAR, "埋立年 埋立年度 埋立て年 埋め立て年 造成年 landfill_year")

LANDFILL = Source("landfill", (Form("landfill", "landfill_polygons", "map", (_YEAR,), ("year",), "polygon"),))

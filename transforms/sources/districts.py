"""The districts of a study."""

from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.source import Field, Form, Source

_NAME = Field(c.DISTRICT.not_null(), f.DISTRICT.aliases)

DISTRICTS = Source("districts", (Form("districts", "district_polygons", "map", (_NAME,), ("district",), "polygon"),))

"""Rivers, revetments and whatever else lies beside the roads."""

from transforms.sources import columns as c
from transforms.sources.source import Field, Form, Source

_KIND = Field(c.SURROUNDING_KIND, "周辺状況 種別 種類")

SURROUNDINGS = Source(
    "surroundings", (Form("surroundings", "surrounding_features", "map", (_KIND,), ("kind",), "any"),)
)

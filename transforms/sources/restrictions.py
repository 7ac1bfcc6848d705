"""Closures, works and lane restrictions."""

from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.source import Field, Form, Source

_KIND = Field(c.RESTRICTION_KIND, "規制種別 規制の種類 規制内容 規制 種別 種類", f.ACTION_WORDS)
_DATES = (Field(c.START_DATE, "開始日 規制開始日"), Field(c.END_DATE, "終了日 規制終了日 解除日"))
_CHAINAGE = (Field(c.FROM.not_null(), f.FROM.aliases), Field(c.TO.not_null(), f.TO.aliases))

_TABLE = Form(
    "restrictions",
    "restriction_records",
    "table",
    (f.ROUTE, *_CHAINAGE, _KIND, *_DATES),
    needs=("route", "from_m", "to_m", "kind"),
    ordered=(("from_m", "to_m"), ("start_date", "end_date")),
)
_LINES = Form(
    "restrictions",
    "restriction_records",
    "map",
    (_KIND, Field(c.ROUTE.or_null(), f.ROUTE.aliases), *_DATES),
    needs=("kind",),
    geometry="line",
    ordered=(("start_date", "end_date"),),
)

RESTRICTIONS = Source("restrictions", (_TABLE, _LINES))

"""Closures, works and lane restrictions."""

from dataclasses import replace

from transforms.messages.message import say
from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.source import Field, Form, Source

_KIND = Field(
    c.RESTRICTION_KIND,
    "規制種別 規制の種類 規制内容 規制開始内容 規制 種別 種類",
    f.ACTION_WORDS,
    fallback=(c.UNKNOWN_KIND, say("left_restriction_of_unknown_kind")),
    remarks=True,
)
# To reject a closure for its dates would open the road.
_DATES = (
    Field(c.START_DATE, "開始日 規制開始日", second_aliases="開始日時 規制開始日時 規制開始"),
    Field(
        c.END_DATE,
        "終了日 規制終了日 解除日",
        {"": "継続中 継続 規制中 未解除 当面の間 当分の間 ongoing"},
        second_aliases="終了日時 規制終了日時 解除日時 規制解除日時 規制解除日",
        fallback=("", say("left_in_force")),
    ),
)
_CHAINAGE = (replace(f.FROM, column=c.FROM.not_null()), replace(f.TO, column=c.TO.not_null()))

_TABLE = Form(
    "restrictions",
    "restriction_records",
    "table",
    (f.ROUTE, *_CHAINAGE, _KIND, *_DATES, f.EVENT),
    needs=("route", "from_m", "to_m"),
    ordered=(("start_date", "end_date"),),
    foreign=f"{f.OF_GROUND_AND_ROADS}|被害形態",
    seldom=("event",),
)
_SHAPES = replace(_TABLE, medium="map", fields=(_KIND, f.OPTIONAL_ROUTE, *_DATES, f.EVENT), needs=(), geometry="any")

RESTRICTIONS = Source("restrictions", (_TABLE, _SHAPES))

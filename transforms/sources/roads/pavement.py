"""Pavement structure and design CBR, by route and chainage."""

from dataclasses import replace

from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.source import Field, Form, Source

_FIELDS = (
    Field(c.PAVEMENT, "舗装厚 舗装厚さ 総舗装厚 pavement_thickness"),
    Field(c.SURFACE, "表層厚 表層"),
    Field(c.BINDER, "基層厚 基層 binder_course"),
    Field(c.BASE, "上層路盤厚 上層路盤"),
    Field(c.SUBBASE, "下層路盤厚 下層路盤"),
    Field(c.BASE_MATERIAL, "路盤材料 路盤材"),
    Field(c.CROSS_SECTION, "道路断面 断面形式 断面 横断構成"),
    Field(c.SUBGRADE_IMPROVED, "路床改良厚 路床改良"),
    Field(c.DESIGN_CBR, "設計CBR CBR"),
)
_TABLE = Form(
    "pavement",
    "pavement_records",
    "table",
    (f.ROUTE, f.FROM, f.TO, *_FIELDS),
    needs=("route", "pavement_cm | surface_cm base_cm subbase_cm"),
    totals={"pavement_cm": ("surface_cm", "binder_cm", "base_cm", "subbase_cm")},
    optional_parts=("binder_cm",),
    part_headings=r"^(?!.*(路床|cbr|年|幅|層数|単価|費)).*(層|路盤|安定処理|アスコン|コンクリート版|砕石|course|binder)",
)
_LINES = replace(_TABLE, medium="map", fields=(f.OPTIONAL_ROUTE, *_FIELDS), needs=_TABLE.needs[1:], geometry="line")

PAVEMENT = Source("pavement", (_TABLE, _LINES))

"""Damage found on the roads."""

from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.source import Field, Form, Source

_KIND_WORDS = {
    "sand_boil": "噴砂",
    "crack": "亀裂 き裂 クラック ひび割れ ひびわれ",
    "step": "段差",
    "heave": "隆起",
    "manhole_uplift": "マンホール浮上 マンホール浮上り マンホール浮き上がり マンホール突出 突出 マンホール浮上・突出",
    "settlement": "沈下 陥没 沈下・陥没",
    "structure": "付帯構造物 附帯構造物",
    "other": "その他",
}
_FIELDS = (
    Field(c.DAMAGE_KIND, "被害形態 被害種別 被害の種類 種別 種類 damage_kind damage_type", _KIND_WORDS),
    Field(c.DISPLACEMENT, "変位量 変位"),
    Field(c.SEVERITY, "被害程度 程度 被害の程度", {"1": "small 小", "2": "medium 中", "3": "large 大"}),
    Field(c.ROUTE.or_null(), f.ROUTE.aliases),
    Field(c.ACTION, "対応 措置 対応状況", {**f.ACTION_WORDS, "": "なし 無し 無 none"}),
    Field(c.SOURCE_NOTE, "出典 情報源"),
)

DAMAGE = Source(
    "damage",
    (
        Form("damage", "damage_records", "table", (*f.POSITION, *_FIELDS), ("kind", f.NEEDS_POSITION), "point"),
        Form("damage", "damage_records", "map", _FIELDS, ("kind",), "point"),
    ),
)

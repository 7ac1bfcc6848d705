"""Damage found on the roads."""

from dataclasses import replace

from transforms.messages.message import say
from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.source import Field, Form, Source

_KIND_WORDS = {
    "sand_boil": "噴砂",
    "crack": "亀裂 き裂 クラック ひび割れ ひびわれ",
    "step": "段差",
    "heave": "隆起",
    "manhole_uplift": "マンホール浮上 マンホール浮上り マンホール浮き上がり マンホール突出 突出",
    "settlement": "沈下 陥没 沈下・陥没",
    "structure": "付帯構造物 附帯構造物",
    "other": "その他",
}
_NO_ACTION = "なし 無し 無 none 不要 対応不要 対応なし 経過観察"
_FIELDS = (
    Field(
        c.DAMAGE_KIND,
        "被害形態 被害種別 被害の種類 種別 種類 damage_kind damage_type",
        _KIND_WORDS,
        second_aliases="被災形態 被災種別",
        fallback=(c.UNKNOWN_KIND, say("left_damage_of_unknown_kind")),
        several=True,
    ),
    Field(c.DISPLACEMENT, "変位量 変位", second_aliases="段差量 沈下量", qualifier=c.QUALIFIER.name),
    Field(
        c.SEVERITY,
        "被害程度 程度 被害の程度",
        {"1": "small 小", "2": "medium 中", "3": "large 大"},
        second_aliases="被災規模 被害規模 被災程度",
        remarks=True,
    ),
    f.OPTIONAL_ROUTE,
    Field(
        c.ACTION,
        "対応 措置 対応状況",
        {**f.ACTION_WORDS, "": _NO_ACTION},
        fallback=(c.UNKNOWN_KIND, say("left_unknown_action")),
        remarks=True,
    ),
    Field(c.SOURCE_NOTE, "出典 情報源"),
    f.EVENT,
    Field(c.DAMAGE_DATE, second_aliases="調査日 調査年月日 調査日時 確認日 点検日 日付 survey_date"),
)
_FROM = replace(f.FROM, second_aliases=f"{f.FROM.second_aliases} 測点 追加距離 {' '.join(f.POST_WORDS)}")
_FOREIGN = rf"{f.OF_GROUND_AND_ROADS}|地点標名称|kpkm"
_SELDOM = ("event", "date", "from_m", "to_m")

_TABLE = Form(
    "damage",
    "damage_records",
    "table",
    (*f.POSITION, *_FIELDS, _FROM, f.TO),
    needs=(f"{f.NEEDS_POSITION} | route from_m",),
    geometry="point",
    foreign=_FOREIGN,
    seldom=_SELDOM,
)
_SHAPES = Form("damage", "damage_records", "map", _FIELDS, geometry="any", foreign=_FOREIGN, seldom=_SELDOM)

DAMAGE = Source("damage", (_TABLE, _SHAPES))

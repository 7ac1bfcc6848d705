"""What the values under an unknown heading tell of it. This only shapes the recipe that a finding offers."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from transforms.messages.message import Message, say
from transforms.sources.source import Field
from transforms.values.cells import UNKNOWN_MARKS, is_understood, plain

Columns = Mapping[str, Sequence[str]]

_SURE_SHARE = 0.8
_ROUTE = re.compile(
    r"[^,、。\s]{0,20}(線|[国都道府県市町村]道\d+号?|[市町村]道|自動車道|道路|街道|海道|バイパス|通り)(\([^()]*\))?"
    r"|(route|highway) ?\d+|[a-z ]+ (road|street|avenue|highway|expressway)"
)
# These end like a route, and are the name of a plan or a class of road.
_NO_ROUTE = re.compile(
    r"(確保|輸送|指定|重要|対象|その他)(路線|道路)|^(上り|下り|上下|本|[片両\d].*車|幹|支)線$|^.{0,2}道路?$"
)
_DISTRICT = re.compile(r".+(自治会|町内会|地区|学区|校区|地域|丁目)")
_PERSONAL = re.compile(r"氏名|名前|者|担当|住所|連絡|電話|郵便|年齢|生年|世帯|tel|phone|mail|addr|owner|person|birth")
_HARMLESS = re.compile(r"[-+]?\d{1,6}(\.\d+)? ?[a-z%]{0,2}|\d+k\+?\d+|no\.\d+(\+[\d.]+)?|[shr昭平令]\D?\d+年?")


def heading_for(field: Field, columns: Columns) -> str | None:
    """The one heading whose values can only be this field's. None where there is no such heading, or several."""
    tell = _teller(field)
    if tell is None or (field.name == "lat" and not _fitting(_is_longitude, columns)):
        return None
    fitting = _fitting(tell, columns)
    return fitting[0] if len(fitting) == 1 else None


def could_hold(field: Field, cells: Sequence[str]) -> bool:
    in_any_unit = replace(field, column=replace(field.column, minimum=None, maximum=None))
    return any(is_understood(in_any_unit, cell) for cell in _filled(cells)[:50])


def sample_of(heading: str, cells: Sequence[str]) -> Message:
    """Free text may name a person, so only a small number or the name of a road or district is repeated."""
    filled = _filled(cells)
    for cell in () if _PERSONAL.search(plain(heading)) else filled[:20]:
        if _HARMLESS.fullmatch(text := plain(cell)) or _is_route(text) or _is_district(text):
            return say("offer_sample", text=text) if text.isprintable() else say("offer_sample_text")
    return say("offer_sample_texts", count=len(set(filled))) if filled else say("offer_sample_empty")


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if plain(cell) not in UNKNOWN_MARKS]


def _fitting(tell: Callable[[str], bool], columns: Columns) -> list[str]:
    filled = {heading: _filled(cells) for heading, cells in columns.items()}
    return [
        heading
        for heading, cells in filled.items()
        if cells and sum(tell(plain(cell)) for cell in cells) >= _SURE_SHARE * len(cells)
    ]


def _teller(field: Field) -> Callable[[str], bool] | None:
    if field.name == "kind" and field.column.values:
        return lambda text: text not in ("その他", "other") and is_understood(field, text)
    return {"route": _is_route, "district": _is_district, "lon": _is_longitude, "lat": _is_latitude}.get(field.name)


def _is_route(text: str) -> bool:
    return bool(_ROUTE.fullmatch(text)) and not _NO_ROUTE.search(text)


def _is_district(text: str) -> bool:
    return bool(_DISTRICT.fullmatch(text)) and len(text) < 20


def _is_longitude(text: str) -> bool:
    return bool(re.fullmatch(r"1(2[2-9]|[34]\d|5[0-3])\.\d{3,}", text))


def _is_latitude(text: str) -> bool:
    return bool(re.fullmatch(r"([23]\d|4[0-5])\.\d{3,}", text))

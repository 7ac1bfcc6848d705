"""Where each version of the boring exchange XML keeps the values that are read."""

from dataclasses import dataclass
from functools import cached_property

from transforms.sources.ground.borings import XML_AGES, XML_FORMATIONS, XML_LAYERS, XML_TESTS, XML_VELOCITIES, XML_WATER
from transforms.sources.source import Form

HEADER = {
    "調査名": "survey",
    "ボーリング名": "boring",
    "測地系": "datum",
    "孔口標高": "elevation_m",
    "総掘進長": "total_depth_m",
    "総削孔長": "total_depth_m",
    "掘進角度": "inclination_deg",
    "角度": "inclination_deg",
    **{f"{axis}_{part}": f"{axis}_{part}" for axis in ("経度", "緯度") for part in "度分秒"},
}


@dataclass(frozen=True)
class RowTags:
    form: Form
    tag: str
    children: dict[str, str]
    """By cell, what follows the row's tag and an underscore."""


@dataclass(frozen=True)
class Version:
    rows: tuple[RowTags, ...]
    penetration_to_cm: float = 1.0

    @cached_property
    def slots(self) -> dict[str, tuple[int, int]]:
        """For each tag, which of `rows` it belongs to and which cell it fills; -1 for the row's own tag."""
        slots = {row.tag: (kind, -1) for kind, row in enumerate(self.rows)}
        for kind, row in enumerate(self.rows):
            slots |= {f"{row.tag}_{child}": (kind, cell) for cell, child in enumerate(row.children.values())}
        return slots


def _layers(tag: str, **children: str) -> RowTags:
    return RowTags(XML_LAYERS, tag, {"bottom_m": "下端深度", **children})


def _formations(tag: str, name: str) -> RowTags:
    return RowTags(XML_FORMATIONS, tag, {"top_m": "上端深度", "bottom_m": "下端深度", "stratum": name})


def _ages(name: str) -> RowTags:
    return RowTags(XML_AGES, "地質時代", {"top_m": "上端深度", "bottom_m": "下端深度", "age": name})


_TESTS = RowTags(
    XML_TESTS,
    "標準貫入試験",
    {"start_depth_m": "開始深度", "blows": "合計打撃回数", "penetration_cm": "合計貫入量", "outcome": "備考"},
)
_WATER = RowTags(
    XML_WATER,
    "孔内水位",
    {"level_m": "孔内水位", "dated": "測定年月日", "code": "水位種別コード", "kind": "水位種別備考"},
)
_VELOCITIES = RowTags(XML_VELOCITIES, "S波試験", {"top_m": "上端深度", "bottom_m": "下端深度", "vs_m_s": "速度"})
_SINCE_2 = (_TESTS, _WATER, _formations("地層岩体区分", "地層岩体名"), _VELOCITIES)
_SINCE_3 = (*_SINCE_2, _ages("地質時代名"))
_LAYER_4 = "工学的地質区分名現場土質名"
_VERSION_2 = Version(
    (
        _layers("土質岩種区分", soil="土質岩種区分1", second="土質岩種区分2", symbol="土質岩種記号1"),
        *_SINCE_2,
        _ages("時代名"),
    )
)
_VERSION_4 = Version((_layers(_LAYER_4, soil=_LAYER_4, symbol=f"{_LAYER_4}記号"), *_SINCE_3), penetration_to_cm=0.1)
VERSIONS = {
    "1.10": Version(
        (
            _layers("地質区分", bottom_m="深度", soil="地質名称1", second="地質名称2"),
            _TESTS,
            RowTags(XML_WATER, "孔内水位", {"level_m": "孔内水位", "dated": "測定年", "kind": "水位種別"}),
            _formations("地層区分", "地層名"),
            _VELOCITIES,
            _ages("時代名"),
        )
    ),
    "2.00": _VERSION_2,
    "2.01": _VERSION_2,
    "2.10": _VERSION_2,
    "3.00": Version((_layers("岩石土区分", soil="岩石土名", symbol="岩石土記号"), *_SINCE_3)),
    "4.00": _VERSION_4,
    "5.00": _VERSION_4,
}

"""A boring log as boring exchange XML, with the elements that Ekijo reads."""

from collections.abc import Sequence
from typing import Literal, NamedTuple
from xml.sax.saxutils import escape

Version = Literal["2.10", "3.00", "4.00"]
Encoding = Literal["Shift_JIS", "UTF-8"]


class Layer(NamedTuple):
    bottom_m: float
    soil: str
    stratum: str


class Spt(NamedTuple):
    start_depth_m: float
    blows: int
    penetration_cm: int


class Log(NamedTuple):
    survey: str
    boring: str
    lon: float
    lat: float
    elevation_m: float
    water_table_m: float | None
    layers: Sequence[Layer]
    tests: Sequence[Spt]


class _Dialect(NamedTuple):
    datum: str
    total_depth_tag: str
    layer_tag: str
    soil_tag: str
    penetration_units_per_cm: int


# Before 4.00 the newest datum is JGD2000.
_DIALECTS = {
    "2.10": _Dialect("1", "総掘進長", "土質岩種区分", "土質岩種区分1", 1),
    "3.00": _Dialect("1", "総掘進長", "岩石土区分", "岩石土名", 1),
    "4.00": _Dialect("02", "総削孔長", "工学的地質区分名現場土質名", "工学的地質区分名現場土質名", 10),
}
_SURVEY_DATE = "2010-10-01"
_NO_WATER = "-99.99"


def boring_xml(log: Log, version: Version = "4.00", encoding: Encoding = "Shift_JIS") -> bytes:
    dialect = _DIALECTS[version]
    lines = [
        f'<?xml version="1.0" encoding="{encoding}"?>',
        f'<!DOCTYPE ボーリング情報 SYSTEM "BED0{version.replace(".", "")}.DTD">',
        f'<ボーリング情報 DTD_version="{version}">',
        *("<標題情報>", *_header(log, dialect), "</標題情報>"),
        *("<コア情報>", *_core(log, dialect), _water(log, version), "</コア情報>"),
        "</ボーリング情報>\r\n",
    ]
    return "\r\n".join(lines).encode(encoding, "xmlcharrefreplace")


def _header(log: Log, dialect: _Dialect) -> list[str]:
    position = {**_sexagesimal("経度", log.lon), **_sexagesimal("緯度", log.lat), "測地系": dialect.datum}
    size = {"孔口標高": f"{log.elevation_m:.2f}", dialect.total_depth_tag: f"{log.layers[-1].bottom_m:.2f}"}
    return [
        _group("調査基本情報", {"調査名": escape(log.survey), "ボーリング名": escape(log.boring)}),
        _group("経度緯度情報", position),
        _row("調査期間", {"開始年月日": _SURVEY_DATE, "終了年月日": _SURVEY_DATE}),
        _group("ボーリング基本情報", size),
    ]


def _core(log: Log, dialect: _Dialect) -> list[str]:
    layers, formations, tests = [], [], []
    top = "0.00"
    for layer in log.layers:
        bottom = f"{layer.bottom_m:.2f}"
        layers.append(_row(dialect.layer_tag, {"下端深度": bottom, dialect.soil_tag: escape(layer.soil)}))
        formation = {"上端深度": top, "下端深度": bottom, "地層岩体名": escape(layer.stratum)}
        formations.append(_row("地層岩体区分", formation))
        top = bottom
    for start_m, blows, penetration_cm in log.tests:
        penetration = penetration_cm * dialect.penetration_units_per_cm
        test = {"開始深度": f"{start_m:.2f}", "合計打撃回数": str(blows), "合計貫入量": str(penetration)}
        tests.append(_row("標準貫入試験", test))
    return [*layers, *tests, *formations]


def _water(log: Log, version: Version) -> str:
    dry = log.water_table_m is None
    reading = {"測定年月日": _SURVEY_DATE, "孔内水位": _NO_WATER if dry else f"{log.water_table_m:.2f}"}
    if version != "4.00":
        reading["水位種別コード"] = "91" if dry else "12"
    return _row("孔内水位", {**reading, "水位種別備考": "水位無し" if dry else "清水位、不圧"})


def _sexagesimal(axis: str, degrees: float) -> dict[str, str]:
    # Rounded first, so that 59.99996 seconds carry into the minute.
    minutes, ten_thousandths = divmod(round(degrees * 36_000_000), 600_000)
    return {
        f"{axis}_度": str(minutes // 60),
        f"{axis}_分": str(minutes % 60),
        f"{axis}_秒": f"{ten_thousandths / 10_000:.4f}",
    }


def _row(tag: str, fields: dict[str, str]) -> str:
    """A group whose children's tags begin with its own."""
    return _group(tag, {f"{tag}_{name}": text for name, text in fields.items()})


def _group(tag: str, children: dict[str, str]) -> str:
    inside = "".join(f"\r\n  <{name}>{text}</{name}>" for name, text in children.items())
    return f" <{tag}>{inside}\r\n </{tag}>"

"""Boring exchange XML as blocks of text. Only the tags listed here are read, so personal data stays behind."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lxml import etree

from transforms.readers.decoding import decode
from transforms.readers.files import Block, Note, Opened, Refusal
from transforms.sources.borings import XML_FORMATIONS, XML_LAYERS, XML_SITE, XML_TESTS, XML_WATER
from transforms.sources.source import Form

_INDEX_ROOTS = re.compile("BORING|COREPICTURE|GRNDTEST|OTHRFLS|gdata|reportdata|.*データシート情報")
_FILL = re.compile("盛土|埋土|表土")

_HEADER = {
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
_SINCE_2 = (_TESTS, _WATER, _formations("地層岩体区分", "地層岩体名"))
_LAYER_4 = "工学的地質区分名現場土質名"
_VERSION_2 = Version(
    (_layers("土質岩種区分", soil="土質岩種区分1", second="土質岩種区分2", symbol="土質岩種記号1"), *_SINCE_2)
)
_VERSIONS = {
    "1.10": Version(
        (
            _layers("地質区分", bottom_m="深度", soil="地質名称1", second="地質名称2"),
            _TESTS,
            RowTags(XML_WATER, "孔内水位", {"level_m": "孔内水位", "dated": "測定年", "kind": "水位種別"}),
            _formations("地層区分", "地層名"),
        )
    ),
    "2.00": _VERSION_2,
    "2.01": _VERSION_2,
    "2.10": _VERSION_2,
    "3.00": Version((_layers("岩石土区分", soil="岩石土名", symbol="岩石土記号"), *_SINCE_2)),
    "4.00": Version((_layers(_LAYER_4, soil=_LAYER_4, symbol=f"{_LAYER_4}記号"), *_SINCE_2), penetration_to_cm=0.1),
}


def add_xml_blocks(opened: Opened, forms: Sequence[Form]) -> None:
    opened.format = "XML"
    root = _parse(opened)
    if _INDEX_ROOTS.fullmatch(root.tag):
        opened.status = "passed_over"
        return
    if root.tag == "SOILTESTLIST":
        raise Refusal("unsupported_format", "Soil-test XML is not read: put the results in soil_tests as a table.")
    if root.tag != "ボーリング情報":
        raise Refusal("unsupported_format", "The XML is not a boring log: withdraw it.", root.tag)
    if XML_SITE not in forms:
        raise Refusal("unsupported_format", "The file is a boring log: move it to the folder borings.")
    number = root.get("DTD_version", "").strip()
    if number not in _VERSIONS:
        message = f"DTD_version is not one of {', '.join(_VERSIONS)}: export the log in one of these."
        raise Refusal("unknown_version", message, number)
    opened.format = f"boring XML {number}"
    opened.blocks = [_site(root), *_rows(root, _VERSIONS[number])]
    opened.records_read = sum(len(block.places) for block in opened.blocks)
    if not any(block.form is XML_LAYERS for block in opened.blocks):
        _refuse_other_version(root, number)
    if number == "1.10" and root.find(".//土質試験結果") is not None:
        message = "The log's own soil tests are not read: put them in soil_tests as a table."
        opened.notes.append(Note(None, "warning", "soil_tests_not_read", None, message))


def _parse(opened: Opened) -> etree._Element:
    text, opened.encoding = decode(opened.file.data)
    data = opened.file.data if opened.encoding == "utf-8" else text.encode()
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    try:
        root = etree.fromstring(data.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        # The parser's own message may quote the file, and with it a person's name.
        message = "The XML is cut short or not well formed: export it again."
        raise Refusal("unreadable_file", message, place=f"line {error.lineno}") from None
    if (entity := next(root.iter(etree.Entity), None)) is not None:
        message = "The XML uses an entity, and those are never expanded: write the text in its place."
        raise Refusal("xml_entity", message, place=f"line {entity.sourceline}")
    return root


def _site(root: etree._Element) -> Block:
    header = root.find("標題情報")
    if header is None:
        raise Refusal("unreadable_file", "The log has no 標題情報, and so no position: export it again.")
    cells = {_HEADER[element.tag]: element.text or "" for element in header.iter(*_HEADER)}
    for name, axis in (("lon", "経度"), ("lat", "緯度")):
        degrees, minutes, seconds = (cells.pop(f"{axis}_{part}", "").strip() for part in "度分秒")
        cells[name] = f"{degrees}°{minutes}′{seconds}″" if degrees or minutes or seconds else ""
    return Block(XML_SITE, ["header"], {name: [text] for name, text in cells.items()})


def _rows(root: etree._Element, version: Version) -> list[Block]:
    """One pass over the tree: this loop is most of the time that reading adds to parsing."""
    slots = version.slots
    found: list[list[list[str]]] = [[] for _ in version.rows]
    for element in root.iter(*slots):
        kind, cell = slots[element.tag]
        if cell < 0:
            found[kind].append(["", "", "", ""])
        elif found[kind]:
            found[kind][-1][cell] = element.text or ""
    return [_block(tags, rows, version) for tags, rows in zip(version.rows, found, strict=True) if rows]


def _block(tags: RowTags, rows: list[list[str]], version: Version) -> Block:
    cells: dict[str, Sequence[str]] = dict(zip(tags.children, zip(*rows, strict=True), strict=False))
    if "second" in cells:
        cells["soil"] = list(map(_soil_name, cells["soil"], cells.pop("second")))
    if "code" in cells:
        cells["kind"] = [f"{code.strip()}|{text}" for code, text in zip(cells.pop("code"), cells["kind"], strict=True)]
    places = [f"{tags.form.name} {number}" for number in range(1, len(rows) + 1)]
    return Block(tags.form, places, cells, {"penetration_cm": version.penetration_to_cm})


def _soil_name(first: str, second: str) -> str:
    """Up to 2.10 a second name may give the material of a fill."""
    first, second = first.strip(), second.strip()
    return f"{first}({second})" if second and _FILL.fullmatch(first) else first or second


def _refuse_other_version(root: etree._Element, number: str) -> None:
    """A wrong version would lose the layers, and take millimetres of penetration for centimetres."""
    if next(root.iter(*(version.rows[0].tag for version in _VERSIONS.values())), None) is not None:
        raise Refusal("unknown_version", "The layers' tags are of another version: correct DTD_version.", number)

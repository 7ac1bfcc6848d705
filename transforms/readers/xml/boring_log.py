"""Boring exchange XML as blocks of text. Only listed tags are read, so personal data stays behind."""

import re
from collections.abc import Sequence
from functools import lru_cache

from lxml import etree

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files.opened import Block, Opened
from transforms.readers.xml.boring_tags import HEADER, VERSIONS, RowTags, Version
from transforms.readers.xml.soil_tests import samples_of_log
from transforms.sources.ground.borings import XML_LAYERS, XML_SITE

_FILL = re.compile("盛土|埋土|表土")


def add_log_blocks(opened: Opened, root: etree._Element) -> None:
    number = root.get("DTD_version", "").strip()[:100]
    if re.fullmatch(r"\d\.\d", number):
        number += "0"
    if number not in VERSIONS:
        raise Refusal(say("unknown_version", versions=list(VERSIONS)), number)
    opened.format = f"boring XML {number}"
    opened.blocks = [_site(root), *_rows(root, VERSIONS[number])]
    if not any(block.form is XML_LAYERS for block in opened.blocks):
        opened.blocks += _layers_of_another_version(opened, root, number)
    if number == "1.10":
        opened.blocks += samples_of_log(root)


def _site(root: etree._Element) -> Block:
    header = root.find("標題情報")
    if header is None:
        raise Refusal(say("unreadable_file.log_header"))
    cells = {HEADER[element.tag]: element.text or "" for element in header.iter(*HEADER)}
    for name, axis in (("lon", "経度"), ("lat", "緯度")):
        degrees, minutes, seconds = (cells.pop(f"{axis}_{part}", "").strip() for part in "度分秒")
        cells[name] = f"{degrees}°{minutes}′{seconds}″" if degrees or minutes or seconds else ""
    return Block(XML_SITE, ["header"], {name: [text] for name, text in cells.items()})


def _rows(root: etree._Element, version: Version) -> list[Block]:
    """One pass over the tree: this loop is most of the time that reading adds to parsing."""
    slots, widths = version.slots, [len(row.children) for row in version.rows]
    found: list[list[list[str]]] = [[] for _ in version.rows]
    latest = [[""] * width for width in widths]  # a cell that comes before any row falls into these, and is dropped
    for element in root.iter(*slots):
        kind, cell = slots[element.tag]
        if cell < 0:
            latest[kind] = row = [""] * widths[kind]
            found[kind].append(row)
        else:
            latest[kind][cell] = element.text or ""
    return [_block(tags, rows, version) for tags, rows in zip(version.rows, found, strict=True) if rows]


def _block(tags: RowTags, rows: list[list[str]], version: Version) -> Block:
    cells: dict[str, Sequence[str]] = dict(zip(tags.children, zip(*rows, strict=True), strict=True))
    if "second" in cells:
        cells["soil"] = list(map(_soil_name, cells["soil"], cells.pop("second")))
    if "code" in cells:
        cells["kind"] = [f"{code.strip()}|{text}" for code, text in zip(cells.pop("code"), cells["kind"], strict=True)]
    return Block(tags.form, _places(tags.form.name, len(rows)), cells, {"penetration_cm": version.penetration_to_cm})


@lru_cache(maxsize=256)
def _places(name: str, count: int) -> tuple[str, ...]:
    return tuple(f"{name} {number}" for number in range(1, count + 1))


def _soil_name(first: str, second: str) -> str:
    """Up to 2.10 a second name may give the material of a fill."""
    first, second = first.strip(), second.strip()
    return f"{first}({second})" if second and _FILL.fullmatch(first) else first or second


def _layers_of_another_version(opened: Opened, root: etree._Element, number: str) -> list[Block]:
    """Real logs of version 3.00 have been seen with the layer tags of 2.10."""
    for version in VERSIONS.values():
        if layers := [block for block in _rows(root, version) if block.form is XML_LAYERS]:
            if version.penetration_to_cm != VERSIONS[number].penetration_to_cm:
                raise Refusal(say("unknown_version.layers"), number)
            opened.notes.append(Note(None, say("mixed_versions"), number))
            return layers
    return []

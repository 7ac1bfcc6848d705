"""A USGS ShakeMap's grid.xml, of version 3 or 4: a record for each node."""

import io
import re
from dataclasses import replace

import numpy as np
import pandas as pd
from lxml import etree

from transforms.base.frames import Floats
from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files.decoding import decode
from transforms.readers.files.limits import MAX_ROWS, MAX_TABLE_BYTES, MIB
from transforms.readers.files.opened import Block, Opened
from transforms.readers.xml.trees import parse_xml
from transforms.sources.ground.motions import PGA
from transforms.sources.source import Form

GAL_IN_PERCENT_G = 9.8
_PERCENT_G = ("", "pctg", "%g")
_ROOT = re.compile(rb"<(?:\w+:)?shakemap_grid[\s>]")
_DATA_STARTS, _DATA_ENDS = re.compile(r"<(?:\w+:)?grid_data\s*>"), re.compile(r"</(?:\w+:)?grid_data\s*>")
_LONGEST_EVENT = 100


def looks_like_shakemap(data: bytes) -> bool:
    return bool(_ROOT.search(data[:4000].replace(b"\0", b"")))  # UTF-16 too


def add_shakemap_block(opened: Opened, form: Form) -> None:
    opened.format = "ShakeMap"
    root, rows_text, first_line = _split(opened)
    fields = _fields(root)
    columns = [_column(fields, name) for name in ("LON", "LAT", "PGA")]
    if (unit := fields[columns[2]].get("units", "")).strip().lower() not in _PERCENT_G:
        raise Refusal(say("unknown_unit.shakemap"), unit[:_LONGEST_EVENT], "grid_field")
    lon, lat, percent_g = _numbers(rows_text, len(fields))[:, columns].T
    opened.records_read = len(lon)
    _check_lattice(root, lon, lat)

    places = [f"line {line}" for line in range(first_line, first_line + len(lon))]
    pga_gal = (percent_g * GAL_IN_PERCENT_G).round(6)
    is_unknown = ~((pga_gal > 0) & (pga_gal <= (PGA.maximum or np.inf)))
    if is_unknown.any():
        opened.notes.append(Note(places[is_unknown.argmax()], say("shakemap_nodes_unknown"), f"{is_unknown.sum()}"))
    cells = {
        "lon": _as_cells(((lon + 180) % 360 - 180).round(9)),
        "lat": _as_cells(lat),
        "pga_gal": _as_cells(np.where(is_unknown, np.nan, pga_gal)),
        "shakemap_event": [_event(root)] * len(lon),
    }
    headings = {"lon": "LON", "lat": "LAT", "pga_gal": "PGA (%g)"}
    opened.blocks.append(Block(form, places, dict(cells), headings=headings))


def _split(opened: Opened) -> tuple[etree._Element, str, int]:
    """The tree without the rows, which are more text than the XML parser takes; the rows; and their first line."""
    if len(opened.file.data) > MAX_TABLE_BYTES:
        raise Refusal(say("too_large.shakemap", mib=MAX_TABLE_BYTES // MIB, count=MAX_ROWS))
    text, opened.encoding = decode(opened.file.data)
    if not (start := _DATA_STARTS.search(text)) or not (end := _DATA_ENDS.search(text, start.end())):
        raise Refusal(say("unreadable_file.shakemap_cut"))
    head, rows_text = text[: start.end()], text[start.end() : end.start()]
    root = parse_xml(Opened(replace(opened.file, data=(head + text[end.start() :]).encode())))
    blank = rows_text[: len(rows_text) - len(rows_text.lstrip())]
    return root, rows_text, (head + blank).count("\n") + 1


def _fields(root: etree._Element) -> list[etree._Element]:
    """In the order of the columns."""
    fields = root.findall("{*}grid_field")
    by_index = {field.get("index", "").strip(): field for field in fields}
    indices = [str(number + 1) for number in range(len(fields))]
    if by_index.keys() != set(indices):
        raise Refusal(say("unreadable_file.shakemap_rows"), place="grid_field")
    return [by_index[index] for index in indices]


def _column(fields: list[etree._Element], name: str) -> int:
    names = [field.get("name", "").strip().upper() for field in fields]
    if names.count(name) != 1:
        raise Refusal(say("missing_column.shakemap", name=name), ", ".join(names)[:_LONGEST_EVENT], "grid_field")
    return names.index(name)


def _numbers(rows_text: str, columns: int) -> Floats:
    if rows_text.count("\n") > MAX_ROWS:
        raise Refusal(say("too_large.shakemap", mib=MAX_TABLE_BYTES // MIB, count=MAX_ROWS))
    try:
        numbers = np.loadtxt(io.StringIO(rows_text, None), ndmin=2, comments=None) if rows_text.strip() else None
    except ValueError:
        numbers = None
    if numbers is None or numbers.shape[1] != columns:
        raise Refusal(say("unreadable_file.shakemap_rows"), place="grid_data")
    return numbers


def _check_lattice(root: etree._Element, lon: Floats, lat: Floats) -> None:
    """A missing row or column of nodes would be bridged without a word."""
    (column, lons), (row, lats) = pd.factorize(lon), pd.factorize(lat)
    stated = _attributes(root, "grid_specification")
    counts = {"nlon": str(len(lons)), "nlat": str(len(lats))}
    is_whole = len(lon) == len(lons) * len(lats) == len(pd.unique(row * len(lons) + column))
    is_placed = ((np.abs(lon) <= 360) & (np.abs(lat) <= 90)).all() and min(len(lons), len(lats)) > 1
    if not (is_whole and is_placed and all(stated.get(name, own).strip() == own for name, own in counts.items())):
        raise Refusal(say("unreadable_file.shakemap_lattice", count=len(lon)), place="grid_data")


def _event(root: etree._Element) -> str:
    event = _attributes(root, "event")
    name = event.get("event_description") or root.get("event_id")
    parts = [("", name), ("M", event.get("magnitude")), ("v", root.get("shakemap_version"))]
    return " ".join(["ShakeMap", *(label + value for label, value in parts if value)])[:_LONGEST_EVENT]


def _attributes(root: etree._Element, tag: str) -> dict[str, str]:
    element = root.find(f"{{*}}{tag}")
    return {} if element is None else {str(name): str(value) for name, value in element.items()}


def _as_cells(values: Floats) -> list[str]:
    codes, distinct = pd.factorize(values)
    return list(np.array([*(f"{value:.9f}" for value in distinct), ""], object)[codes])

"""A style as QGIS stores it: rules, in its XML."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from uuid import NAMESPACE_OID, uuid5
from xml.etree.ElementTree import Element, SubElement, tostring


class Class(NamedTuple):
    label: str
    condition: str | None
    """In what SQL and QGIS's expressions share. None takes all that no other class of the style does."""
    colour: str
    gravity: int = 0
    """From 0 to 3. A graver class is drawn larger, and on top."""
    is_doubtful: bool = False
    """Drawn dashed, hatched or hollow, so that it does not pass for a mild class."""
    numbered_by: str = ""
    """A column to write on a point."""


def qml(classes: Sequence[Class], headings: dict[str, str], geometry_type: str) -> str:
    """`headings` are by scenario. Scenarios cover the same places, so only the first is switched on."""
    root = Element("qgis", version="3.22.0", styleCategories="Symbology")
    renderer = SubElement(root, "renderer-v2", type="RuleRenderer", symbollevels="1")
    rules, symbols = SubElement(renderer, "rules", key=_key("")), SubElement(renderer, "symbols")
    for position, (scenario, heading) in enumerate(headings.items()):
        name = scenario.replace("\\", "\\\\").replace("'", "''")
        own = {"label": heading, "filter": f"scenario = '{name}'", "checkstate": "0" if position else "1"}
        group = SubElement(rules, "rule", own, key=_key(f"{position}"))
        for number, one in enumerate(classes):
            rule = {"label": one.label, "filter": one.condition or "ELSE", "symbol": str(len(symbols))}
            SubElement(group, "rule", rule, key=_key(f"{position}.{number}"))
            symbols.append(_SYMBOLS[geometry_type](one))
            symbols[-1].set("name", rule["symbol"])
    return tostring(root, encoding="unicode")


def _key(place: str) -> str:
    return f"{{{uuid5(NAMESPACE_OID, place)}}}"


def _line(one: Class) -> Element:
    symbol = Element("symbol", type="line", alpha="1")
    look = {"line_color": _rgba(one.colour), "line_width": f"{0.7 + 0.25 * one.gravity:g}", "capstyle": "flat"}
    _layer(symbol, "SimpleLine", one, look | {"use_custom_dash": str(int(one.is_doubtful)), "customdash": "0.8;0.8"})
    return symbol


def _marker(one: Class) -> Element:
    symbol = Element("symbol", type="marker", alpha="1")
    fill, outline = ("#ffffff", one.colour) if one.is_doubtful else (one.colour, "#1f2a33")
    look = {"name": "circle", "size": f"{5.5 if one.numbered_by else 2.2 + 0.3 * one.gravity:g}", "color": _rgba(fill)}
    _layer(
        symbol,
        "SimpleMarker",
        one,
        look | {"outline_color": _rgba(outline), "outline_width": "0.5" if one.is_doubtful else "0.15"},
    )
    if one.numbered_by:
        text = _layer(
            symbol, "FontMarker", one, {"chr": "1", "size": "3.2", "color": _rgba("#ffffff"), "offset": "0,-0.3"}
        )
        by_column = {"char": {"active": "true", "type": "2", "field": one.numbered_by}}
        _options(SubElement(text, "data_defined_properties"), {"type": "collection", "properties": by_column})
    return symbol


def _fill(one: Class) -> Element:
    symbol = Element("symbol", type="fill", alpha="0.7")
    look = {"color": _rgba(one.colour), "style": "b_diagonal" if one.is_doubtful else "solid", "outline_style": "no"}
    _layer(symbol, "SimpleFill", one, look)
    return symbol


_SYMBOLS = {"MultiLineString": _line, "Point": _marker, "MultiPolygon": _fill}


def _layer(symbol: Element, kind: str, one: Class, look: dict[str, str]) -> Element:
    layer = SubElement(symbol, "layer", {"class": kind, "enabled": "1", "pass": str(one.gravity)})
    _options(layer, look)
    return layer


def _options(parent: Element, options: Mapping[str, object]) -> Element:
    group = SubElement(parent, "Option", type="Map")
    for name, value in options.items():
        if isinstance(value, dict):
            _options(group, value).set("name", name)
        else:
            SubElement(group, "Option", name=name, type="QString", value=str(value))
    return group


def _rgba(colour: str) -> str:
    return ",".join(map(str, (*bytes.fromhex(colour[1:]), 255)))

"""KML and KMZ: each placemark is a feature. Nothing that the file links to is opened."""

import io
import re
import zipfile
from collections.abc import Iterator

import shapely
from lxml import etree

from transforms.base.refusals import Note, Refusal
from transforms.geo.datums import JGD2011
from transforms.messages.message import say
from transforms.readers.files import limits
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.maps.features import check_bytes, check_counts, feature_sheet, layer_text, too_large, unreadable

_SHAPES = ("{*}Point", "{*}LineString", "{*}LinearRing", "{*}Polygon", "{*}MultiGeometry")


def kml_sheets(opened: Opened) -> list[Sheet]:
    opened.format = "KML"
    check_bytes(len(opened.file.data), limits.MAX_XML_BYTES)
    return _sheets(opened, {"": opened.file.data})


def kmz_sheets(opened: Opened) -> list[Sheet]:
    opened.format = "KMZ"
    check_bytes(len(opened.file.data), limits.MAX_TABLE_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(opened.file.data)) as archive:
            members = [m for m in archive.infolist() if re.fullmatch(r"(?!__MACOSX/).*\.kml", m.filename, re.I)]
            check_bytes(sum(member.file_size for member in members), limits.MAX_XML_BYTES)
            # Only these two methods unpack no more than is asked for.
            if not members or any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
                raise unreadable(opened)
            documents = {member.filename: archive.open(member).read(member.file_size + 1) for member in members}
    except Refusal:
        raise
    except Exception:  # zipfile has no one class for damage
        raise unreadable(opened) from None
    return _sheets(opened, documents)


def _sheets(opened: Opened, documents: dict[str, bytes]) -> list[Sheet]:
    if sum(data.count(mark) for data in documents.values() for mark in b"<=&") > limits.MAX_KML_MARKS:
        raise too_large(say("limit_marks", count=limits.MAX_KML_MARKS))
    roots = [_parse(opened, data) for data in documents.values()]
    placemarks = [placemark for root in roots for placemark in root.iter("{*}Placemark")]
    check_counts(len(placemarks))
    links = [_text(link.find("*/{*}href")) for root in roots for link in root.iter("{*}NetworkLink")]
    if outside := sum(not link or link not in documents for link in links):
        if not placemarks:
            raise Refusal(say("link_not_followed"), str(outside))
        opened.notes.append(Note(None, say("link_not_followed.beside_features"), str(outside)))
    folders = {folder: _text(folder.find("{*}name")) for root in roots for folder in root.iter("{*}Folder")}
    attributes = [
        _attributes(placemark, number, folders.get(placemark.getparent(), ""))
        for number, placemark in enumerate(placemarks, 1)
    ]
    return [feature_sheet(attributes, [_placemark_shape(placemark) for placemark in placemarks], JGD2011)]


def _parse(opened: Opened, data: bytes) -> etree._Element:
    text = layer_text(opened, data)
    check_counts(text.count("<Placemark"))
    if "<!ENTITY" in text:
        raise Refusal(say("xml_entity.kml"))
    # Google Earth uses the prefix xsi without declaring it.
    text = re.sub(r'\sxsi:schemaLocation="[^"<]*"', "", text.lstrip().rstrip("\x1a"))
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise unreadable(opened, f"line {error.lineno}") from None
    if etree.QName(root).localname not in ("kml", "Document", "Folder") or any(True for _ in root.iter(etree.Entity)):
        raise unreadable(opened)
    return root


def _text(element: etree._Element | None) -> str:
    return "" if element is None else "".join(map(str, element.itertext())).strip()


def _attributes(placemark: etree._Element, number: int, folder: str) -> dict[str, str]:
    description = _text(placemark.find("{*}description"))
    pairs = [(data.get("name", ""), _text(data)) for data in placemark.iter("{*}SimpleData")]
    pairs += [(data.get("name", ""), _text(data.find("{*}value"))) for data in placemark.iter("{*}Data")]
    pairs = pairs or list(_table_pairs(description))
    given = dict(pairs)
    if repeated := [name for name, value in pairs if name and given[name] != value]:
        raise Refusal(say("repeated_heading.attribute"), repeated[0][:100], f"feature {number}")
    own = {"name": _text(placemark.find("{*}name")), "folder": folder, "description": "" if pairs else description}
    return {name: value for name, value in own.items() if value} | given


def _table_pairs(description: str) -> Iterator[tuple[str, str]]:
    """GSI Maps and ArcGIS write attributes as an HTML table of names and values."""
    if "<tr" in description.lower():
        page = etree.fromstring(description.encode(), etree.HTMLParser(encoding="utf-8", no_network=True))
        for row in () if page is None else page.iter("tr"):
            if len(cells := list(row.iterchildren("td", "th"))) == 2:
                yield _text(cells[0]), _text(cells[1]).replace("<Null>", "")


def _placemark_shape(placemark: etree._Element) -> shapely.Geometry | None:
    try:
        (element,) = placemark.iterchildren(*_SHAPES)
        return _shape(element)
    except (shapely.errors.ShapelyError, ValueError):
        return None


def _shape(element: etree._Element) -> shapely.Geometry:
    match etree.QName(element).localname:
        case "Point":
            (position,) = _positions(element)
            return shapely.Point(position)
        case "LineString" | "LinearRing":
            return shapely.LineString(_positions(element))
        case "Polygon":
            (outer,) = element.iterfind("{*}outerBoundaryIs/{*}LinearRing")
            holes = element.iterfind("{*}innerBoundaryIs/{*}LinearRing")
            return shapely.Polygon(_positions(outer), [_positions(hole) for hole in holes])
    return shapely.GeometryCollection([_shape(part) for part in element.iterchildren(*_SHAPES)])


def _positions(element: etree._Element) -> list[tuple[float, float]]:
    text = ",".join(part.strip() for part in _text(element.find("{*}coordinates")).split(","))
    tuples = [position.split(",") for position in text.split()]
    if not re.fullmatch(r"[-+\d.,\seE]+", text) or any(len(numbers) > 3 for numbers in tuples):
        raise ValueError("not longitude, latitude and height")
    return [(float(lon), float(lat)) for lon, lat, *_ in tuples]

"""From bytes to an XML tree, within limits. No DTD is loaded and no entity is expanded."""

from contextlib import suppress

from lxml import etree

from transforms.base.refusals import Refusal
from transforms.readers.files.decoding import decode
from transforms.readers.files.limits import MAX_XML_BYTES, MAX_XML_DEPTH, MAX_XML_MARKS, MIB
from transforms.readers.files.opened import Opened

# Without huge_tree, libxml2 itself stops at MAX_XML_DEPTH.
# Never add collect_ids=False: with it libxml2 2.14 opens the DTD, whatever load_dtd says.
_PARSER = etree.XMLParser(
    encoding="utf-8",
    resolve_entities=False,
    load_dtd=False,
    no_network=True,
    remove_blank_text=True,
    remove_comments=True,
    remove_pis=True,
)
_ENTITY = "The XML declares or uses an entity, and those are never expanded: write the text in its place."


def parse_xml(opened: Opened) -> etree._Element:
    data = opened.file.data
    if len(data) > MAX_XML_BYTES:
        raise Refusal("too_large", f"The XML is larger than {MAX_XML_BYTES // MIB} MiB: export one boring to a file.")
    if len(data) > MAX_XML_MARKS and sum(map(data.count, b"<=&")) > MAX_XML_MARKS:
        message = f"The XML has more than {MAX_XML_MARKS:,} tags and attributes: export one boring to a file."
        raise Refusal("too_large", message)
    if not data or data.isspace():
        raise Refusal("empty_file", "The file is empty: export it again.")
    try:
        root = _parse_as_utf8(opened)
    except etree.XMLSyntaxError as error:
        raise _refusal(error) from None
    declarations = root.getroottree().docinfo.internalDTD  # type: ignore[attr-defined, unused-ignore]
    if declarations is not None and declarations.entities():
        raise Refusal("xml_entity", _ENTITY)
    if b"&" in data and (entity := next(root.iter(etree.Entity), None)) is not None:
        raise Refusal("xml_entity", _ENTITY, place=f"line {entity.sourceline}")
    return root


def _parse_as_utf8(opened: Opened) -> etree._Element:
    if opened.file.data.startswith(b"<?xml"):
        with suppress(etree.XMLSyntaxError):  # lxml checks UTF-8 itself, which spares most files a decoding
            root = etree.fromstring(opened.file.data, _PARSER)
            opened.encoding = "utf-8"
            return root
    text, opened.encoding = decode(opened.file.data)
    return etree.fromstring(text.lstrip().rstrip("\x1a").encode(), _PARSER)  # old programs end a file with Ctrl-Z


def _refusal(error: etree.XMLSyntaxError) -> Refusal:
    """The parser's own message is never passed on: it may quote the file, and with it a person's name."""
    place = f"line {error.lineno}"
    if error.msg.startswith("Excessive depth"):
        return Refusal(
            "too_large", f"The XML is nested over {MAX_XML_DEPTH} levels deep: export it again.", None, place
        )
    if error.msg.startswith(("Maximum entity", "Detected an entity", "Entity '")):
        return Refusal("xml_entity", _ENTITY, place=place)
    return Refusal("unreadable_file", "The XML is cut short or not well formed: export it again.", place=place)

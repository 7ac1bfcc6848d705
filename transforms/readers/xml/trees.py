"""From bytes to an XML tree, within limits. No DTD is loaded and no entity is expanded."""

from contextlib import suppress

from lxml import etree

from transforms.base.refusals import Refusal
from transforms.messages.message import say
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


def parse_xml(opened: Opened) -> etree._Element:
    data = opened.file.data
    if len(data) > MAX_XML_BYTES:
        raise Refusal(say("too_large.xml_bytes", mib=MAX_XML_BYTES // MIB))
    if len(data) > MAX_XML_MARKS and sum(map(data.count, b"<=&")) > MAX_XML_MARKS:
        raise Refusal(say("too_large.xml_marks", count=MAX_XML_MARKS))
    if not data or data.isspace():
        raise Refusal(say("empty_file.xml"))
    try:
        root = _parse_as_utf8(opened)
    except etree.XMLSyntaxError as error:
        raise _refusal(error) from None
    declarations = root.getroottree().docinfo.internalDTD  # type: ignore[attr-defined, unused-ignore]
    if declarations is not None and declarations.entities():
        raise Refusal(say("xml_entity"))
    if b"&" in data and (entity := next(root.iter(etree.Entity), None)) is not None:
        raise Refusal(say("xml_entity"), place=f"line {entity.sourceline}")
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
        return Refusal(say("too_large.xml_depth", levels=MAX_XML_DEPTH), None, place)
    if error.msg.startswith(("Maximum entity", "Detected an entity", "Entity '")):
        return Refusal(say("xml_entity"), place=place)
    return Refusal(say("unreadable_file.xml"), place=place)

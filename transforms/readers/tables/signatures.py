"""What a file is, by its bytes. The suffix is often wrong, and a format that is not read deserves its name."""

import re

from transforms.base.refusals import Refusal
from transforms.messages.message import Message, say
from transforms.readers.files.zips import member_names

Streams = dict[str, bytes]
"""Those of a compound file; empty for any other."""

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_START_BYTES = 4096
_PASSWORD_RECORD = b"\x2f\x00"

# For each kind of way out, the formats and how their files start.
_STARTS = {
    "workbook": {
        "Excel 2003 XML": rb"(?s)\s*<(?!html).*<(\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet",
        "MHTML": rb"(?is)(mime-version|from|content-type):.*multipart/related",
        "Excel 2-4": rb"\x09[\x00\x02\x04][\x04\x06]\x00",
        "SYLK": rb"ID;P",
        "OpenDocument (.fods)": rb"(?s)\s*<.*<office:document\s",
    },
    "document": {"PDF": rb"\s*%PDF-", "DocuWorks": rb"\x60\x0e\x82\x01\x07\x80", "RTF": rb"\{\\rtf"},
    "database": {"Access": rb"(?s).{4}Standard (Jet|ACE) DB"},
    "drawing": {
        "DWG": rb"AC10\d\d\0",
        "DXF": rb"AutoCAD Binary DXF|(\s*999\r?\n.*\n)*\s*0\r?\nSECTION\r?\n",
        "SXF (P21, SFC)": rb"\s*ISO-10303-21;",
        "Jw_cad": rb"JwwData\.",
    },
    "image": {
        "JPEG": rb"\xff\xd8\xff",
        "PNG": rb"\x89PNG",
        "GIF": rb"GIF8[79]a",
        "TIFF": rb"II\*\0|MM\0\*",
        "BMP": rb"(?s)BM.{4}\0{4}",
        "WebP": rb"(?s)RIFF.{4}WEBP",
        "HEIC": rb"(?s).{4}ftyp(hei|mif1)",
    },
    "archive": {
        "LZH": rb"(?s)..-l[hz][\dds]-",
        "7z": rb"7z\xbc\xaf",
        "RAR": rb"Rar!\x1a",
        "gzip": rb"\x1f\x8b\x08",
        "bzip2": rb"BZh\d1AY",
        "xz": rb"\xfd7zXZ",
        "CAB": rb"MSCF\0",
        "tar": rb"(?s).{257}ustar[\0 ]",
    },
    "record": {"K-NET, KiK-net": rb'(?s)"?Origin Time.*Station Code|#K-NET CSV', "PEER": rb"PEER (NGA )?STRONG MOTION"},
}
# By a member of a zip file, or a stream of a compound file.
_CONTENTS = {
    "EncryptedPackage": ("encrypted", "Office"),
    "xl/workbook.bin": ("workbook", "Excel (.xlsb)"),
    "Index/Document.iwa": ("workbook", "Numbers"),
    "WordDocument": ("document", "Word"),
    "word/document.xml": ("document", "Word"),
    "PowerPoint Document": ("document", "PowerPoint"),
    "ppt/presentation.xml": ("document", "PowerPoint"),
    "DocumentText": ("document", "一太郎"),
}
_HTML = re.compile(rb"(?is)\s*(?=<).*?<(!doctype html|html|body|table)[\s>]")


def is_workbook(data: bytes, streams: Streams) -> bool:
    if data.startswith(b"PK"):
        return b"xl/workbook.xml" in data and "xl/workbook.xml" in member_names(data)
    return not {"Workbook", "Book"}.isdisjoint(streams)


def is_html_table(data: bytes) -> bool:
    """Excel's own web page of several sheets is only a frame, with the tables in a folder beside it."""
    start = _start(data)
    if not _HTML.match(start) or b"Excel Workbook Frameset" in start or _by_start(start):
        return False
    return re.search(rb"(?i)<\0?t\0?[dh]\0?[\s>]", data) is not None


def named_refusal(data: bytes, streams: Streams, suffix: str, takes_records: bool) -> Refusal | None:
    """For a file that was refused: a refusal that names its format, if that is one which is not read here."""
    found = _by_contents(data, streams, suffix) or _by_start(_start(data))
    if not found and _HTML.match(_start(data)) and suffix != ".kml" and not is_html_table(data):
        found = "page", "HTML"
    if not found or (found[0] == "record" and takes_records):
        return None
    return Refusal(_way_out(*found), found[1])


def _start(data: bytes) -> bytes:
    start = data[:_START_BYTES]
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):
        return start.decode("utf-16", "replace").encode()
    return start.removeprefix(b"\xef\xbb\xbf")


def _by_start(start: bytes) -> tuple[str, str] | None:
    formats = ((kind, name, pattern) for kind, own in _STARTS.items() for name, pattern in own.items())
    return next(((kind, name) for kind, name, pattern in formats if re.match(pattern, start)), None)


def _by_contents(data: bytes, streams: Streams, suffix: str) -> tuple[str, str] | None:
    is_zip = data.startswith(b"PK\x03\x04")
    names = member_names(data) if is_zip else list(streams)
    if found := next((_CONTENTS[name] for name in names if name in _CONTENTS), None):
        return found
    if start := streams.get("Workbook") or streams.get("Book"):
        # The record of the password follows the first, or the one of write protection after that.
        rest = start[4 + int.from_bytes(start[2:4], "little") :].removeprefix(b"\x86\0\0\0")
        return ("encrypted", "Excel") if rest.startswith(_PASSWORD_RECORD) else None
    if "mimetype" in names and "content.xml" in names:
        is_sheet = b"opendocument.spreadsheet" in data[:200]
        return ("workbook", "OpenDocument (.ods)") if is_sheet else ("document", "OpenDocument")
    is_archive = (
        is_zip and names and suffix not in (".zip", ".kmz") and not any(name.startswith("xl/") for name in names)
    )
    return ("archive", "zip") if is_archive else None


def _way_out(kind: str, name: str) -> Message:
    match kind:
        case "encrypted":
            return say("unsupported_format.encrypted")
        case "workbook":
            return say("unsupported_format.workbook", format=name)
        case "document":
            return say("unsupported_format.document", format=name)
        case "database":
            return say("unsupported_format.database", format=name)
        case "drawing":
            return say("unsupported_format.drawing", format=name)
        case "image":
            return say("unsupported_format.image", format=name)
        case "archive":
            return say("unsupported_format.named_archive", format=name)
        case "record":
            return say("unsupported_format.motion", format=name)
    return say("unsupported_format.page")

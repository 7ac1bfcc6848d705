"""Telling a web page, such as a login form that comes with status 200, from data."""

import re
from pathlib import Path

from transforms.sources.paths import suffix_of

_LOOKED_AT_BYTES = 1024**2
# By its first element, since KML and exchange XML may hold HTML further in.
_HTML = re.compile(
    rb"(?is)(?:\s|<\?.*?\?>|<!--.*?-->)*+<(?:!doctype\s+html|html|head|body|meta|title|script|form|div|table|h1|p)[\s>]"
)
_ASKS_OR_SENDS_ON = re.compile(rb"""(?i)type\s*=\s*["']?(password|submit)|http-equiv\s*=\s*["']?refresh""")


def is_web_page(file: Path, name: str) -> bool:
    """Many systems export an HTML table as .xls, and that is data."""
    with file.open("rb") as opened:
        start = opened.read(_LOOKED_AT_BYTES)
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):
        start = start.decode("utf-16", "replace").encode()
    if not _HTML.match(start.removeprefix(b"\xef\xbb\xbf")):
        return False
    is_export = suffix_of(name) in (".xls", ".xlsx") and re.search(rb"(?i)<t[dh][\s>]", start)
    return not is_export or _ASKS_OR_SENDS_ON.search(start) is not None

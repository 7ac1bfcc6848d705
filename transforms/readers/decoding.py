"""From bytes to text. The bytes decide, since declarations are so often wrong."""

import codecs

from transforms.readers.files import Refusal


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    for encoding in _candidates(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text, encoding
    raise Refusal("unknown_encoding", "The file is not text in UTF-8, Shift_JIS or UTF-16: save it again as UTF-8.")


def _candidates(data: bytes) -> tuple[str, ...]:
    if data.startswith(codecs.BOM_UTF8):
        return ("utf-8-sig",)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ("utf-16",)
    start = data[:1000]
    if b"\0" in start:
        return ("utf-16-le",) if start[1::2].count(0) > start[::2].count(0) else ("utf-16-be",)
    return ("utf-8", "cp932")

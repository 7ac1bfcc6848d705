"""The texts of a Shapefile's .dbf, whose stated encoding may be wrong and which cuts texts at a count of bytes."""

import codecs
import re
from collections.abc import Collection, Sequence
from contextlib import suppress

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files.decoding import decode, is_doubtful
from transforms.readers.files.opened import Opened

AS_BYTES = "ISO-8859-1"  # in lower case, GDAL takes the bytes for UTF-8
"""GDAL is asked for this encoding, in which each character stands for one byte of the file."""

_TWO_COMMON_IN_CP932 = re.compile(rb"(?:[\x82\x83\x88-\x98][\x40-\xfc]){2}")


def settle_encoding(opened: Opened, columns: Sequence[Sequence[str]]) -> str:
    """The .cpg counts unless the bytes speak against it. The .dbf's language byte is too often a default to count."""
    texts = sorted({text.encode(AS_BYTES) for column in columns for text in column if not text.isascii()})
    stated = _stated_encoding(opened)
    found = _found_encoding(texts)
    if stated and _whole_texts(texts, stated) is not None and not (found and _outweighs(*found, stated)):
        return stated
    if found is None:
        raise Refusal(say("unknown_encoding.layer"), stated)
    encoding, data = found
    if stated:
        opened.notes.append(Note(None, say("encoding_differs", stated=stated, found=encoding), stated))
    elif is_doubtful(data, data.decode(encoding), encoding):
        opened.notes.append(Note(None, say("encoding_assumed.layer"), encoding))
    return encoding


def split_cut(data: bytes, encoding: str) -> tuple[str, bytes]:
    """The whole characters, and what is left of one that was cut."""
    decoder = codecs.getincrementaldecoder(encoding)()
    return decoder.decode(data), decoder.getstate()[0]


def decoded_values(opened: Opened, heading: str, column: Sequence[str], encoding: str) -> list[str]:
    """A cut value ends in an ellipsis, so that it passes for no shorter name or number."""
    split = {text: split_cut(text.encode(AS_BYTES), encoding) for text in set(column) if not text.isascii()}
    texts = {text: f"{whole}…" if rest else whole for text, (whole, rest) in split.items()}
    if cut := {text for text, (_, rest) in split.items() if rest}:
        rows = [row for row, text in enumerate(column) if text in cut]
        message = say("value_cut", heading=heading, count=len(rows))
        opened.notes.append(Note(f"feature {rows[0] + 1}", message, texts[column[rows[0]]]))
    return [texts.get(text, text) for text in column]


def _stated_encoding(opened: Opened) -> str | None:
    stated = opened.file.companions.get(".cpg", b"").decode("ascii", "ignore").strip().lower()
    if re.search("932|jis|31j", stated):
        return "cp932"
    if re.search("utf|65001", stated):
        return "utf-8"
    if re.fullmatch(r"125[0-8]|euc-?jp|iso-8859-([1-9]|1[013-6])", stated):
        return f"cp{stated}" if stated.isdigit() else stated
    return None


def _whole_texts(texts: Collection[bytes], encoding: str) -> bytes | None:
    """The texts as lines, without cut characters; None if they are not in this encoding."""
    try:
        return b"\n".join(text.removesuffix(split_cut(text, encoding)[1]) for text in texts)
    except UnicodeError:
        return None


def _found_encoding(texts: Collection[bytes]) -> tuple[str, bytes] | None:
    """What the bytes alone say, with the whole texts."""
    if not texts:
        return "utf-8", b""
    for encoding in ("utf-8", "cp932", "euc-jp", "euc-jisx0213"):
        data = _whole_texts(texts, encoding)
        with suppress(Refusal):
            if data and not data.isascii() and decode(data)[1].removesuffix("-sig") == encoding:
                return encoding, data
    return None


def _outweighs(found: str, data: bytes, stated: str) -> bool:
    """Bytes that are valid in both count as the one in which they spell Japanese."""
    if codecs.lookup(found).name == codecs.lookup(stated).name or stated == "utf-8":
        return False
    if found == "cp932":
        return not stated.startswith("euc") and bool(_TWO_COMMON_IN_CP932.search(data))
    return bool(re.search("[\u3000-\u9fff\uff00-\uffef]" if found == "utf-8" else "[ぁ-ヶ]", data.decode(found)))

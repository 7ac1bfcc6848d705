"""From bytes to text. The bytes decide, since declarations are so often wrong."""

import codecs
import re

from transforms.base.refusals import Refusal
from transforms.messages.message import say

_EUC = ("euc-jp", "euc-jisx0213")  # the second has ① and ㈱
# What other encodings look like in cp932: undefined bytes, and half-width kana that spell no Japanese.
_GARBLED = re.compile(
    "[\x80\uf8f0-\uf8f3縺繧繝]|(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ|(?<![ｷｼﾁﾃﾆﾋﾌﾐﾘﾞﾟ])[ｬｭｮ]|(?<![ｦ-ﾟ])[ｧ-ｫｯ]|[｡､][｡-ｰ]"
)


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    line = 1  # the furthest that any encoding gets
    for encoding in _candidates(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            line = max(line, error.object.count(b"\n", 0, error.start) + 1)
            continue
        if encoding == "utf-8" and _is_kana_in_cp932(data, text):
            continue
        if encoding == "cp932" and (euc := _as_euc(data)) and _is_euc(text, euc[0]):
            text, encoding = euc
        if "\0" not in text:
            return text, encoding
        line = max(line, text.count("\n", 0, text.index("\0")) + 1)
    raise Refusal(say("unknown_encoding"), place=f"line {line}")


def is_doubtful(data: bytes, text: str, encoding: str) -> bool:
    """Whether the bytes may as well be another encoding. Chinese and Korean text passes for EUC-JP."""
    return encoding in _EUC or (encoding == "cp932" and bool(_GARBLED.search(text) or _as_euc(data)))


def _is_kana_in_cp932(data: bytes, as_utf8: str) -> bool:
    """A pair of half-width kana such as ﾚｷ is also UTF-8, for a letter of a script that no survey in Japan uses."""
    return not (
        as_utf8.isascii()
        or re.search("[^\0-\x7f\u0180-\u02ff\u0500-\u07ff]", as_utf8)
        or re.search(rb"[\x80-\xa0]", data)
    )


def _as_euc(data: bytes) -> tuple[str, str] | None:
    for encoding in _EUC:
        try:
            return data.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    return None


def _is_euc(as_cp932: str, as_euc: str) -> bool:
    """Most EUC-JP is also valid cp932, where it becomes half-width kana mixed with rare kanji."""
    return bool(
        _GARBLED.search(as_cp932) or re.search("[｡-ﾟ][一-鿿\ue000-\ufaff]", as_cp932) or re.search("[ぁ-ヶ]", as_euc)
    )


def _candidates(data: bytes) -> tuple[str, ...]:
    if data.startswith(codecs.BOM_UTF8):
        return ("utf-8-sig",)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ("utf-16",)
    start = data[:1000]
    if start.count(0) > 1:  # one alone is a stray byte
        return ("utf-16-le",) if start[1::2].count(0) > start[::2].count(0) else ("utf-16-be",)
    return ("utf-8", "cp932", *_EUC)

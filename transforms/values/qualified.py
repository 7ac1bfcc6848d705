"""Cells that say more than one value does: a remark, several kinds, an approximate amount. Each takes plain text."""

import re
from collections.abc import Mapping

from transforms.sources.columns import UNKNOWN_KIND

_REMARK = re.compile(r"(.+?)[(\[【](.*)[)\]】]", re.DOTALL)
_DENIAL = re.compile(r"^(なし|無し?|none|no)$|\?")
_BETWEEN_KINDS = re.compile(r"(?:及び|および|[・、,/+&;\n]|\band\b)(?![^()]*\))")
_AMOUNT = r"([-+]?[\d.]+) ?(mm|cm|m|ミリ|センチ|メートル)?"
_RANGE = re.compile(rf"(?:約 ?)?{_AMOUNT} ?(?:[~〜–-]|から|to) ?{_AMOUNT} ?(?:程度)?")
_QUALIFIED = {
    "about": (r"約|およそ|概ね|≒|≈|about|approx\.?|ca\.?", "程度|位|くらい|ぐらい|前後|ほど"),
    "at_least": (">=?|≥|≧|over", "以上|超え?|[~〜]"),
    "at_most": ("<=?|≤|≦|[~〜]|under", "未満|以下|以内"),
}
_QUALIFIERS = {name: re.compile(rf"({before})? ?{_AMOUNT} ?({after})?") for name, (before, after) in _QUALIFIED.items()}


def without_remark(key: str, words: Mapping[str, str]) -> str | None:
    """The value of a word, also with a remark in brackets, unless the remark denies it or names another value."""
    if key in words:
        return words[key]
    found = _REMARK.fullmatch(key)
    if not found or not (value := words.get(found[1])) or _DENIAL.search(found[2]):
        return None
    # One character, as 中 in 作業中, is too little to tell by.
    named = {other for word, other in words.items() if word == found[2] or (len(word) > 1 and word in found[2])}
    return value if named <= {value, ""} else None


def kind_parts(text: str) -> list[str]:
    return [part.strip() for part in _BETWEEN_KINDS.split(text) if part.strip()]


def kinds_of_part(key: str, words: Mapping[str, str]) -> list[str]:
    """In その他(段差), the brackets hold a further kind."""
    if value := without_remark(key, words):
        return [value]
    found = _REMARK.fullmatch(key)
    if found and found[1] in words and not _DENIAL.search(found[2]):
        return [words[found[1]], *(words.get(part, UNKNOWN_KIND) for part in kind_parts(found[2]))]
    return [UNKNOWN_KIND]


def qualified_amounts(text: str) -> tuple[str | None, list[str]]:
    """How the amount is qualified, and the one or two amounts with their units."""
    if span := _RANGE.fullmatch(text):
        low, low_unit, high, high_unit = span.groups("")
        return "range", [low + (low_unit or high_unit), high + (high_unit or low_unit)]
    for name, pattern in _QUALIFIERS.items():
        if (found := pattern.fullmatch(text)) and (found[1] or found[4]):
            return name, [found[2] + (found[3] or "")]
    return None, [text]

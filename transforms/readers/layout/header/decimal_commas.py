"""Whether commas and points in a table's numbers mark decimals or thousands."""

import re
from collections.abc import Mapping, Sequence

from transforms.values.cells import plain

_UNIT = r"( ?[a-z%][a-z/3]*)?"
_THOUSANDS_COMMA = re.compile(rf"[-+]?[1-9]\d{{0,2}}(,\d{{3}})+(\.\d+)?{_UNIT}")
_THOUSANDS_POINT = re.compile(rf"[-+]?[1-9]\d{{0,2}}(\.\d{{3}})+(,\d+)?{_UNIT}")
_DECIMAL_COMMA = re.compile(rf"[-+]?\d+,\d+(e[-+]?\d+)?{_UNIT}")
_THOUSANDS_SPACE = re.compile(r"(?<=\d)[\xa0\u202f](?=\d{3}(?!\d))")  # a plain space may part two numbers
_MARK = re.compile("[,，\xa0\u202f]")


def settle_commas(columns: Mapping[str, Sequence[str]], separator: str | None) -> tuple[dict[str, str], set[str]]:
    """The cells to rewrite, and those that may be either: 1,200 is a thousand or one and a fifth."""
    if not any(_MARK.search("".join(cells)) for cells in columns.values()):
        return {}, set()
    distinct = {cell for cells in columns.values() for cell in cells}
    texts = {cell: plain(_THOUSANDS_SPACE.sub("", cell)) for cell in distinct}
    thousands, decimals, pointed = (
        {cell for cell, text in texts.items() if pattern.fullmatch(text)}
        for pattern in (_THOUSANDS_COMMA, _DECIMAL_COMMA, _THOUSANDS_POINT)
    )
    mended = {cell: texts[cell] for cell in distinct if _THOUSANDS_SPACE.search(cell)}
    both_marks = {cell for cell in pointed if "," in texts[cell]}
    shows_decimal_comma = bool(decimals - thousands or both_marks)
    shows_decimal_point = any("." in texts[cell] for cell in distinct - pointed)
    if separator in (",", None) or shows_decimal_point:
        if shows_decimal_comma:
            return mended, thousands | decimals | (both_marks if shows_decimal_point else pointed)
        return mended | {cell: texts[cell].replace(",", "") for cell in thousands}, set()
    if not shows_decimal_comma:
        return mended, thousands
    sure = decimals | pointed if both_marks else decimals
    return mended | {cell: texts[cell].replace(".", "").replace(",", ".") for cell in sure}, pointed - sure

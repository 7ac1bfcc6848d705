"""A recipe's `range`, as a spreadsheet writes it."""

import re
import unicodedata
from functools import reduce

from transforms.messages.message import say

_RANGE = re.compile(r"([A-Z]{0,3})([1-9]\d{0,6})?:([A-Z]{0,3})([1-9]\d{0,6})?", re.ASCII)


def parse_range(text: str) -> tuple[slice, slice]:
    """The rows and the columns. A side that is left out is open, as in A3:H and 3:120."""
    found = _RANGE.fullmatch(re.sub(r"[\s$]", "", unicodedata.normalize("NFKC", text).upper()))
    if not found or found[0].startswith(":") or found[0].endswith(":"):
        raise ValueError(say("wrong_recipe.range", text=text))
    left, top, right, bottom = found.groups("")
    rows = slice(int(top or 1) - 1, int(bottom) if bottom else None)
    columns = slice(_column_number(left or "A") - 1, _column_number(right) or None)
    if any(side.stop is not None and side.stop <= side.start for side in (rows, columns)):
        raise ValueError(say("wrong_recipe.range_reversed", text=text))
    return rows, columns


def _column_number(letters: str) -> int:
    return reduce(lambda number, letter: number * 26 + ord(letter) - ord("A") + 1, letters, 0)

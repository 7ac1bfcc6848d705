"""What a cell looks like, whichever column it stands in."""

import re
from collections.abc import Sequence
from functools import lru_cache

from transforms.readers.layout.header.headings import heading_key
from transforms.sources.registry import SOURCES
from transforms.sources.source import Field
from transforms.values.cells import UNKNOWN_MARKS, is_understood, plain

LEGEND = re.compile(r"^\W*(\w{0,6}凡例|記号の?(説明|意味)|legend\b)")
ASIDE = re.compile(r"^([【(\[<〔]参考|\W*(参考(資料|表|$)|別表|[付附]表|(表|table)[-\s]?\d|\w{0,8}集計表?\W*$))")

_NUMBER = re.compile(r"[-+]?[\d,]*\.?\d+ ?([a-z%]{1,2}|[°′″'\"度分秒])?")
_LIKE_A_VALUE = re.compile(r"\W*(約|no\.? ?)?\d|.*\d\D+\d")
_KNOWN_HEADINGS = frozenset(
    heading_key(alias)
    for source in SOURCES.values()
    for form in source.forms
    for field in form.fields
    for alias in (field.name, *field.aliases.split())
)
_LIKE_A_HEADING = re.compile(
    r"(名称?|[量率数値比度額長幅厚径]|[深高長厚]さ|幅員|面積|番号|区分|種[別類]|内容|項目|記号|意味|説明|地点|箇所|場所|住所|備考"
    r"|年月?日?|^no|name|count|rate|share|depth|content|volume|code|meaning)$|.\(([a-z%/\d]*[a-z%]\d?|[台件回人円]\S*)\)$"
)


def filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell.strip()]


def cell_at(row: Sequence[str], column: int) -> str:
    return row[column].strip() if column < len(row) else ""


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(plain(cell)) is not None


@lru_cache(maxsize=4096)
def is_like_a_heading(cell: str) -> bool:
    key = heading_key(cell)
    return key in _KNOWN_HEADINGS or (not re.match(r"\d(?!\d?%)", key) and _LIKE_A_HEADING.search(key) is not None)


def is_typed(field: Field) -> bool:
    """Whether a cell can be wrong for it, as none can for a name."""
    return (field.column.type != "text" or bool(field.column.values)) and not field.patterns


@lru_cache(maxsize=4096)
def is_value(field: Field, cell: str) -> bool:
    """Of a typed field. A mistyped number is a value too, if a bad one."""
    if plain(cell) in UNKNOWN_MARKS:
        return False
    return (_LIKE_A_VALUE.match(plain(cell)) is not None and not is_like_a_heading(cell)) or is_understood(field, cell)

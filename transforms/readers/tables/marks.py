"""What a worksheet shows beyond the values that calamine gives, in the same form for .xlsx and .xls."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from transforms.values.void_cells import struck

Cell = tuple[int, int]
"""Row and column, from 0."""
_LEADS_TO_CORRECTION = " \u3000\r\n→⇒"


class Style(NamedTuple):
    is_struck: bool = False
    number_format: str = ""
    """Empty unless it has a meaning."""


@dataclass
class Marks:
    styled: list[tuple[int, int, Style]] = field(default_factory=list)
    """By row and column, the cells whose style is not the plain one."""
    texts: dict[Cell, str] = field(default_factory=dict)
    """In place of the value: errors, and formulas with no result."""
    rich_texts: dict[Cell, str] = field(default_factory=dict)
    """What is left of text that is struck out in part."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    strikes_by_rule: bool = False
    """A conditional format strikes cells out. Only Excel can tell which."""


def text_of_runs(runs: Iterable[tuple[str, bool]]) -> str:
    """What is left of pieces of text, some struck out. A struck 5 before a 12 is 12."""
    runs = list(runs)
    whole = "".join(text for text, _ in runs)
    left = "".join(text for text, is_struck in runs if not is_struck)
    return whole if left == whole else left.strip(_LEADS_TO_CORRECTION) or struck(whole)

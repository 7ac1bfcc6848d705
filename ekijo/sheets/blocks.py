"""What a sheet is made of, whichever kind of file it becomes."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

GRID = 20
"""A page is this many columns wide."""
SIDE_BY_SIDE = 3
"""The most scenarios in one table or figure."""
GREATEST_N, GREATEST_FL = 50, 2
HUGE = 10_000
"""FL is not capped. From here on a number is shown with an exponent."""
RED, BLUE, GREY = "#C04000", "#0072B2", "#666666"
HEADING_FILL, DOUBT_FILL, OVERRIDE_FILL = "#E7ECF0", "#FFF2CC", "#E8DAF0"


class Cell(NamedTuple):
    value: str | float | None
    decimals: int = 2
    key: str = ""
    """By which formulas name it."""
    formula: str = ""
    """Excel's, with [key] for a cell. `value` is always Ekijo's own result."""
    look: Literal["", "input", "fl"] = ""
    """A formula reads an input. An FL is red up to 1."""
    mark: Literal["", "≥", "*"] = ""
    """Before a number: a lower bound, or an assumed or overridden value."""
    fill: str = ""
    columns: int = 1
    """How many of its table's columns it covers."""


class Table(NamedTuple):
    title: str
    widths: Sequence[int]
    """They add up to GRID at most."""
    headings: Sequence[Sequence[Cell]]
    rows: Sequence[Sequence[Cell]]
    footnote: str = ""
    only_in_workbook: bool = False


class Notes(NamedTuple):
    title: str
    lines: Sequence[str]
    only_in_workbook: bool = False


class Band(NamedTuple):
    top_m: float
    bottom_m: float
    label: str
    fill: str


class Curve(NamedTuple):
    """One panel against depth. None is a test that was not judged."""

    title: str
    depths_m: Sequence[float]
    values: Sequence[float | None]
    cells: tuple[str, str, str]
    """The keys of its title, and of its depths and values as "first:last"."""
    water_table_m: float
    remark: str = ""
    liquefied: Sequence[tuple[float, float, float]] = ()
    """Top, bottom and FL."""


class Profile(NamedTuple):
    title: str
    soil_title: str
    deepest_m: int
    layers: Sequence[Band]
    n: Curve
    fl: Sequence[Curve]
    legend: str


Block = Table | Notes | Profile


class Part(NamedTuple):
    """The summary, or one boring. It starts a page, and is a worksheet."""

    title: str
    blocks: Sequence[Block]


def placed(table: Table, row: Sequence[Cell]) -> list[tuple[Cell, int, int]]:
    """Each cell with its first column of the grid, and its width."""
    places, column, left = [], 0, 0
    for cell in row:
        width = sum(table.widths[column : column + cell.columns])
        places.append((cell, left, width))
        column, left = column + cell.columns, left + width
    return places


def headings_of(phrase: str) -> list[list[Cell]]:
    """One row, from texts that are parted by |."""
    return [[Cell(text) for text in phrase.split("|")]]

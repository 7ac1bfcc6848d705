"""Where no depth passes: Urayasu's remedies in its order, each alone and then all together, until one works."""

import logging
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from transforms.countermeasures.block.search import Lot, Search
from transforms.countermeasures.block.sections import Sections
from transforms.messages.message import say
from transforms.settings.design import NARROWEST_CELL_M, Block, GridWall, Walls

HIGHER_TOP_M, GREATER_STRENGTH_MPA = 0.5, 1.8
_KEYS_OF_A_ROW = {"x_m": "widths_m", "y_m": "length_m"}
_LOG = logging.getLogger("ekijo")


def remedies_for_row(wall: GridWall, cells: pd.DataFrame, sections: Sections) -> pd.DataFrame:
    """`cells` are the rows of `grid_wall_cells` of a search that chose no depth."""
    passes = cells.groupby(["wall_bottom_m", "cell"])["passes"].all().unstack().astype(bool)
    at_best = passes.loc[passes.sum(axis="columns").idxmax()]
    walls = {name: getattr(wall, name) for name in Walls.model_fields}
    row = Search(Block.model_construct(x_m=wall.widths_m, y_m=(wall.length_m,), **walls), [0], sections)
    return try_remedies(row, [Lot(0, cell - 1) for cell in at_best.index[~at_best]], is_row=True)


def try_remedies(given: Search, failing: Sequence[Lot], *, is_row: bool = False) -> pd.DataFrame:
    """Rows of `wall_remedies`. A row has one depth for all its cells, and is halved lengthwise into two like rows."""
    rows = []
    for step, (remedy, changes) in enumerate(_remedies(given.block, failing), 1):
        ground_of_row = given.ground_of_row
        if is_row and "y_m" in changes:
            changes = changes | {"y_m": changes["y_m"][:1]}
        elif "y_m" in changes:
            halved = _halved(given.block, failing)[1]
            ground_of_row = [ground for at, ground in enumerate(ground_of_row) for _ in range(1 + (at in halved))]
        text = _as_toml(changes, is_row)
        _LOG.info(say("walls_remedy_tried", changes=text))
        search = Search(given.block.model_copy(update=changes), ground_of_row, given.sections)
        depths_m = _one_depth(search) if is_row else _own_depths(search)
        rows.append({"step": step, "remedy": remedy, "changes": text, "works": bool(depths_m)})
        rows[-1] |= {"deepest_wall_m": max(depths_m.values(), default=None), "criterion": None}
        if depths_m:
            settles = any(search.worst_criterion(lot, at_m) == "dcy_h1" for lot, at_m in depths_m.items())
            rows[-1]["criterion"] = "dcy_h1" if settles else "fl"
            break
    return pd.DataFrame(rows)


def _remedies(block: Block, failing: Sequence[Lot]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Those that change something."""
    sides = zip(("x_m", "y_m"), (block.x_m, block.y_m), _halved(block, failing), strict=True)
    each: dict[str, dict[str, Any]] = {
        "higher_top": {"top_m": HIGHER_TOP_M} if block.top_m > HIGHER_TOP_M else {},
        "extra_wall": {name: _with_halves(sides_m, halved) for name, sides_m, halved in sides if halved},
        "stronger": {"strength_mpa": GREATER_STRENGTH_MPA} if block.strength_mpa < GREATER_STRENGTH_MPA else {},
    }
    each = {remedy: changes for remedy, changes in each.items() if changes}
    yield from each.items()
    if len(each) > 1:
        yield "together", {name: value for changes in each.values() for name, value in changes.items()}


def _halved(block: Block, failing: Sequence[Lot]) -> tuple[set[int], set[int]]:
    """The columns and the rows that get one more wall: it halves the longer side of each lot that fails."""
    columns, rows = set(), set()
    for lot in failing:
        x_m, y_m = block.x_m[lot.column], block.y_m[lot.row]
        if (half_m := max(x_m, y_m) / 2) >= NARROWEST_CELL_M and half_m > block.thickness_m:
            columns.add(lot.column) if x_m >= y_m else rows.add(lot.row)
    return columns, rows


def _with_halves(sides_m: Sequence[float], halved: set[int]) -> tuple[float, ...]:
    return tuple(m for at, side_m in enumerate(sides_m) for m in ([side_m / 2] * 2 if at in halved else [side_m]))


def _largest_first(search: Search) -> list[Lot]:
    """They are the likeliest to fail, and one that fails ends the trial."""
    return sorted(search.lots, key=lambda lot: -search.block.x_m[lot.column] * search.block.y_m[lot.row])


def _own_depths(search: Search) -> dict[Lot, float]:
    depths_m = {}
    for lot in _largest_first(search):
        if (depth_m := search.depth_m(lot)) is None:
            return {}
        depths_m[lot] = depth_m
    return depths_m


def _one_depth(search: Search) -> dict[Lot, float]:
    lots = _largest_first(search)
    for bottom_m in search.bottoms_m:
        if all(search.passes_both_ways(lot, bottom_m) for lot in lots):
            return dict.fromkeys(lots, bottom_m)
    return {}


def _as_toml(changes: dict[str, Any], is_row: bool) -> str:
    lines = []
    for name, value in changes.items():
        is_list = name == "x_m" or (name == "y_m" and not is_row)
        numbers = ", ".join(f"{number:g}" for number in (value if isinstance(value, tuple) else [value]))
        lines.append(f"{_KEYS_OF_A_ROW.get(name, name) if is_row else name} = {f'[{numbers}]' if is_list else numbers}")
    return "; ".join(lines)

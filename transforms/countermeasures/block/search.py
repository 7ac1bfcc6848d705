"""The depth that each lot of a block needs. A section is solved only at the depths that a question asks about."""

import logging
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from transforms.countermeasures.block.sections import Check, Sections
from transforms.countermeasures.response.profile import Profile, Shaking
from transforms.countermeasures.walls.search import bottoms_to_try
from transforms.messages.message import say
from transforms.settings.design import Block, GridWall, Walls

DIRECTIONS = ("x", "y")
_LOG = logging.getLogger("ekijo")


class Lot(NamedTuple):
    """Counted from 0."""

    row: int
    column: int


class Search:
    def __init__(self, block: Block, ground_of_row: Sequence[int], sections: Sections) -> None:
        """`ground_of_row` has positions in the grounds of `sections`."""
        self.block, self.ground_of_row, self.sections = block, ground_of_row, sections
        self.lots = [Lot(*at) for at in product(range(len(block.y_m)), range(len(block.x_m)))]
        grounds = [sections.grounds[at] for at in set(ground_of_row)]
        self.bottoms_m = _bottoms_on_all(grounds, block)
        self.asked: set[tuple[Lot, float, str]] = set()
        """Each lot, bottom and direction that has had a verdict."""
        self._searched_m = _bottoms_on_all(grounds, block.model_copy(update={"bottom_m": None}))
        self._needed_m: dict[tuple[str, int], float] = {}

    def depth_m(self, lot: Lot) -> float | None:
        """The deeper that its two sections need. A deeper wall carries more shear, so it must pass there both ways."""
        least_m = 0.0
        for direction in DIRECTIONS:
            least_m = max(least_m, self._need_m(lot, direction))
            if not any(self.passes(lot, at_m, direction) for at_m in self.bottoms_m if at_m >= least_m):
                return None
        return next((at_m for at_m in self.bottoms_m if at_m >= least_m and self.passes_both_ways(lot, at_m)), None)

    def check(self, lot: Lot, bottom_m: float, direction: str, shaking: Shaking) -> Check:
        """A column may cross several grounds. Each of its lots is checked with its own under the whole section."""
        block = self.block
        along_m, across_m, cell = (
            (block.x_m, block.y_m[lot.row], lot.column)
            if direction == "x"
            else (block.y_m, block.x_m[lot.column], lot.row)
        )
        walls = {name: getattr(block, name) for name in Walls.model_fields}
        section = GridWall.model_construct(widths_m=along_m, length_m=across_m, **walls)
        return self.sections.check(self.ground_of_row[lot.row], section, cell, bottom_m, shaking)

    def criterion(self, lot: Lot, bottom_m: float, direction: str, shaking: Shaking) -> str | None:
        """What the lot passes by, or None."""
        met = self.check(lot, bottom_m, direction, shaking).criterion
        return None if met == "dcy_h1" and not self._may_settle(lot, shaking) else met

    def worst_criterion(self, lot: Lot, bottom_m: float) -> str:
        """Of a lot that passes, over both directions and all motions."""
        met = {self.criterion(lot, bottom_m, way, one) for way in DIRECTIONS for one in self.sections.shakings}
        return next(name for name in ("dcy_h1", "fl", "wall_shear") if name in met)

    def passes(self, lot: Lot, bottom_m: float, direction: str) -> bool:
        self.asked.add((lot, bottom_m, direction))
        return all(self.criterion(lot, bottom_m, direction, shaking) for shaking in self.sections.shakings)

    def passes_both_ways(self, lot: Lot, bottom_m: float) -> bool:
        return all(self.passes(lot, bottom_m, direction) for direction in DIRECTIONS)

    def _need_m(self, lot: Lot, direction: str) -> float:
        """Of the section through this lot: the shallowest depth at which all its lots pass, or else the most."""
        shared = 0 if direction == "x" else 1
        line = tuple(other for other in self.lots if other[shared] == lot[shared])
        if (key := (direction, lot[shared])) not in self._needed_m:
            passing: dict[float, int] = {}
            for bottom_m in self.bottoms_m:
                passing[bottom_m] = sum(self.passes(one, bottom_m, direction) for one in line)
                counts = {"number": lot[shared] + 1, "bottom_m": bottom_m, "passing": passing[bottom_m]}
                tried = say("block_row_tried", **counts) if direction == "x" else say("block_column_tried", **counts)
                _LOG.info(tried.with_values({"lots": len(line)}))
                if passing[bottom_m] == len(line):
                    break
            self._needed_m[key] = max(passing, key=passing.__getitem__)
        return self._needed_m[key]

    def _may_settle(self, lot: Lot, shaking: Shaking) -> bool:
        """If the design asks, or if no depth gives FL > 1 both ways, whatever the walls' shear is there."""
        return self.block.criterion == "settlement" or not any(
            all(self.check(lot, bottom_m, way, shaking).safety.min_fl > 1 for way in DIRECTIONS)
            for bottom_m in self._searched_m
        )


def _bottoms_on_all(grounds: Sequence[Profile], block: Block) -> list[float]:
    """Those of any ground, as far as the shortest reaches."""
    deepest_m = min(float(ground.bottom_m[-1]) for ground in grounds)
    return sorted({min(bottom_m, deepest_m) for ground in grounds for bottom_m in bottoms_to_try(ground, block)})

"""The sections through a block. Those that are alike, or each other's mirror image, are solved once."""

from collections.abc import Sequence
from typing import NamedTuple

from transforms.base.frames import Floats
from transforms.countermeasures.response.profile import Profile, Shaking
from transforms.countermeasures.response.safety import Safety, judge_stresses
from transforms.countermeasures.response.site_response import sublayers
from transforms.countermeasures.walls import criteria
from transforms.countermeasures.walls.trial import shake_section
from transforms.settings.design import GridWall


class Check(NamedTuple):
    """One cell, shaken along its section. The arrays are by sublayer."""

    depth_m: Floats
    safety: Safety
    parallel_wall_kpa: Floats
    wall_stress_kpa: float
    wall_limit_kpa: float
    converged: bool
    criterion: str | None
    """The best that the cell meets, whether or not the design may use it."""


class Sections:
    def __init__(self, grounds: Sequence[Profile], shakings: Sequence[Shaking], cs: float) -> None:
        self.grounds, self.shakings, self.cs = grounds, shakings, cs
        self._solved: dict[tuple[int, GridWall, float, str], list[Check]] = {}

    def __len__(self) -> int:
        """How many have been solved, each at one depth under one motion."""
        return len(self._solved)

    def check(self, ground: int, section: GridWall, cell: int, bottom_m: float, shaking: Shaking) -> Check:
        """`ground` is a position in `grounds`, and `cell` one in the section's `widths_m`."""
        if (mirrored_m := section.widths_m[::-1]) < section.widths_m:
            section, cell = section.model_copy(update={"widths_m": mirrored_m}), len(mirrored_m) - 1 - cell
        if (key := (ground, section, bottom_m, shaking.name)) not in self._solved:
            self._solved[key] = self._solve(self.grounds[ground], section, bottom_m, shaking)
        return self._solved[key][cell]

    def _solve(self, profile: Profile, section: GridWall, bottom_m: float, shaking: Shaking) -> list[Check]:
        column = sublayers(profile.cut_at([section.top_m, bottom_m]))
        limit_kpa, checks = criteria.wall_limit_kpa(section, shaking.level), []
        for cell in shake_section(column, section, bottom_m, shaking, self.cs):
            safety = judge_stresses(column, cell.soil_kpa, shaking.magnitude, self.cs)
            is_sound = cell.converged and cell.wall_kpa <= limit_kpa
            criterion = criteria.criterion_met(safety, shaking.level) if is_sound else None
            checks.append(
                Check(column.middle_m, safety, cell.parallel_kpa, cell.wall_kpa, limit_kpa, cell.converged, criterion)
            )
        return checks

"""The mesh of a row of cells: a section with soil and cross walls, and the parallel wall as a second sheet."""

from dataclasses import dataclass

import numpy as np

from transforms.base.frames import Booleans, Floats, Integers
from transforms.countermeasures.response.profile import Profile
from transforms.settings.design import GridWall

WIDEST_IN_CELL_M, LEAST_ACROSS_CELL = 2.0, 7
FIRST_OUTSIDE_M, WIDEST_OUTSIDE_M, GROWTH = 1.0, 8.0, 1.4
LEAST_MARGIN_M = 30.0
"""Of ground on each side; at least the model's depth."""


@dataclass(frozen=True)
class Mesh:
    """Arrays are by element unless they say otherwise. The section's elements come first, then the sheet's."""

    x_m: Floats
    grid: Integers
    """The section's nodes, by line of `x_m` and from the surface down."""
    corners: Integers
    layer: Integers
    width_m: Floats
    breadth_m: Floats
    """Across the shaking."""
    is_wall: Booleans
    is_sheet: Booleans
    centres: Integers
    """By cell and layer: the element at the centre."""
    walls_of_cell: Booleans
    """By cell and element: its sheet and its two cross walls."""

    @property
    def nodes(self) -> int:
        return int(self.corners.max()) + 1


def mesh_row(profile: Profile, wall: GridWall, bottom_m: float, fineness: int = 1, margin: float = 1) -> Mesh:
    """A row of elements for each layer of `profile`, which has boundaries at the walls' top and bottom.

    `fineness` divides the elements' widths and `margin` multiplies the ground beside the walls, to check the mesh.
    """
    outside_m = _widths_outside(margin * max(profile.bottom_m[-1], LEAST_MARGIN_M))
    outside_m = outside_m.repeat(fineness) / fineness
    cross_m = np.full(fineness, wall.thickness_m / fineness)
    strips = [outside_m[::-1], cross_m]
    for cell_m in wall.widths_m:
        clear_m = cell_m - wall.thickness_m
        count = fineness * max(int(np.ceil(clear_m / WIDEST_IN_CELL_M)), LEAST_ACROSS_CELL) | 1  # odd: has a centre
        strips += [np.full(count, clear_m / count), cross_m]
    strips.append(outside_m)
    width_m, counts = np.concatenate(strips), [len(widths) for widths in strips]
    strip = np.arange(len(strips)).repeat(counts)
    cell_strips = np.arange(2, len(strips) - 1, 2)

    layers = len(profile.bottom_m)
    column, layer = np.divmod(np.arange(len(width_m) * layers), layers)
    improved = ((profile.middle_m > wall.top_m) & (profile.middle_m < bottom_m))[layer]
    is_cross, has_sheet = improved & (strip[column] % 2 == 1), improved & np.isin(strip[column], cell_strips)

    grid = np.arange((len(width_m) + 1) * (layers + 1)).reshape(-1, layers + 1)
    corners = np.column_stack([grid[:-1, :-1].flat, grid[1:, :-1].flat, grid[1:, 1:].flat, grid[:-1, 1:].flat])
    foot = grid[:, layer[improved].max(initial=0) + 1]
    untied = np.setdiff1d(corners[has_sheet], np.union1d(corners[is_cross], foot))
    in_sheet = np.arange(grid.size)
    in_sheet[untied] = grid.size + np.arange(len(untied))

    place = np.append(np.arange(len(corners)), np.flatnonzero(has_sheet))
    is_sheet = np.arange(len(place)) >= len(corners)
    is_wall = is_sheet | is_cross[place]
    centre_columns = (np.cumsum(counts) - 1 - np.array(counts) // 2)[cell_strips]
    return Mesh(
        x_m=np.append(0, np.cumsum(width_m)),
        grid=grid,
        corners=np.vstack([corners, in_sheet[corners[has_sheet]]]),
        layer=layer[place],
        width_m=width_m[column[place]],
        breadth_m=np.where(is_sheet, wall.thickness_m, wall.length_m),
        is_wall=is_wall,
        is_sheet=is_sheet,
        centres=centre_columns[:, None] * layers + np.arange(layers),
        walls_of_cell=is_wall & (np.abs(strip[column[place]] - cell_strips[:, None]) <= 1),
    )


def _widths_outside(reach_m: float) -> Floats:
    widths_m = [FIRST_OUTSIDE_M]
    while sum(widths_m) < reach_m:
        widths_m.append(min(GROWTH * widths_m[-1], WIDEST_OUTSIDE_M))
    return np.array(widths_m)

"""The walls of a block in plan, and the soil that they improve."""

from collections import defaultdict
from itertools import product

import numpy as np
import pandas as pd

from transforms.base.frames import Floats
from transforms.settings.design import Block


def walls_of(block: Block, lot_bottom_m: Floats) -> pd.DataFrame:
    """A wall for each side of a lot, from crossing to crossing. `lot_bottom_m` is by row and column, NaN for no pass.

    A wall beside such a lot has no depth, and then no wall has a volume: the sum of the rest would look like a total.
    """
    rows, columns = lot_bottom_m.shape
    x_m, y_m = np.cumsum([0, *block.x_m]).round(6), np.cumsum([0, *block.y_m]).round(6)
    around_m = np.pad(lot_bottom_m, 1)
    sides = [
        *(("x", (r, c), (r, c + 1), around_m[r : r + 2, c + 1]) for r, c in product(range(rows + 1), range(columns))),
        *(("y", (r, c), (r + 1, c), around_m[r + 1, c : c + 2]) for r, c in product(range(rows), range(columns + 1))),
    ]
    walls = pd.DataFrame(
        {"wall": number, "direction": direction, "top_m": block.top_m, "bottom_m": beside_m.max()}
        | {"from_x_m": x_m[start[1]], "from_y_m": y_m[start[0]], "to_x_m": x_m[end[1]], "to_y_m": y_m[end[0]]}
        for number, (direction, start, end, beside_m) in enumerate(sides, 1)
    )
    meeting = defaultdict(list)
    for wall, (_, start, end, _) in enumerate(sides):
        meeting[start].append(wall)
        meeting[end].append(wall)
    # A crossing is built once, as deep as the deepest wall that meets there, and counts with that wall.
    bottom_m = walls["bottom_m"].to_numpy()
    crossings = np.bincount([met[bottom_m[met].argmax()] for met in meeting.values()], minlength=len(walls))
    walls["length_m"] = (walls["to_x_m"] - walls["from_x_m"] + walls["to_y_m"] - walls["from_y_m"]).round(6)
    area_m2 = (walls["length_m"] + (crossings - 1) * block.thickness_m) * block.thickness_m
    return walls.assign(improved_volume_m3=np.nan if np.isnan(bottom_m).any() else area_m2 * (bottom_m - block.top_m))

"""What is shown of a block of lots, in a picture or in the report."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from transforms.base.frames import Tables
from transforms.settings.design import Block


@dataclass(frozen=True)
class BlockView:
    """The frames are rows of the tables of the same names, the last two under one motion."""

    block: Block
    summary: Any
    """The row of `blocks`."""
    lots: pd.DataFrame
    walls: pd.DataFrame
    checks: pd.DataFrame
    depths: pd.DataFrame

    @property
    def placed_lots(self) -> pd.DataFrame:
        """With the corner nearest the origin."""
        x_m, y_m = np.cumsum([0, *self.block.x_m]), np.cumsum([0, *self.block.y_m])
        rows, columns = (self.lots[name].to_numpy(int) - 1 for name in ("row", "column"))
        return self.lots.assign(from_x_m=x_m[columns], from_y_m=y_m[rows])


def block_view(tables: Tables, block: Block, design: str, motion: str) -> BlockView:
    names = ("blocks", "block_lots", "block_walls", "block_checks", "block_depths")
    blocks, lots, walls, checks, depths = (tables[name][tables[name]["design"] == design] for name in names)
    checks, depths = (rows[rows["motion"] == motion] for rows in (checks, depths))
    return BlockView(block, next(blocks.itertuples()), lots, walls, checks, depths)

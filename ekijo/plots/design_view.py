"""What is shown of one design under one motion, in a picture or in the report."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ekijo.plots.block_view import BlockView, block_view
from transforms.base.frames import Tables
from transforms.settings.design import Design


@dataclass(frozen=True)
class DesignView:
    summary: Any
    """The row of `designs`."""
    design: Design
    untreated: pd.DataFrame
    """Rows of `site_response`."""
    bearing: pd.DataFrame
    cells: pd.DataFrame
    """Rows of `grid_wall_cells`, for every wall bottom."""
    wall_bottom_m: float | None
    """The chosen one, else the deepest that was tried."""
    is_chosen: bool
    treated: pd.DataFrame
    """Rows of `grid_wall_depths` for that wall."""
    block: BlockView | None
    remedies: pd.DataFrame
    """Rows of `wall_remedies`."""

    @property
    def converged(self) -> bool:
        runs = self.block.checks if self.block else self.cells
        return bool(self.summary.converged and runs["converged"].all())

    @property
    def wall_centres_m(self) -> np.ndarray:
        return np.cumsum([0, *(self.design.grid_wall.widths_m if self.design.grid_wall else ())])

    @property
    def shown_cells(self) -> pd.DataFrame:
        return self.cells[self.cells["wall_bottom_m"] == self.wall_bottom_m]

    @property
    def passes_by_settlement(self) -> bool:
        """Whether the chosen wall leaves some soil to liquefy, which the criterion on Dcy and H1 allows."""
        return self.is_chosen and bool((self.cells.loc[self.cells["chosen"], "criterion"] == "dcy_h1").any())

    @property
    def deepest_m(self) -> float:
        """Down to which there is something to see."""
        judged_m = self.untreated.loc[self.untreated["fl"].notna(), "bottom_m"]
        wanted_m = max(judged_m.max() if len(judged_m) else np.inf, self.wall_bottom_m or 0) + 3
        if self.block:
            depths = self.block.depths
            in_block_m = max(depths.loc[depths["fl"].notna(), "depth_m"].max(), depths["tried_bottom_m"].max())
            return float(min(in_block_m + 2, depths["depth_m"].max() + 0.5))
        return float(min(wanted_m, self.design.layers[-1].bottom_m))


def design_views(tables: Tables) -> Iterator[DesignView]:
    names = ("site_response", "bearing_checks", "grid_wall_cells", "grid_wall_depths")
    for summary in tables["designs"].itertuples():
        untreated, bearing, cells, depths = (
            rows[(rows["design"] == summary.design) & (rows["motion"] == summary.motion)]
            for rows in (tables[name] for name in names)
        )
        chosen = cells.loc[cells["chosen"].fillna(False).astype(bool), "wall_bottom_m"].dropna()
        bottom_m = (chosen if len(chosen) else cells["wall_bottom_m"]).max()
        design = Design.model_validate_json(summary.settings)
        remedies = tables.get("wall_remedies", pd.DataFrame(columns=["design"]))  # an older release has none
        yield DesignView(
            summary,
            design,
            untreated,
            bearing,
            cells,
            None if pd.isna(bottom_m) else float(bottom_m),
            bool(len(chosen)),
            depths[depths["wall_bottom_m"] == bottom_m],
            block_view(tables, design.block, summary.design, summary.motion) if design.block else None,
            remedies[remedies["design"] == summary.design],
        )

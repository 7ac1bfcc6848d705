"""The mesh cells as the page draws them: rectangles on the web map."""

import base64
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pyproj import Geod

from ekijo.report.release import Release
from ekijo.report.shapes import on_web_map
from transforms.geo.mesh_codes import cell_bounds, cell_indices

DEPTHS = 20
UNKNOWN_BYTE = 255


@dataclass(frozen=True)
class MeshGrid:
    cells: pd.DataFrame
    """`mesh_code`, `district`, `column` and `row`. The script knows a cell by its position here."""
    column_edges: list[float]
    """From the west, on the web map."""
    row_edges: list[float]
    """From the south."""
    cell_m: list[float]
    """East and north, at the middle latitude."""


def mesh_grid(release: Release, mesh_m: int) -> MeshGrid:
    cells = release.frame(
        "SELECT DISTINCT ON (mesh_code) mesh_code, district, lon, lat FROM mesh_hazard ORDER BY lat, lon"
    )
    north, east = cell_indices(cells["lon"], cells["lat"], mesh_m)
    box = np.array(cell_bounds(north.min(), east.min(), mesh_m))
    degrees, middle = box[2:] - box[:2], (cells["lat"].min() + cells["lat"].max()) / 2
    distance = Geod(ellps="GRS80").inv
    cell_m = [distance(0, middle, degrees[0], middle)[2], distance(0, middle, 0, middle + degrees[1])[2]]
    cells = cells.assign(column=east - east.min(), row=north - north.min())
    x = on_web_map(box[:2] + np.outer(np.arange(cells["column"].max() + 2), [degrees[0], 0]))[:, 0]
    y = on_web_map(box[:2] + np.outer(np.arange(cells["row"].max() + 2), [0, degrees[1]]))[:, 1]
    return MeshGrid(cells, x.round().tolist(), y.round().tolist(), cell_m)


def by_depth(release: Release, grid: MeshGrid, source: str, *parameters: Any) -> str:
    """A byte for each cell and metre, in base64. `source` selects `mesh_code`, `depth_m` and `byte`."""
    positions = grid.cells[["mesh_code"]].reset_index(names="cell")
    release.connection.register("report_cells", positions)
    try:
        found = release.frame(
            f"""SELECT cell * {DEPTHS} + depth_m::INTEGER - 1 AS place, byte::UTINYINT AS byte
            FROM ({source}) JOIN report_cells USING (mesh_code) WHERE byte IS NOT NULL""",
            *parameters,
        )
    finally:
        release.connection.unregister("report_cells")
    values = np.full(len(positions) * DEPTHS, UNKNOWN_BYTE, np.uint8)
    values[found["place"].to_numpy(int)] = found["byte"]
    return base64.b64encode(values.tobytes()).decode()

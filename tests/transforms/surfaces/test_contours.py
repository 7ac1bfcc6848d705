import numpy as np
import pandas as pd
import shapely
from pytest import approx

from transforms.surfaces.contours import contour_lines


def test_a_cone_gives_one_closed_circle_across_four_tiles():
    east, north = (index.ravel() for index in np.meshgrid(np.arange(-20, 21), np.arange(-20, 21)))
    radius = np.hypot(east, north)
    nodes = {"east_index": east, "north_index": north, "lon": 139 + east / 1000, "lat": 35 + north / 1000}
    grid = pd.DataFrame(nodes | {"scenario": "s", "pl": np.where(radius < 15, radius, np.nan)})
    lines = contour_lines(grid, "pl", [10.5, 18])
    assert lines[["scenario", "level"]].values.tolist() == [["s", 10.5]]
    assert lines["geometry"][0].is_closed
    assert np.hypot(*(shapely.get_coordinates(lines["geometry"][0]) - (139, 35)).T) == approx(0.0105, rel=2e-3)
    assert contour_lines(grid.head(0), "pl").empty

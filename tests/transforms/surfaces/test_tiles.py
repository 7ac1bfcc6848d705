"""Tiles change no result, and a new boring changes only the tiles around it."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.surfaces import dealt_to
from tests.transforms.surfaces.test_own_shaking import by_mesh, random_logs, study
from tests.transforms.surfaces.test_surfaces_stage import run
from transforms.surfaces.spline import patches
from transforms.surfaces.tiles import layout
from warehouse.tables.surfaces import TABLES

pytestmark = pytest.mark.filterwarnings("error")

DEALT = ("tiles", "tile_sites", "tile_patches", "tile_choices", "tile_segments", "surface_layers")


@pytest.fixture(autouse=True)
def small_patches(monkeypatch):
    monkeypatch.setattr(patches, "PATCH_SPOTS", 20)


def use_small_tiles(monkeypatch, borings):
    monkeypatch.setattr(layout, "MOST_IN_A_STRIP", 3 * borings)
    monkeypatch.setattr(layout, "MOST_IN_A_TILE", borings)


def assert_alike(one, other):
    assert len(one["tiles"]) == 1 and len(other["tiles"]) > 4
    for table in TABLES:
        pd.testing.assert_frame_equal(one[table.name], other[table.name], rtol=1e-9, atol=1e-9)


def country():
    """A town with twins and short logs, a village across an edge, and far off a site with no PL."""
    rng = np.random.default_rng(3)
    town = rng.uniform(-4000, 4000, (300, 2))
    points = np.vstack([town, town[:40] + 0.4, rng.normal([0, 9000], 300, (15, 2)), rng.uniform(-3e4, 3e4, (20, 2))])
    logs = [(*point, {"pl": 15 + point[0] / 3000 + rng.normal(), "h1_m": rng.uniform(1, 8)}) for point in points]
    for _, _, differs in logs[::5]:
        differs["judged_depth_m"] = 5
    return [*logs, (60_000, 0, {"pl": None})]


def test_tiles_change_no_result(monkeypatch):
    segments = [*np.random.default_rng(0).normal(0, 6000, (200, 2)), (60_100, 0), (0, 0), (1500, -1500), (9e4, 9e4)]
    whole = run(country(), segments, cell_m=250, reach_m=500)
    use_small_tiles(monkeypatch, 40)
    assert_alike(whole, run(country(), segments, cell_m=250, reach_m=500))


def test_tiles_change_no_result_under_a_shaking_that_varies(monkeypatch):
    cells = [(3 * east, 3 * north) for east, north in np.ndindex(7, 7)]
    files = by_mesh({cell: 100 + 10 * sum(cell) for cell in np.ndindex(20, 20)})
    given = list(random_logs(len(cells))), cells, [(1, 1), (10, 14), (20, 20), (60, 0)], files
    whole = study(*given, pga_mesh="a.csv")
    use_small_tiles(monkeypatch, 10)
    assert_alike(whole, study(*given, pga_mesh="a.csv"))


@pytest.mark.parametrize("place", [(-4300, -4100), (-90_000, 0)], ids=["widens its area", "renumbers the areas"])
def test_a_new_boring_changes_what_few_tiles_are_dealt(monkeypatch, place):
    use_small_tiles(monkeypatch, 40)
    before, after = (run(logs, cell_m=2000, reach_m=500) for logs in (country(), [*country(), (*place, {"pl": 14})]))
    changed = [
        tile
        for tile in after["tiles"]["tile"]
        if not all(dealt_to(tile, before)[name].equals(dealt_to(tile, after)[name]) for name in DEALT)
    ]
    assert 0 < len(changed) < len(after["tiles"]) / 2

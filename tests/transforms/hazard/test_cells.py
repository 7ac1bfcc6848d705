import jismesh.utils as jismesh
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

from tests.reading import codes, read
from tests.records import records
from transforms.base.errors import UsageError
from transforms.geo.coordinates import to_metres
from transforms.geo.mesh_codes import cell_bounds, cell_indices, mesh_codes
from transforms.hazard.cells import lay_out_mesh
from transforms.settings.hazard import HazardSettings
from transforms.settings.scenario import Scenario

TOWER = (139.745433, 35.658581)  # in 5339359921
J_SHIS = """#
# VER. = 4.0
# DATE = 2020-04-01
#
# CODE, JCODE, AVS, ARV
5339359921, 9, 300.1, 1.2
5339359922, 13, 180.0, 1.9
5339359923, 9, 300.1, 1.2
533935992, 1, 600.0, 0.8
5339359911, 0, 0, 0
533935991, 丘陵, 0, 0
5339359925, 13, 180.0, 1.9
"""


@pytest.mark.parametrize(("mesh_m", "level"), [(250, 5), (500, 4)])
def test_codes_and_corners_agree_with_jismesh(mesh_m, level):
    lon, lat = np.random.default_rng(0).uniform((123, 24), (146, 46), (500, 2)).T
    indices = cell_indices(lon, lat, mesh_m)
    expected = [jismesh.to_meshcode(float(y), float(x), level) for x, y in zip(lon, lat, strict=True)]
    assert mesh_codes(*indices, mesh_m).tolist() == expected
    corners = [(*jismesh.to_meshpoint(code, 0, 0)[::-1], *jismesh.to_meshpoint(code, 1, 1)[::-1]) for code in expected]
    assert np.column_stack(cell_bounds(*indices, mesh_m)) == approx(np.array(corners), abs=1e-9)


def mesh(points=(TOWER,), landforms=None, shaking=None, **settings):
    borings = pd.DataFrame(points, columns=["lon", "lat"]).assign(district="D").astype({"district": "str"})
    motions = read("motions", shaking or {})
    scenario = Scenario(method="jra2012", **({"pga_mesh": "a.csv"} if shaking else {"pga_gal": 200}))
    landforms = read("landforms", landforms or {})["landform_records"]
    inputs = (records("district_polygons"), landforms, motions["motion_records"], motions["mesh_pga_records"])
    return lay_out_mesh(borings, *inputs, (scenario,), HazardSettings(**settings), "EPSG:6677")


@pytest.mark.parametrize("mesh_m", [250, 500])
def test_the_map_has_every_cell_within_reach_and_no_blank(mesh_m):
    tables = mesh(mesh_m=mesh_m)
    cells = tables["mesh_cells"]
    north, east = (
        index + steps.ravel()
        for index, steps in zip(cell_indices(*TOWER, mesh_m), np.mgrid[-20:21, -20:21], strict=True)
    )
    centres = shapely.get_coordinates(shapely.centroid(shapely.box(*cell_bounds(north, east, mesh_m))))
    near = np.hypot(*(to_metres(*centres.T, "EPSG:6677") - to_metres(*TOWER, "EPSG:6677")).T) <= 3000
    assert cells["mesh_code"].astype(int).tolist() == sorted(mesh_codes(north, east, mesh_m)[near])
    assert cells.loc[cells["borings"] == 1, "mesh_code"].tolist() == ["5339359921"[: 10 if mesh_m == 250 else 9]]
    assert cells["assessed"].all()
    assert set(tables["mesh_shaking"]["pga_gal"]) == {200}
    assert codes(tables) == ["landform_unknown"]


def test_j_shis_is_read_as_it_comes_and_screens_cells():
    assert codes(read("landforms", {"a.csv": J_SHIS})) == ["malformed_code"]
    cells = mesh(landforms={"a.csv": J_SHIS})["mesh_cells"].set_index("mesh_code")[["landform", "assessed"]]
    assert cells.loc[["5339359921", "5339359922", "5339359924", "5339359911"]].values.tolist() == [
        ["volcanic_ash_terrace", False],
        ["back_marsh", True],
        ["mountain", False],
        ["sea", False],
    ]
    own = mesh(landforms={"a.csv": J_SHIS}, target_landforms=[9])["mesh_cells"].set_index("mesh_code")
    assert own.loc[["5339359921", "5339359922"], "assessed"].tolist() == [True, False]


def test_a_500_m_cell_takes_the_worst_of_its_quarters():
    shaking = {"a.csv": "mesh_code,pga_gal\n5339359921,150\n5339359924,310\n"}
    tables = mesh(landforms={"a.csv": J_SHIS}, shaking=shaking, mesh_m=500)
    cells = tables["mesh_cells"].set_index("mesh_code")[["landform", "assessed"]]
    assert cells.loc[["533935992", "533935991"]].values.tolist() == [["back_marsh", True], ["hill", False]]
    assert tables["mesh_shaking"].dropna()[["mesh_code", "pga_gal"]].values.tolist() == [["533935992", 310]]


def test_too_large_an_area_is_refused_with_its_count(monkeypatch):
    count = len(mesh()["mesh_cells"])
    monkeypatch.setattr("transforms.hazard.cells.MOST_CELLS", 100)
    with pytest.raises(UsageError, match=f"{count} cells of 250 m.*mesh_m = 500"):
        mesh()

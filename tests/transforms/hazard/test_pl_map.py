import numpy as np
import pandas as pd
import pytest
import shapely

from transforms.base.frames import empty_frame
from transforms.geo.coordinates import to_degrees
from transforms.hazard.pl_map import map_hazard
from transforms.surfaces.pga_curves import CURVE_COLUMNS

CRS = "EPSG:6677"
LATTICE_M = np.indices((12, 12)).reshape(2, -1).T * 400.0


def mapped(points_m, pl, cells_m, *, untested_m=0.0, assessed=True, boring_gal=300.0, cell_gal=300.0):
    lon, lat = to_degrees(np.array(points_m, float), CRS).T
    borings = pd.DataFrame({"boring_id": [f"b{number}" for number in range(len(lon))], "lon": lon, "lat": lat})
    judged = borings[["boring_id"]].assign(scenario="quake", pl=pl, pga_gal=boring_gal, untested_m=untested_m)
    judged = judged.assign(h1_m=1.0, h2_m=1.0, judged_depth_m=20.0, ends_in_firm_ground=False)
    judged = judged.assign(water_table_m=1.0, water_table_source="measured")
    cells = pd.DataFrame(cells_m, columns=["east_m", "north_m"], dtype=float)
    cells = cells.assign(mesh_code=cells.index.astype("str"), lon=139.8, lat=36.0, landform=None, district=None)
    cells = cells.assign(assessed=assessed, borings=0, geometry=shapely.box(0, 0, 1, 1))
    shaking = cells[["mesh_code"]].assign(scenario="quake", pga_gal=cell_gal)
    tables = map_hazard(borings, judged, empty_frame(CURVE_COLUMNS), cells, shaking, CRS)
    return tables["mesh_hazard"], tables["mesh_variograms"], list(tables["findings"]["code"])


def test_a_slope_is_mapped_and_classed():
    pl = np.maximum(LATTICE_M[:, 0] - 1200, 0) / 100
    cells, fits, codes = mapped(LATTICE_M, pl, [(200, 2200), (1500, 2200), (2200, 2200), (3800, 2200)])
    assert cells["pl"].tolist() == pytest.approx([0, 3, 10, 26], abs=0.3)
    assert cells["pl_class"].tolist() == ["very_low", "low", "high", "very_high"]
    assert cells["nearest_boring_m"].tolist() == [282.8, 223.6, 282.8, 282.8]
    assert (fits["borings"].item(), fits["fallback"].isna().item(), codes) == (144, True, [])


def test_a_trace_of_pl_is_very_low():
    cells, _, _ = mapped([(0, 0), (1000, 0)], [0, 0.002], [(500, 0)])
    assert (cells["pl"].item(), cells["pl_class"].item()) == (0, "very_low")


def test_a_cell_near_only_an_unfit_boring_takes_farther_ones():
    cells, _, _ = mapped([(0, 0), (9000, 0)], [20.0, 1.0], [(0, 0), (9000, 0)], untested_m=[0, 5])
    assert cells["pl"].tolist() == [20, 20]
    assert cells["nearest_boring_m"].tolist() == [0, 9000]
    assert cells["pl_sd"].tolist() == pytest.approx([15, 15 * 2**0.5], abs=0.01)


@pytest.mark.parametrize(("count", "reason"), [(3, "too_few_sites"), (144, "no_spread")])
def test_equal_pl_everywhere_is_no_confident_map(count, reason):
    cells, fits, codes = mapped(LATTICE_M[:count], 0.0, [(0, 0), (200, 200)])
    assert (cells["pl"] == 0).all()
    assert (cells["pl_sd"] > 10).all()
    assert (fits["fallback"].item(), codes) == (reason, ["mesh_variogram_assumed"])


def test_a_cell_without_pl_says_why():
    cells, _, _ = mapped([(0, 0)], 9.0, [(0, 0), (250, 0)], assessed=[False, True])
    assert cells["skip_reason"].fillna("").tolist() == ["landform_not_assessed", ""]
    assert cells[["pl", "pl_sd", "pl_class"]].isna().to_numpy().tolist() == [[True] * 3, [False] * 3]

    cells, fits, codes = mapped([(0, 0)], np.nan, [(0, 0), (250, 0)], assessed=[False, True])
    assert cells["skip_reason"].tolist() == ["landform_not_assessed", "no_usable_boring"]
    assert cells[["pl", "pl_sd", "pl_class", "nearest_boring_m"]].isna().all(axis=None)
    assert (len(fits), codes) == (0, ["mesh_no_usable_boring"])


def test_no_cell_is_assessed():
    cells, _, _ = mapped([(0, 0)], 9.0, [(0, 0)], assessed=False)
    assert cells["skip_reason"].tolist() == ["landform_not_assessed"]


def test_under_a_bedrock_record_a_cell_takes_its_borings_as_judged():
    cells, _, codes = mapped([(0, 0), (1000, 0)], [4.0, 16], [(500, 0)], boring_gal=[200.0, 400], cell_gal=np.nan)
    assert (cells["pl"].item(), cells["borings_pga_gal"].item()) == (10, 300)
    assert "mesh_shaking_differs" in codes

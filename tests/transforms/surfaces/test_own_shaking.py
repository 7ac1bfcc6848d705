"""Segments, grid nodes and mesh cells take the values that their borings have under the place's own PGA."""

import inspect

import numpy as np
import pandas as pd
import pytest

from benchmarks.surfaces import fit_surfaces
from tests.judged_logs import described, log
from tests.motions import knet
from tests.reading import read
from tests.records import records
from tests.transforms.shaking.shaken import shakemap
from transforms.geo.mesh_codes import cell_indices, mesh_codes
from transforms.hazard.cells import lay_out_mesh
from transforms.hazard.pl_map import map_hazard
from transforms.liquefaction.stage import judge_borings
from transforms.settings.ground import GroundSettings
from transforms.settings.hazard import HazardSettings
from transforms.settings.scenario import Scenario
from transforms.settings.study import SurfaceSettings
from transforms.shaking.stage import assign_shaking
from transforms.surfaces.pga_curves import AS_JUDGED, curves_of, trace_curves
from transforms.surfaces.scales import LINEAR_H1
from transforms.surfaces.spline import patches, weights

pytestmark = pytest.mark.filterwarnings("error")

JUDGING = (assign_shaking, judge_borings, trace_curves)
MAPPING = (lay_out_mesh, map_hazard, fit_surfaces)
GROUND = ["pl", "h1_m", "h2_m"]
# By hand, FL is 0.3921 at 300 gal, so the sand from 1 to 6 m liquefies from 117.6 gal on, with a weight of 8 × 5 = 40.
SAND = ([(6, "中砂"), (20, "粘土")], [(4, 5)])
BY_HAND = {0: [0, 20, 0], 10: [0, 20, 0], 117: [0, 20, 0], 118: [0.125, 1, 5], 200: [16.47, 1, 5], 600: [32.16, 1, 5]}


def centre(east, north=0):
    """Of the 250 m cell so many cells from a corner."""
    return 139.9 + (east + 0.5) / 320, 35.6 + (north + 0.5) / 480


def code(east, north=0):
    return str(mesh_codes(*cell_indices(*centre(east, north), 250), 250))


def by_mesh(pga_by_cell):
    rows = "".join(f"{code(*cell)},{pga_gal}\n" for cell, pga_gal in pga_by_cell.items())
    return {"motions/a.csv": "mesh_code,pga_gal\n" + rows}


def study(logs, cells, segments=(), files=None, stages=JUDGING + MAPPING, ground=None, districts=None, **scenario):
    """Every table. A boring and a segment stand at the centre of their cell."""
    known = described(*logs, **ground or {})
    place = {each["sites"][0]["boring_id"]: centre(*cell) for each, cell in zip(logs, cells, strict=True)}
    known["borings"][["lon", "lat"]] = [place[name] for name in known["borings"]["boring_id"]]
    roads = pd.DataFrame([centre(*cell) for cell in segments], columns=["lon", "lat"], dtype=float)
    known |= read("motions", files or {}) | {
        "road_segments": roads.assign(segment_id=roads.index.astype("str"), district=None),
        **{name: records(name) for name in ("district_polygons", "landform_records")},
        "ground_settings": GroundSettings(**ground or {}),
        "scenario_settings": (Scenario(name="s", method="jra2012", districts=districts or {}, **scenario),),
        "hazard_settings": HazardSettings(reach_m=1000),
        "surfaces_settings": SurfaceSettings(cell_m=500),
        "crs": "EPSG:6677",
    }
    codes = set()
    for stage in stages:
        tables = stage(**{name: known[name] for name in inspect.signature(stage).parameters if name in known})
        codes |= set(tables["findings"]["code"]) if "findings" in tables else set()
        known |= tables
    return known | {"codes": codes}


def random_logs(count, seed=0):
    """Sand among clay and soft fill; some logs stop short, and some of those in firm ground."""
    rng = np.random.default_rng(seed)
    for number in range(count):
        length = int(rng.choice([12, 20]))
        bottoms = [*np.sort(rng.choice(np.arange(2, length), 4, replace=False)).tolist(), length]
        soils = [rng.choice(["盛土(粘土)", "細砂"]), *rng.choice(["細砂", "中砂", "粘土"], 4)]
        n_values = np.append(rng.integers(1, 25, length - 5), rng.integers(rng.choice([1, 30]), 45, 5))
        layers = [
            (bottom, str(soil), {"stratum": "As" if "砂" in soil else "Ac"})
            for bottom, soil in zip(bottoms, soils, strict=True)
        ]
        yield log(layers, zip(np.arange(length) + 0.3, n_values, strict=True), name=f"B{number:03}")


@pytest.mark.parametrize("boring_gal", [0, 50, 900])
@pytest.mark.parametrize("borings", [1, 2])
def test_each_place_has_the_values_worked_by_hand_for_its_own_pga(boring_gal, borings):
    cells = [(east, north) for east in (-1, 0, 1) for north in (-1, 1)]
    own = [(0, 0), (1, 0)][:borings]
    files = by_mesh(dict(zip(cells, BY_HAND, strict=True)) | dict.fromkeys(own, boring_gal))
    logs = [log(*SAND, name=str(cell)) for cell in own]
    tables = study(logs, own, [*cells, (2, 0), (9, 0)], files, pga_mesh="a.csv")

    segments = tables["segment_ground"]
    assert segments[GROUND][:6].to_numpy() == pytest.approx(np.array([*BY_HAND.values()]), abs=0.01)
    assert segments["pga_gal"][:6].tolist() == list(BY_HAND)
    assert segments["skip_reason"].fillna("").tolist() == [""] * 6 + ["no_shaking", "no_boring_in_reach"]
    assert segments.loc[6, GROUND].isna().all() and segments.loc[6, "water_table_m"] == 1
    grid = tables["ground_grid"]
    assert grid["pl"].isna().equals(grid["pga_gal"].isna()) and 0 < grid["pl"].count() < len(grid)

    mesh = tables["mesh_hazard"].set_index("mesh_code")
    assert mesh.loc[[code(*cell) for cell in cells], "pl"].tolist() == [0, 0, 0, 0.1, 16.5, 32.2]
    assert mesh.loc[code(2), "skip_reason"] == "no_shaking"
    assert mesh.loc[code(2), ["pl", "pl_sd", "pl_class"]].isna().all()
    assert {"mesh_no_shaking", "surface_no_shaking"} <= tables["codes"]


def test_a_place_nearer_to_another_station_takes_its_pga():
    stations = {"WEST01": (100, -1), "EAST01": (600, 3)}
    files = {
        f"motions/{name}.EW": knet(peak, "E-W", name, lon=centre(east)[0]) for name, (peak, east) in stations.items()
    }
    tables = study([log(*SAND)], [(0, 0)], [(-2, 0), (2, 0)], files, pga_record="nearest")
    assert tables["liquefaction_borings"]["pl"].item() == 0
    assert tables["segment_ground"][GROUND].to_numpy() == pytest.approx(np.array([[0, 20, 0], BY_HAND[600]]), abs=0.01)
    assert tables["mesh_hazard"].set_index("mesh_code").loc[[code(-2), code(2)], "pl"].tolist() == [0, 32.2]


def test_a_district_s_own_pga_stops_at_its_border():
    logs = [log(*SAND, name="west"), log(*SAND, name="east", district="E")]
    tables = study(logs, [(0, 0), (3, 0)], [(1, 0), (2, 0)], pga_gal=100, districts={"E": {"pga_gal": 200}})
    assert tables["segment_ground"]["pl"].tolist() == pytest.approx([0, 16.47], abs=0.01)
    assert tables["mesh_hazard"].set_index("mesh_code").loc[[code(1), code(2)], "pl"].tolist() == [0, 16.5]


def test_uniform_shaking_needs_no_curves():
    assert study([log(*SAND)], [(0, 0)], stages=JUDGING, pga_gal=200)["boring_curves"].empty


@pytest.mark.parametrize("ground", [{}, {"h2_gap_m": 0.5}, {"h2_stratum": "As"}])
def test_the_curves_agree_with_judging_again(ground):
    logs, cells = list(random_logs(40)), [(0, 0)] * 40
    traced = study(logs, cells, files=by_mesh({(0, 0): 77}), stages=JUDGING, ground=ground, pga_mesh="a.csv")
    ids = traced["liquefaction_borings"]["boring_id"]
    curves = curves_of(traced["boring_curves"], "s", ids, ["pl", LINEAR_H1, "h2_m"])
    for pga_gal in (AS_JUDGED, 120, 250, 2000):
        again = traced if pga_gal == AS_JUDGED else study(logs, cells, stages=JUDGING, ground=ground, pga_gal=pga_gal)
        found = curves.under(np.arange(40), np.full(40, pga_gal)).T
        assert found == pytest.approx(again["liquefaction_borings"][GROUND].to_numpy(), abs=1e-9)


def test_the_edge_of_a_shakemap_is_the_edge_of_what_is_known():
    """It gives 196 gal from the cell -1 to the cell 1, so PL is 40 × (1 - 117.6 / 196) = 16."""
    (west, south), (east, north) = centre(-1.5, -2), centre(1.5, 2)
    files = {"motions/grid.xml": shakemap([(20, 20), (20, 20)], (west, east), (north, south))}
    own = [(0, 0), (3, 0)]
    tables = study([log(*SAND, name=str(cell)) for cell in own], own, [(1, 0), (2, 0)], files, pga_grid="grid.xml")
    mesh = tables["mesh_hazard"].set_index("mesh_code").loc[[code(1), code(2)]]
    for rows in (tables["liquefaction_borings"].sort_values("boring"), tables["segment_ground"], mesh):
        assert rows["pl"].tolist() == pytest.approx([16, np.nan], abs=0.02, nan_ok=True)
        assert rows["skip_reason"].fillna("").tolist() == ["", "no_shaking"]


def test_a_segment_among_unshaken_borings_lacks_shaking_and_not_borings():
    own = [(0, 0), (20, 0)]
    logs = [log(*SAND, name=str(cell)) for cell in own]
    tables = study(logs, own, [(21, 0), (22, 0), (40, 0)], by_mesh({(0, 0): 200, (22, 0): 200}), pga_mesh="a.csv")
    assert tables["segment_ground"]["skip_reason"].tolist() == ["no_shaking", *["no_boring_in_reach"] * 2]


def test_under_a_fault_a_segment_has_its_own_pga_and_not_its_borings():
    """Above the hypocentre it is 484.6 gal, so PL is 40 × (1 - 117.6 / 484.6) = 30.29."""
    lon, lat = centre(4)
    fault = {"lon": lon, "lat": lat, "depth_km": 10, "kind": "crustal"}
    tables = study([log(*SAND)], [(1, 0)], [(4, 0)], fault=fault, magnitude=7)
    for rows in (tables["segment_ground"], tables["mesh_hazard"].query(f"mesh_code == '{code(4)}'")):
        assert rows[["pga_gal", "pl"]].values.tolist() == [[484.6, pytest.approx(30.29, abs=0.02)]]
    assert tables["liquefaction_borings"]["pga_gal"].item() < 484.6


def test_places_shaken_alike_get_the_map_of_a_study_under_that_pga(monkeypatch):
    """The borings are shaken at random and the places at 300 gal. There are twins, patches, and fixed weights."""
    monkeypatch.setattr(patches, "PATCH_SPOTS", 30)
    monkeypatch.setattr(weights, "FEWEST_SPOTS_TO_CHOOSE", 1000)
    own = [(2 * east, 2 * north) for east, north in np.ndindex(7, 7)] + [(4, 4), (4, 4), (6, 2)]
    places = [(east + 1, north + 1) for east, north in own[:40]]
    pga = dict(zip(own, np.random.default_rng(0).uniform(0, 300, len(own)), strict=True))
    files = by_mesh(pga | dict.fromkeys(places, 300) | {(1, 0): 150, (0, 1): 5})
    logs = list(random_logs(len(own)))
    varying, uniform = study(logs, own, places, files, pga_mesh="a.csv"), study(logs, own, places, pga_gal=300)

    assert uniform["segment_ground"]["pl"].std() > 1
    assert varying["segment_ground"][GROUND].to_numpy() == pytest.approx(uniform["segment_ground"][GROUND].to_numpy())
    found, expected = (tables["mesh_hazard"].set_index("mesh_code")[["pl", "pl_sd"]] for tables in (varying, uniform))
    codes = [code(*cell) for cell in places]
    pd.testing.assert_frame_equal(found.loc[codes], expected.loc[codes])
    assert found.loc[code(0, 1), "pl_sd"] == 0 < found.loc[code(1, 0), "pl_sd"] < expected.loc[code(1, 0), "pl_sd"]


def test_cross_validation_does_not_blame_the_ground_for_the_shaking():
    own = list(np.ndindex(4, 3))
    files = by_mesh({cell: 50 * (1 + number) for number, cell in enumerate(own)})
    tables = study([log(*SAND, name=str(cell)) for cell in own], own, files=files, pga_mesh="a.csv")
    assert tables["liquefaction_borings"]["pl"].std() > 10
    assert tables["surface_fits"][["cv_rmse", "idw_cv_rmse"]].to_numpy() == pytest.approx(0, abs=1e-6)


def test_a_district_under_a_bedrock_record_takes_its_borings_as_judged():
    logs = [log(*SAND, name="west"), log(*SAND, name="east", district="E")]
    known = study(logs, [(0, 0), (3, 0)], [(1, 0), (2, 0)], pga_gal=200, districts={"E": {"pga_gal": 600}})
    # The east boring's 600 gal now stand for its site response.
    scenario = Scenario(name="s", method="jra2012", pga_gal=200, districts={"E": {"bedrock_record": "a.EW"}})
    known["scenario_settings"] = (scenario,)
    for stage in MAPPING:
        known |= stage(**{name: known[name] for name in inspect.signature(stage).parameters if name in known})
    cells = known["mesh_hazard"].set_index("mesh_code")["pl"]
    for west, east in (known["segment_ground"]["pl"], cells[[code(1), code(2)]]):
        assert west == pytest.approx(16.47, abs=0.05) and (16.47 + 32.16) / 2 < east < 32.16

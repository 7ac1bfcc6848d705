import numpy as np
import pandas as pd
import pytest

from benchmarks.surfaces import fit_surfaces
from transforms.base.frames import empty_frame
from transforms.geo import lattice
from transforms.geo.coordinates import to_degrees, to_metres
from transforms.settings.scenario import Scenario
from transforms.settings.study import SurfaceSettings
from transforms.sources.records import RECORD_TABLES
from transforms.surfaces.pga_curves import CURVE_COLUMNS
from warehouse.tables.surfaces import TABLES

pytestmark = pytest.mark.filterwarnings("error")

CRS = "EPSG:6677"
UNIFORM = (
    empty_frame(CURVE_COLUMNS),
    *(empty_frame(RECORD_TABLES[name]) for name in ("district_polygons", "motion_records", "mesh_pga_records")),
)
SOUND = {
    "pga_gal": 200.0,
    "pl": 10.0,
    "h1_m": 3.0,
    "h2_m": 5.0,
    "untested_m": 0.0,
    "judged_depth_m": 20.0,
    "ends_in_firm_ground": False,
    "water_table_m": 2.0,
    "water_table_source": "measured",
    "district": None,
}


def placed(points):
    lon, lat = to_degrees(np.array(points, float).reshape(-1, 2), CRS).T
    return pd.DataFrame({"lon": lon, "lat": lat})


def run(logs, segments=(), scenarios=None, **settings):
    """`logs` are (east, north, what differs from a sound boring); `scenarios` maps a name to its factor on PL."""
    scenarios = scenarios or {"a": 1}
    ids = pd.Series([f"B{number:04}" for number in range(len(logs))], dtype="str")
    rows = pd.DataFrame([SOUND | log[2] for log in logs], columns=list(SOUND)).assign(boring_id=ids)
    rows = rows.astype({"pl": float, "district": "str", "ends_in_firm_ground": "boolean"})
    borings = placed([log[:2] for log in logs]).assign(
        boring_id=ids, district=rows["district"], source_file="borings/a.csv", source_place=ids
    )
    judged = pd.concat([rows.assign(scenario=name, pl=rows["pl"] * factor) for name, factor in scenarios.items()])
    roads = placed(segments).assign(segment_id=[f"S{number}" for number in range(len(segments))], district="other")
    named = tuple(Scenario(name=name, method="jra2012", pga_gal=200) for name in scenarios)
    tables = fit_surfaces(
        borings, judged.reset_index(drop=True), roads, *UNIFORM, named, SurfaceSettings(**settings), CRS
    )
    for table in TABLES:
        frame = tables[table.name]
        assert list(frame) == [column.name for column in table.columns]
        assert not frame.duplicated(list(table.key)).any()
        assert not frame[[column.name for column in table.columns if not column.nullable]].isna().any(axis=None)
    return tables


def scattered(count, seed=0):
    rng = np.random.default_rng(seed)
    return [(*rng.uniform(0, 3000, 2), {"pl": rng.uniform(0, 30)}) for _ in range(count)]


def test_without_borings_every_segment_has_an_empty_row():
    tables = run([], [(0, 0), (100, 0)], {"a": 1, "b": 1})
    ground = tables["segment_ground"]
    assert ground[["scenario", "segment_id"]].to_numpy().tolist() == [
        ["a", "S0"],
        ["a", "S1"],
        ["b", "S0"],
        ["b", "S1"],
    ]
    assert ground.iloc[:, 2:7].isna().all(axis=None) and set(ground["skip_reason"]) == {"no_boring_in_reach"}
    assert tables["ground_grid"].empty and tables["surface_fits"].empty and run([])["segment_ground"].empty


def test_one_boring_holds_as_far_as_its_reach_whatever_the_district():
    tables = run([(0, 0, {"district": "own"})], [(0, 249), (251, 0)], reach_m=250)
    near, far = tables["segment_ground"].iloc[:, 2:7].to_numpy()
    assert near == pytest.approx([10, 2, 3, 5, 249])
    assert far == pytest.approx([np.nan] * 4 + [251], nan_ok=True)
    grid = tables["ground_grid"]
    assert len(grid) == 21  # five by five, less the corners
    assert to_metres(grid["lon"], grid["lat"], CRS) == pytest.approx(
        100 * grid[["east_index", "north_index"]].to_numpy(float), abs=1e-3
    )
    assert tables["surface_fits"]["cv_rmse"].isna().all()
    assert set(tables["surface_fits"]["district"]) == {"own"}


def test_two_borings_meet_halfway_and_each_mispredicts_the_other():
    tables = run([(0, 0, {"pl": 0}), (800, 0, {"pl": 20})], [(0, 0), (400, 0), (800, 0)])
    west, middle, east = tables["segment_ground"]["pl"]
    assert west < 2 and middle == pytest.approx(10) and east > 18
    fit = tables["surface_fits"].set_index("quantity").loc["pl"]
    assert [fit["borings"], fit["cv_rmse"], fit["idw_cv_rmse"]] == pytest.approx([2, 20, 20])


@pytest.mark.parametrize("apart_m", [0, 1e-7, 0.5])
def test_an_exact_surface_passes_through_the_mean_of_twins(apart_m):
    logs = [(0, 0, {"pl": 4}), (apart_m, 0, {"pl": 8}), (300, 0, {"pl": 20})]
    assert list(run(logs, [(0, 0), (300, 0)], exact=True)["segment_ground"]["pl"]) == pytest.approx([6, 20], abs=0.01)


@pytest.mark.parametrize("exact", [False, True])
def test_borings_in_a_line_follow_their_trend_and_constants_stay_constant(exact):
    logs = [(50 * step, 0, {"pl": step / 10}) for step in range(300)]
    tables = run(logs, [(5025, 0), (10_025, 0)], exact=exact)
    assert list(tables["segment_ground"]["pl"]) == pytest.approx([10.05, 20.05], abs=0.02)
    assert set(tables["ground_grid"]["h1_m"]) == {3.0}


def test_an_exact_surface_is_held_to_the_range_of_the_data():
    grid = run([(0, 0, {"pl": 0}), (3, 0, {"pl": 30}), (500, 500, {"pl": 10})], exact=True, cell_m=20)["ground_grid"]
    assert (grid["pl"].min(), grid["pl"].max()) == (0, 30)


def test_distant_groups_are_separate_areas_with_no_grid_between():
    tables = run([(50_000, 0, {"pl": 30}), (0, 0, {"pl": 1}), (1999, 0, {"pl": 1})])
    grid = tables["ground_grid"]
    assert grid.groupby("area")["pl"].agg(set).to_dict() == {1: {1}, 2: {30}}
    assert grid["nearest_boring_m"].max() <= 1000


@pytest.mark.parametrize(
    ("differs", "code"),
    [
        ({"untested_m": 4.4 - 2.4}, None),
        ({"untested_m": 2.01}, "surface_untested_soil"),
        ({"judged_depth_m": 10}, None),
        ({"judged_depth_m": 9.9}, "surface_short_log"),
        ({"judged_depth_m": 9.9, "ends_in_firm_ground": True}, None),
        ({"pl": None, "ends_in_firm_ground": None}, "surface_not_judged"),
    ],
)
def test_a_doubtful_boring_is_left_out_and_reported_once(differs, code):
    tables = run([(0, 0, {}), (1500, 0, differs)], [(1500, 0)], {"a": 1, "b": 2})
    segment = tables["segment_ground"].iloc[0]
    assert segment["water_table_m"] == 2
    assert list(segment[["pl", "h1_m", "h2_m"]].isna()) == [bool(code)] * 3
    assert segment["nearest_boring_m"] == pytest.approx(1500 if code else 0)
    findings = tables["findings"]
    assert findings[["code", "value"]].to_numpy().tolist() == ([[code, "B0001"]] if code else [])
    assert findings["message"].str.endswith("Scenarios: a, b.").all()


def test_default_water_is_used_only_in_an_area_with_no_measured_level():
    default = {"water_table_m": 1.0, "water_table_source": "default"}
    tables = run([(0, 0, {}), (200, 0, default), (9000, 0, default), (9100, 0, default)], [(200, 0), (9000, 0)])
    assert list(tables["segment_ground"]["water_table_m"]) == [2, 1]
    water_fits = tables["surface_fits"].query("quantity == 'water_table_m'")
    assert list(water_fits["uses_default_water"]) == [False, True]
    assert water_fits["cv_rmse"].isna().all()
    assert tables["findings"][["code", "value"]].to_numpy().tolist() == [["surface_default_water", "B0001"]]


def test_a_scenario_is_the_same_to_the_last_digit_beside_another():
    alone, both = run(scattered(200)), run(scattered(200), scenarios={"a": 1, "b": 0.5})
    for table in TABLES:
        pd.testing.assert_frame_equal(alone[table.name], both[table.name].query("scenario == 'a'"), check_exact=True)


def test_values_on_roads_do_not_depend_on_the_grid():
    fine, coarse = (run(scattered(200), [(123, 456), (-700, 900)], cell_m=cell_m) for cell_m in (100, 10_000))
    pd.testing.assert_frame_equal(fine["segment_ground"], coarse["segment_ground"], rtol=1e-9)


def test_a_grid_too_large_for_memory_is_coarsened_with_a_warning(monkeypatch):
    monkeypatch.setattr(lattice, "MOST_NODES_TRIED", 1000)
    tables = run([(0, 0, {})], cell_m=25)
    assert tables["findings"][["code", "value"]].to_numpy().tolist() == [["surface_grid_coarsened", "100"]]
    assert tables["ground_grid"]["east_index"].max() == 10


def test_a_point_that_the_crs_cannot_place_costs_only_itself():
    places = pd.DataFrame({"lon": [139.9, 50.0], "lat": [35.6, 0.0]})
    borings = places.assign(boring_id=["near", "stray"], district="d", source_file="borings/a.csv")
    judged = borings[["boring_id"]].assign(scenario="a", **SOUND)
    scenario = Scenario(name="a", method="jra2012", pga_gal=200)
    tables = fit_surfaces(
        borings,
        judged,
        places.assign(segment_id=["1", "2"], district=None),
        *UNIFORM,
        (scenario,),
        SurfaceSettings(),
        CRS,
    )
    found = tables["segment_ground"][["pl", "nearest_boring_m"]].to_numpy().ravel()
    assert found == pytest.approx([10, 0, np.nan, np.nan], nan_ok=True)
    assert tables["findings"][["code", "value"]].to_numpy().tolist() == [["surface_outside_crs", "stray"]]


def test_a_boring_where_nothing_liquefies_does_not_thicken_its_neighbour_s_crust():
    tables = run([(0, 0, {"h1_m": 1}), (800, 0, {"h1_m": 20})], [(0, 0), (400, 0), (800, 0)], exact=True)
    # Halfway between 1 / 2 and 1 / 21 lies 23 / 84.
    assert list(tables["segment_ground"]["h1_m"]) == pytest.approx([1, 84 / 23 - 1, 20], abs=1e-4)
    assert tables["surface_fits"].set_index("quantity").loc["h1_m", "cv_rmse"] == pytest.approx(19)


def test_the_fit_counts_the_crusts_that_are_put_in_another_class():
    """At the corners of an equilateral triangle each boring is predicted as the mean of the other two.

    In metres that gives 10.5, 10.5 and 1; as reciprocals 2.65, 2.65 and 1.
    """
    logs = [(0, 0, {"h1_m": 1}), (200, 0, {"h1_m": 1}), (100, 100 * 3**0.5, {"h1_m": 20})]
    fits = run(logs)["surface_fits"].set_index("quantity")
    assert fits.loc["h1_m", "scale":].to_dict() == {
        "scale": "reciprocal",
        **{"thin_crust_borings": 2, "thin_crust_missed_share": 0, "linear_thin_crust_missed_share": 1},
        **{"thick_crust_borings": 1, "thick_crust_alarm_share": 1, "linear_thick_crust_alarm_share": 1},
    }
    assert fits.drop("h1_m").loc[:, "thin_crust_borings":].isna().all(axis=None)
    alone = run(logs[:1])["surface_fits"].set_index("quantity").loc["h1_m"]
    assert alone["thin_crust_borings"] == 1 and pd.isna(alone["thin_crust_missed_share"])

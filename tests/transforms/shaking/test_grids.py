"""A ShakeMap, a table of stations, and a mesh of intensity."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError
from scipy.interpolate import RegularGridInterpolator

from tests.transforms.shaking.shaken import read, shakemap, shaken
from transforms.base.errors import UsageError
from transforms.settings.scenario import Scenario

UNKNOWN = pytest.approx(np.nan, nan_ok=True)


def on_map(lon_lat, data):
    rows, found = shaken(lon_lat, {"grid.xml": data}, pga_grid="grid.xml")
    return list(rows["pga_gal"]), found


def from_stations(lon_lat, rows, heading="lon,lat,pga_gal"):
    return shaken(lon_lat, {"a.csv": "\n".join([heading, *rows]).encode()}, pga_grid="a.csv")


def test_the_real_shakemap_is_read_as_it_comes(real_data):
    path = real_data / "shakemap" / "loma_prieta_grid.xml"
    tables = read({"grid.xml": path.read_bytes()})
    assert len(tables["mesh_pga_records"]) == 49 * 29 and tables["findings"].empty
    nodes = np.loadtxt(line for line in path.read_text("ascii").splitlines() if line.startswith("-12"))
    lon, lat, percent_g = nodes[:, :3].T.reshape(3, 29, 49)
    peer = RegularGridInterpolator((lon[0], lat[:, 0]), np.log(9.8 * percent_g.T), bounds_error=False)
    places = np.random.default_rng(0).uniform([-122.6, 36.4], [-121.2, 37.3], (300, 2))
    assert on_map(places, path.read_bytes())[0] == pytest.approx(np.exp(peer(places)), abs=0.051, nan_ok=True)
    assert on_map([(-122.5, 37.2)], path.read_bytes())[0] == [176.4]  # its first row: 18% of g


@pytest.mark.parametrize("unit", ["pctg", "%g", ""])
def test_a_grid_is_interpolated_in_the_logarithm_and_unknown_outside(unit):
    places = [(136.0, 36.2), (136.2, 36.0), (136.1, 36.2), (136.1, 36.1), (136.2001, 36.1), (136.1, 35.9999)]
    assert on_map(places, shakemap(unit=unit)) == ([98, 784, 196, 277.2, UNKNOWN, UNKNOWN], {"outside_pga_grid": "2"})


@pytest.mark.parametrize("lons", [(179.9, 180.1), (179.9, -179.9)])
def test_a_grid_may_cross_the_180th_meridian(lons):
    assert on_map([(180, 36.2), (-179.9, 36.2), (0, 36.2)], shakemap(lons=lons))[0] == [196, 392, UNKNOWN]


@pytest.mark.parametrize("value", ["nan", 0, -1, 9999])
def test_a_node_with_no_pga_leaves_its_surroundings_unknown(value):
    data = shakemap([(10, 10, value), (10, 10, 10)], lons=(136.0, 136.2, 136.4))
    assert list(read({"grid.xml": data})["findings"]["code"]) == ["shakemap_nodes_unknown"]
    assert on_map([(136.1, 36.1), (136.3, 36.1)], data)[0] == [98, UNKNOWN]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (shakemap()[:-40], "unreadable_file"),
        (shakemap().replace(b"136.2 36.0 5.5 80\n", b""), "unreadable_file"),
        (shakemap().replace(b" 5.5 80", b" 80"), "unreadable_file"),
        (shakemap().replace(b'nlat="2"', b'nlat="3"'), "unreadable_file"),
        (shakemap(unit="ln(g)"), "unknown_unit"),
        (shakemap().replace(b'"PGA"', b'"STDPGA"'), "missing_column"),
    ],
    ids=["cut", "node missing", "value missing", "row of nodes missing", "unit", "uncertainty"],
)
def test_a_bad_shakemap_is_rejected_and_shakes_nothing(data, code):
    assert list(read({"grid.xml": data})["findings"]["code"]) == [code]
    assert on_map([(136.1, 36.1)], data) == ([UNKNOWN], {"pga_grid_unusable": "1"})


@given(st.integers(0, len(shakemap())), st.integers(0, 20), st.binary(max_size=3))
def test_a_damaged_shakemap_is_read_whole_or_reported(start, length, filler):
    tables = read({"grid.xml": shakemap()[:start] + filler + shakemap()[start + length :]})
    assert len(tables["mesh_pga_records"]) == 4 or (tables["findings"]["severity"] == "rejected").any()


def test_two_earthquakes_of_one_file_name_are_never_mixed():
    files = {"a/grid.xml": shakemap(), "b/grid.xml": shakemap([(50, 50), (50, 50)])}
    rows, found = shaken([(136.1, 36.1)], files, pga_grid="grid.xml")
    assert (list(rows["pga_gal"]), list(found)) == ([UNKNOWN], ["pga_grid_unusable"])
    rows, _ = shaken([(136.1, 36.1)], files, pga_grid="b/grid.xml")
    assert rows[["pga_gal", "pga_source"]].values.tolist() == [[490, "motions/b/grid.xml, ShakeMap synthetic M7.1 v2"]]


def test_stations_are_interpolated_in_the_logarithm_and_reach_30_km():
    """0.09° of latitude is 10.01 km. At 5 and 15 km the weights (1/d - 1/30)² are as 25 to 1: 100 × 4^(1/26)."""
    places = [(136, lat) for lat in (36, 36.09, 36.045, 36.18 + 0.26, 36.18 + 0.28)]
    rows, found = from_stations(places, ["136,36,100", "136,36.18,400"])
    assert list(rows["pga_gal"]) == [100, 200, 105.5, 400, UNKNOWN]
    assert list(rows["pga_station_km"][:2]) == pytest.approx([0, 10.01], abs=0.01)
    assert found == {"outside_pga_grid": "1"}


def test_stations_leave_no_step_on_the_map():
    stations = np.random.default_rng(0).uniform([136, 36, 100], [136.3, 36.3, 800], (25, 3))
    line = [(lon, 36.15) for lon in np.linspace(136, 136.3, 3000)]
    pga_gal = from_stations(line, [",".join(map(str, row)) for row in stations])[0]["pga_gal"]
    assert pga_gal.between(100, 800).all() and np.log(pga_gal).diff().abs().max() < 0.02


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("CODE,経度,緯度,最大加速度(gal)", "FKI003,136,36,245"),
        ("lon,lat,PGA (g)", "136,36,0.25"),
        ("lon,lat,PGA (%g)", "136,36,25"),
        ("lon,lat,計測震度,最大加速度", "136,36,5.2,245"),
    ],
)
def test_a_table_of_stations_is_known_by_its_headings(heading, row):
    assert list(from_stations([(136.01, 36)], [row], heading)[0]["pga_gal"]) == [245]


def test_a_station_of_0_gal_a_repeated_one_and_a_table_in_g_do_not_weaken_the_shaking():
    rows, found = from_stations([(136, 36), (136.1, 36)], ["136,36,0", "136.1,36,300", "136.1,36,200"])
    assert (list(rows["pga_gal"]), list(found)) == ([300, 300], ["station_repeated"])
    rows, found = from_stations([(136, 36)], ["136,36,0.25"])
    assert (list(rows["pga_gal"]), list(found)) == ([UNKNOWN], ["pga_mesh_not_in_gal"])


IN_CELLS = [(139.81, 35.65), (139.99, 35.65), (139.5, 35.5)]  # 5339368422, 5339378911 and another
J_SHIS = "# VER. = 1.0\n# DATE = 2020-01-01\n# CODE, AVE_SI, I45_PS\n5339368422, 6.0e+00, 0.9\n5339378911, {}, 0.5\n"


def test_intensity_becomes_pga_by_the_studys_relation():
    def by_intensity(second):
        files = {"a.csv": J_SHIS.format(second).encode()}
        rows, found = shaken(IN_CELLS, files, pga_mesh="a.csv", intensity_to_pga=[-0.5, 0.5])
        assert rows["pga_source"].iloc[0] == "motions/a.csv, log PGA = -0.5 + 0.5 I"
        return list(rows["pga_gal"]), found

    assert by_intensity(5) == ([316.2, 100, UNKNOWN], {"outside_pga_mesh": "1"})
    for not_computed in (0, -999, ""):
        assert by_intensity(not_computed) == ([316.2, UNKNOWN, UNKNOWN], {"outside_pga_mesh": "2"})


def test_no_relation_is_assumed():
    with pytest.raises(UsageError, match="intensity_to_pga"):
        shaken(IN_CELLS, {"a.csv": J_SHIS.format(5).encode()}, pga_mesh="a.csv")


def test_a_table_with_both_gives_its_pga():
    files = {"a.csv": b"CODE,AVE_SI,PGA\n5339368422,6,250\n"}
    rows, found = shaken(IN_CELLS[:1], files, pga_mesh="a.csv", intensity_to_pga=[-0.5, 0.5])
    assert (list(rows["pga_gal"]), list(found)) == ([250], ["intensity_to_pga_idle"])


@pytest.mark.parametrize(
    "settings",
    [
        {"pga_mesh": "a.csv", "intensity_to_pga": [0.5, -0.5]},  # swapped
        {"pga_mesh": "a.csv", "intensity_to_pga": [-3.5, 0.5]},  # in g
        {"pga_mesh": "a.csv", "intensity_to_pga": [-1.15, 1.15]},  # natural logarithms
        {"pga_gal": 200, "intensity_to_pga": [-0.5, 0.5]},
    ],
)
def test_a_wrong_or_idle_relation_is_refused(settings):
    with pytest.raises(ValidationError, match="intensity"):
        Scenario(method="jra2012", **settings)

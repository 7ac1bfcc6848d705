import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.judged_logs import described, log
from tests.motions import knet, peer
from tests.transforms.shaking.shaken import read
from transforms.liquefaction.stage import judge_borings
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Scenario
from transforms.shaking.stage import assign_shaking
from transforms.sources.ground.motions import MOTIONS


def test_real_peaks_equal_their_headers(real_data):
    records = read({path.name: path.read_bytes() for path in (real_data / "motions").iterdir()})["motion_records"]
    found = {row.file_id: (row.peak_gal, row.samples, row.sensor) for row in records.itertuples()}
    assert found.pop("NIS090.AT2")[:2] == (pytest.approx(0.502749 * 980, abs=0.01), 4096)
    assert found == {
        "CHB0021412312349.NS": (3.868, 6800, "surface"),
        "CHB0021412312349.EW": (6.847, 6800, "surface"),
        "CHB0021412312349.UD": (7.859, 6800, "surface"),
        "TKYH121103111446.NS2": (157.180, 30000, "surface"),
        "TKYH121103111446.EW2": (105.914, 30000, "surface"),
        "TYMH032401011610.NS1": (60.586, 30000, "borehole"),
        "TYMH032401011610.EW1": (61.923, 30000, "borehole"),
        "TYMH032401011610.NS2": (201.025, 30000, "surface"),
        "TYMH032401011610.EW2": (165.085, 30000, "surface"),
    }


@pytest.mark.parametrize(
    ("data", "peak_gal", "component"),
    [
        (knet(), 200, "EW"),
        (knet().decode().replace("\n", "\r\n").encode("utf-16"), 200, "EW"),
        (peer(), 294, "horizontal"),
        (peer("4 0.005 NPTS, DT", direction="UP"), 294, "UD"),
    ],
)
def test_the_peak_is_taken_after_removing_the_mean(data, peak_gal, component):
    assert read({"a.txt": data})["motion_records"][["peak_gal", "component"]].values.tolist() == [[peak_gal, component]]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (knet()[:-100], "unreadable_file"),
        (knet().replace(b"2000(gal)", b"4000(gal)"), "peak_differs"),
        (knet().replace(b"/200000", b"/0"), "unreadable_file"),
        (peer(kind="VELOCITY TIME SERIES IN UNITS OF CM/S"), "unknown_unit"),
        (b"", "unsupported_format"),
    ],
)
def test_a_bad_record_is_rejected(data, code):
    assert list(read({"a.EW": data})["findings"]["code"]) == [code]


@example(knet(), 11, 1, b"")  # the first label runs into its value
@given(st.sampled_from([knet(), peer()]), st.integers(0, 600), st.integers(0, 40), st.binary(max_size=4))
def test_any_damage_is_accounted_for(data, start, length, filler):
    tables = read({"a.EW": data[:start] + filler + data[start + length :]})
    assert len(tables["motion_records"]) + tables["findings"]["records"].sum() == 1


STATIONS = {
    "WEST011103111446.EW": knet(150, "E-W", "WEST01", lon=139.8),
    "WEST011103111446.NS": knet(180, "N-S", "WEST01", lon=139.8),
    "WEST011103111446.UD": knet(900, "U-D", "WEST01", lon=139.8),
    "EAST011103111446.EW2": knet(300, "5", "EAST01", lon=140.0),
    "EAST011103111446.EW1": knet(400, "2", "EAST01", lon=140.0),
    "EAST012401011610.EW2": knet(500, "5", "EAST01", lon=140.0, origin="2024/01/01 16:10:00"),
}


def judged(files=STATIONS, **settings):
    sand = ([(6, "中砂")], [(4, 5)])
    tables = described(log(*sand, name="west", district="W"), log(*sand, name="east"))
    del tables["findings"]
    tables["borings"] = tables["borings"].assign(
        lon=tables["borings"]["boring"].map({"west": 139.81, "east": 139.99}), lat=35.65
    )
    scenarios = (Scenario(name="s", method="jra2012", **settings),)
    shaking = assign_shaking(tables["borings"], *(read(files)[name] for name in MOTIONS.tables), scenarios)
    judgement = judge_borings(
        **tables,
        ground_settings=GroundSettings(),
        scenario_settings=scenarios,
        boring_shaking=shaking["boring_shaking"],
    )
    return judgement["liquefaction_borings"].set_index("boring").loc[["west", "east"]], set(shaking["findings"]["code"])


def test_nearest_takes_the_larger_horizontal_at_the_surface():
    results, codes = judged(pga_record="nearest", record_date="2011-03-11")
    assert list(results["pga_gal"]) == [180, 300]
    assert list(results["pga_station_km"]) == pytest.approx([0.904] * 2, abs=0.002)  # 0.01° at latitude 35.65°
    assert list(results["min_fl"]) == pytest.approx([0.3921 * 300 / 180, 0.3921], rel=1e-3)  # as in test_pipeline
    assert codes == {"one_component"}
    assert "earthquakes_mixed" in judged(pga_record="nearest")[1]


@pytest.mark.parametrize("name", ["WEST011103111446.EW", "west01.ew", "WEST01", "motions/WEST011103111446.UD"])
def test_a_named_record_gives_its_larger_horizontal(name):
    results, _ = judged(pga_record=name)
    assert set(zip(results["pga_gal"], results["pga_source"], strict=True)) == {(180, "motions/WEST011103111446.NS")}


@pytest.mark.parametrize("name", ["NONE01", "EAST011103111446.EW1", "EAST01.EW2"])
def test_a_missing_borehole_or_ambiguous_record_gives_no_result_rather_than_a_safe_one(name):
    results, codes = judged(pga_record=name, districts={"W": {"pga_gal": 250}})
    assert results.loc["west", "pga_gal"] == 250
    assert pd.isna(results.loc["east", "pl"])
    assert (results.loc["east", "skip_reason"], codes) == ("no_shaking", {"pga_record_unusable"})


def test_a_table_gives_each_boring_the_pga_of_its_finest_cell():
    """139.81 E, 35.65 N lies in 5339368422, and 139.99 E in 5339378911."""
    table = "メッシュコード,最大加速度(m/s2)\n53393684,1\n5339368422,2\n5339368422,2.5\n5339368415,3\n53399999,3\n"
    files = {"east.csv": b"mesh_code,pga_gal\n533937891,400\n53393684,-1\n", "west.csv": table.encode()}
    assert sorted(read(files)["findings"]["code"]) == ["malformed_code", "malformed_code", "out_of_range"]
    results, codes = judged(files, pga_mesh="west.csv")
    assert results.loc["west", ["pga_gal", "pga_source"]].tolist() == [250, "motions/west.csv"]
    assert (results.loc["east", "skip_reason"], codes) == ("no_shaking", {"cell_repeated", "outside_pga_mesh"})
    assert judged(files, pga_mesh="east.csv")[0].loc["east", "pga_gal"] == 400


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("weak_gal", "found"), [(19, set()), (0.3, set()), (0, {"pga_mesh_zero"})])
def test_weak_shaking_is_a_result(weak_gal, found):
    files = {"a.csv": f"mesh_code,pga_gal\n533937891,400\n53393684,{weak_gal}\n".encode()}
    results, codes = judged(files, pga_mesh="a.csv")
    assert read(files)["findings"].empty and codes == found
    assert results.loc["west", ["pga_gal", "pl", "pl_class"]].tolist() == [max(weak_gal, 0.1), 0, "very_low"]


def test_a_table_in_g_is_not_taken_for_weak_shaking():
    rows = "\n533937891,0.5\n53393684,0.25\n"
    results, codes = judged({"a.csv": f"mesh_code,PGA{rows}".encode()}, pga_mesh="a.csv")
    assert (list(results["skip_reason"]), codes) == (["no_shaking"] * 2, {"pga_mesh_not_in_gal"})
    assert list(judged({"a.csv": f"mesh_code,PGA (g){rows}".encode()}, pga_mesh="a.csv")[0]["pga_gal"]) == [245, 490]

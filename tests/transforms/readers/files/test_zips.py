import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.deliveries import LOG_ROWS, WindowsMember, delivery, with_first_entry, zipped
from tests.reading import codes, layer, link, log, read
from tests.studies import FILES, damage
from transforms.readers.files.opened import InputFile
from transforms.readers.files.zips import unpack

LOG = log(*LOG_ROWS)


@pytest.mark.parametrize(("named", "separator"), [(str, "/"), (WindowsMember, "/"), (WindowsMember, "\\")])
def test_a_zipped_delivery_is_read_without_noise(named, separator):
    members = delivery("地表ソ①/") | delivery("別/", name="B-2", silt=20)
    members |= {"PIC/a.JPG": "x", "BORING.XML": "<BORING/>", "DRAWING.XML": "<drawingdata/>", "DATA/": ""}
    members |= {"REPORT/ORG/REP01_01.XLS": "x"}
    files = {"x.ZIP": zipped({name.replace("/", separator): text for name, text in members.items()}, named)}
    tables, linked = read("borings", files), link(files)
    formats = "zip of boring XML 3.00, soil-test XML 3.00"
    assert tables["readings"].fillna("").to_numpy().tolist() == [["x.ZIP", "read", formats, "utf-8", 8, True, ""]]
    assert codes(tables) + codes(linked) == []
    joined = linked["samples"].merge(linked["sites"], on="boring_id").sort_values("boring")
    assert joined[["source_file_y", "fines_pct"]].to_numpy().tolist() == [
        ["x.ZIP/地表ソ①/DATA/BED0001.XML", 15],
        ["x.ZIP/別/DATA/BED0001.XML", 23],
    ]


def test_logs_of_one_boring_in_one_zip_are_not_mixed():
    linked = link({"x.zip": zipped({"a.xml": log(layer(3)), "b.xml": log(layer(5))})})
    assert (linked["layers"]["bottom_m"].tolist(), codes(linked)) == ([5], ["boring_replaced"])


def beside_a_log(name, content=LOG):
    return zipped({name: content, "good.xml": LOG})


BAD_MEMBERS = {
    "cut": (beside_a_log("a.xml", LOG[:-9]), "unreadable_file"),
    "no position": (beside_a_log("a.xml", log(*LOG_ROWS, seconds=61)), "not_a_number"),
    "above": (beside_a_log("../a.xml"), "member_outside"),
    "absolute": (beside_a_log("/a.xml"), "member_outside"),
    "drive": (beside_a_log("C:\\a.xml"), "member_outside"),
    "link": (with_first_entry(beside_a_log("a.xml"), 40, b"\xff\xa1"), "member_outside"),
    "nested": (beside_a_log("a.zip"), "nested_archive"),
    "encrypted": (with_first_entry(beside_a_log("a.xml"), 8, b"\x01"), "encrypted_member"),
    "deflate64": (with_first_entry(beside_a_log("a.xml"), 10, b"\x09"), "unsupported_format"),
    "checksum": (with_first_entry(beside_a_log("a.xml"), 16, b"0000"), "unreadable_file"),
    "understated": (with_first_entry(beside_a_log("a.xml"), 24, b"\x09\x00"), "unreadable_file"),
    "huge": (with_first_entry(beside_a_log("a.xml"), 27, b"\x70"), "too_large"),
}


@pytest.mark.parametrize("case", BAD_MEMBERS)
def test_a_bad_member_costs_only_itself(case):
    data, code = BAD_MEMBERS[case]
    tables = read("borings", {"x.zip": data})
    assert (codes(tables), tables["readings"]["status"][0]) == ([code], "read")
    assert tables["findings"]["path"].str.fullmatch(r"x\.zip/.*a\.(xml|zip)").all()
    assert tables["logged_sites"]["source_file"].tolist() == ["x.zip/good.xml"]


def test_a_whole_zip_is_rejected_or_passed_over():
    files = {"a.zip": beside_a_log("a.xml")[:-30], "b.zip": zipped({"a.jpg": ""})}
    tables = read("borings", files | {"c.zip": zipped({"a.xml": LOG, "./a.xml": LOG})})
    assert tables["readings"]["status"].tolist() == ["rejected", "passed_over", "rejected"]
    assert codes(tables) == ["unreadable_file", "repeated_member", "repeated_member"]


def test_zipped_tables_and_repeated_layers():
    assert len(read("damage", {"x.zip": zipped({"被害.csv": damage(1, 2)}, WindowsMember)})["damage_records"]) == 2
    road = FILES["roads/2011-03-01/roads.geojson"]
    assert codes(read("roads", {"x.zip": zipped({"a/r.geojson": road, "b/r.json": road})})) == ["layer_repeated"]


def test_a_zipped_shapefile_finds_its_parts(tmp_path):
    import geopandas
    import shapely

    line = shapely.LineString([(139.9, 35.6), (139.91, 35.6)])
    geopandas.GeoDataFrame({"route": ["幹線"]}, geometry=[line], crs=6668).to_file(tmp_path / "a.shp")
    parts = {f"道路{path.suffix.upper()}": path.read_bytes() for path in tmp_path.iterdir()}
    tables = read("roads", {"x.zip": zipped(parts | {"b.dbf": ""}, WindowsMember)})
    assert tables["road_lines"][["route", "source_file"]].to_numpy().tolist() == [["幹線", "x.zip/道路.SHP"]]
    assert codes(tables) == ["missing_companion"]


@given(st.sampled_from([zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED]), st.randoms(use_true_random=True))
def test_a_damaged_zip_gives_true_rows_or_a_rejection(method, random):
    members = random.sample(sorted(delivery("地表/").items()), 2)
    encoded = {name: text.encode(random.choice(["utf-8", "cp932", "utf-16"])) for name, text in members}
    whole = zipped(encoded, random.choice([str, WindowsMember]), method)
    spots = [random.randrange(len(whole)) for _ in range(4)] + [len(whole) - random.randrange(1, 160) for _ in range(8)]
    files = {f"{spot}.zip": whole[:spot] + random.randbytes(1) + whole[spot + 1 :] for spot in spots}
    tables = read("borings", files | {"cut.zip": whole[: spots[0]]})
    assert set(tables["logged_samples"]["fines_pct"]) <= {15}
    assert set(tables["logged_tests"]["blows"]) <= {5}
    assert "cut.zip" in set(tables["findings"]["path"])


def test_names_that_windows_could_not_unpack_are_read():
    names = ["CON.csv", "NUL/aux.csv", "d.csv", "D.csv", "dot./space /d.csv", f"{'長' * 150}/{'b' * 150}/d.csv"]
    tables = read("damage", {"x.zip": zipped(dict.fromkeys(names, damage(1)) | {"d.csv.": damage(1)})})
    lost = tables["findings"].query("severity == 'rejected'")["path"]
    assert sorted([*tables["damage_records"]["source_file"], *lost]) == sorted(f"x.zip/{n}" for n in [*names, "d.csv."])
    assert set(lost) <= {"x.zip/d.csv."}


def test_layers_whose_names_differ_only_in_case_keep_their_own_parts():
    def unpacked(*names):
        members = unpack(InputFile("x", "x.zip", zipped({name: name for name in names})))
        return {member.path[6:]: refusal or member.companions for member, refusal in members}

    assert unpacked("A.shp", "A.dbf", "a.shp", "a.dbf") == {"A.shp": {".dbf": b"A.dbf"}, "a.shp": {".dbf": b"a.dbf"}}
    assert unpacked("a.shp", "A.DBF") == {"a.shp": {".dbf": b"A.DBF"}}
    assert "several members" in str(unpacked("a.shp", "a.dbf", "a.DBF")["a.shp"])

import struct

import geopandas as gpd
import pytest
import shapely

from tests.reading import codes, read
from transforms.readers.files.opened import InputFile

WIDTH = 20


@pytest.fixture(scope="module")
def shapefile(tmp_path_factory):
    """Makes a layer of one line, with a .dbf cut at bytes as careless programs cut it."""
    folder = tmp_path_factory.mktemp("layer")
    gpd.GeoSeries([shapely.LineString([(139.9, 35.65), (139.91, 35.65)])], crs=6668).to_file(folder / "a.shp")
    parts = {suffix: (folder / f"a{suffix}").read_bytes() for suffix in (".shx", ".prj")}

    def make(cells, encoding, cpg=None, language=0):
        sizes = 33 + 32 * len(cells), 1 + WIDTH * len(cells)
        dbf = struct.pack("<4sIHH17xB2x", b"\3\x7e\1\1", 1, *sizes, language)
        dbf += b"".join(struct.pack("<11sc4xB15x", name.encode(encoding)[:10], b"C", WIDTH) for name in cells) + b"\r "
        dbf += b"".join(text.encode(encoding)[:WIDTH].ljust(WIDTH) for text in cells.values()) + b"\x1a"
        stated = {".cpg": cpg.encode()} if cpg else {}
        return [InputFile("a", "a.shp", (folder / "a.shp").read_bytes(), parts | {".dbf": dbf} | stated)]

    return make


@pytest.mark.parametrize(
    ("name", "encoding", "cpg", "language", "found"),
    [
        ("港南通り", "utf-8", "932", 0, ["encoding_differs"]),
        ("港南通り", "cp932", "UTF-8", 0, ["encoding_differs"]),
        ("港南通り", "cp932", "1252", 0x57, ["encoding_differs"]),
        ("港南通り", "utf-8", "ISO-8859-1", 0, ["encoding_differs"]),
        ("港南通り", "utf-8", None, 0x13, []),
        ("港南通り", "cp932", None, 0x57, []),
        ("ﾃｽ", "cp932", "SJIS", 0, []),  # also UTF-8, for ý
        ("Allées", "cp1252", "1252", 0, []),  # also cp932
    ],
)
def test_the_bytes_outweigh_a_stated_encoding(shapefile, name, encoding, cpg, language, found):
    tables = read("roads", shapefile({"route": name}, encoding, cpg, language))
    assert (tables["road_lines"]["route"].tolist(), codes(tables)) == ([name], found)
    assert tables["readings"]["encoding"][0] == encoding


@pytest.mark.parametrize(
    ("encoding", "cpg", "kept"), [("utf-8", None, "1号港南海岸環…"), ("cp932", "SJIS", "1号港南海岸環状連絡…")]
)
def test_a_cut_value_is_read_and_marked(shapefile, encoding, cpg, kept):
    tables = read("roads", shapefile({"route": "1号港南海岸環状連絡道路"}, encoding, cpg))
    assert (tables["road_lines"]["route"].tolist(), codes(tables)) == ([kept], ["value_cut"])


@pytest.mark.parametrize("heading", ["路線名称", "道路名（正式）"])
def test_a_cut_heading_names_its_field(shapefile, heading):
    tables = read("roads", shapefile({heading: "8号"}, "utf-8"))
    assert (tables["road_lines"]["route"].tolist(), codes(tables)) == (["8号"], ["heading_cut"])


@pytest.mark.parametrize(("heading", "encoding"), [("R管理用の名前", "cp932"), ("管理用の名前", "utf-8")])
def test_a_recipe_may_give_a_heading_whole(shapefile, heading, encoding):
    tables = read("roads", shapefile({heading: "8号"}, encoding), columns={"route": heading})
    assert tables["road_lines"]["route"].tolist() == ["8号"]


def test_a_cut_heading_passes_for_no_shorter_one_and_yields_to_a_whole_one(shapefile):
    files = shapefile({"路線名カナ": "ﾊﾁｺﾞｳ"}, "utf-8")
    assert read("roads", files)["road_lines"].empty
    assert read("roads", files, columns={"route": "路線名~"})["road_lines"]["route"].tolist() == ["ﾊﾁｺﾞｳ"]
    both = shapefile({"路線名称": "旧8号", "route": "8号"}, "utf-8")
    assert read("roads", both)["road_lines"]["route"].tolist() == ["8号"]

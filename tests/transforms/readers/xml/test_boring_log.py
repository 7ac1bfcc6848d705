import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.reading import codes, element, layer, link, log, read, spt, water

ROWS = (layer("002.50", "ｼﾙﾄ"), spt("001.15", "09"), water(1.2))
LAYER_2 = element("土質岩種区分", 下端深度=2, 土質岩種区分1="盛土", 土質岩種区分2="砂礫")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16"])
def test_the_bytes_decide_the_encoding(encoding):
    tables = read("borings", {"a.XML": log(*ROWS, survey="㈱髙①").encode(encoding)})
    assert tables["readings"].iloc[0].tolist()[:5] == ["a.XML", "read", "boring XML 3.00", encoding, 4]
    assert tables["logged_sites"]["survey"].tolist() == ["㈱髙①"]
    assert tables["logged_tests"][["start_depth_m", "blows"]].to_numpy().tolist() == [[1.15, 9]]


def test_version_4_gives_penetration_in_millimetres():
    tables = read("borings", {"a.xml": log(spt(1, 50, 30), version="4.00"), "b.xml": log(spt(1, 50, 30))})
    assert tables["logged_tests"]["penetration_cm"].tolist() == [3, 30]


def test_version_5_has_the_tags_of_4_and_may_be_on_jgd2024():
    tag = "工学的地質区分名現場土質名"
    rows = element(tag, 下端深度=3, **{tag: "細砂"}), spt(1, 50, 120)
    tables = read("borings", {"a.xml": log(*rows, version="5.00", datum="03")})
    assert (codes(tables), tables["logged_layers"]["soil"][0]) == ([], "細砂")
    assert tables["logged_tests"]["penetration_cm"].tolist() == [12]
    assert tables["logged_sites"][["lon", "lat"]].to_numpy().ravel() == pytest.approx([139.9, 35.65], abs=1e-9)


@pytest.mark.parametrize(("version", "found"), [("2.10", []), ("3.00", ["mixed_versions"])])
def test_layers_of_version_2_name_the_material_of_a_fill(version, found):
    tables = read("borings", {"a.xml": log(LAYER_2, version=version)})
    assert (tables["logged_layers"]["soil"].tolist(), codes(tables)) == (["盛土(砂礫)"], found)


def test_the_tokyo_datum_is_shifted():
    sites = read("borings", {"a.xml": log(datum="0"), "b.xml": log(datum="02")})["logged_sites"]
    assert sites[["lon", "lat"]].to_numpy().ravel() == pytest.approx([139.896756, 35.653246, 139.9, 35.65], abs=1e-6)


@pytest.mark.parametrize(("fault", "code"), [({"seconds": "60"}, "not_a_number"), ({"datum": "7"}, "unknown_value")])
def test_a_rejected_site_takes_its_rows(fault, code):
    tables = read("borings", {"a.xml": log(*ROWS, spt("x", 1), **fault), "b.xml": log(*ROWS)})
    assert tables["findings"][["code", "records"]].to_numpy().tolist() == [[code, 5]]
    assert tables["readings"]["status"].tolist() == ["rejected", "read"]
    assert tables["logged_layers"]["file_id"].tolist() == ["b.xml"]


def test_a_bad_elevation_and_a_blank_datum_are_reported_and_the_log_is_kept():
    tables = read("borings", {"a.xml": log(elevation="9999.99", datum="")})
    assert pd.isna(tables["logged_sites"]["elevation_m"][0])
    assert tables["findings"]["severity"].tolist() == ["warning", "assumed"]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (log()[:-30], ["unreadable_file"]),
        (log(version="6.00"), ["unknown_version"]),
        (log(layer(1), version="4.00"), ["unknown_version"]),
        (log(layer("1&x;5")).replace('DTD">', 'DTD" [<!ENTITY x "2">]>'), ["xml_entity"]),
        (log(layer("1&x;5")), ["xml_entity"]),
        ("<other/>", ["unsupported_format"]),
        ("<COREPICTURE/>", []),
    ],
    ids=range(7),
)
def test_other_xml_gives_no_records(text, found):
    tables = read("borings", {"a.xml": text})
    assert codes(tables) == found
    assert tables["readings"]["status"][0] == ("rejected" if found else "passed_over")


def test_personal_data_reaches_no_table():
    extra = element("調査会社", 主任技師="山田太郎", TEL="03-0000-0000") + "<調査位置住所>山田町1</調査位置住所>"
    text = log(spt(1, 0, 0, "山田が自沈を確認"), water(1, remark="山田"), extra=extra)
    tables = read("borings", {"a.xml": text, "b.xml": text.replace("山田太郎", "<山田太郎>")})
    everything = "".join(frame.to_csv() for frame in tables.values())
    assert "山田" not in everything
    assert "03-0000" not in everything


CELLS = st.sampled_from(["", "0", "1.15", "-1", "9999", "x", "５", "1e400", "-", "30"])


@given(st.lists(st.builds(layer, CELLS) | st.builds(spt, CELLS, CELLS, CELLS) | st.builds(water, CELLS), max_size=8))
def test_any_rows_are_accounted_for(rows):
    linked = link({"a.xml": log(*rows[1:]), "b.xml": log(*rows)})
    assert linked["tests"]["n_value"].between(0, 300).all()
    assert (linked["layers"]["bottom_m"] > linked["layers"]["top_m"]).all()

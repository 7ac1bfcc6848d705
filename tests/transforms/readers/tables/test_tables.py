import io
from datetime import date

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from tests.reading import codes, read
from tests.workbooks import old_workbook, workbook
from transforms.base.frames import empty_frame
from transforms.readers.batch import TABLE_COLUMNS
from transforms.sources.registry import SOURCES

DAMAGE = (
    "経度,緯度,被害形態,変位量(mm),被害程度,路線名\n139.9,35.65,段差,５０,大,髙洲①号\n139.91,35.66,Sand Boil,不明,-,\n"
)


def damage(heading, cell, separator=","):
    text = f"lon|lat|kind|{heading}\n139|35|step|{cell}\n".replace("|", separator)
    return read("damage", {"a.csv": text})


@pytest.mark.parametrize(
    ("name", "data"),
    [
        *(
            ("a.csv", DAMAGE.encode(code))
            for code in ("utf-8", "utf-8-sig", "cp932", "utf-16", "utf-16-le", "utf-16-be")
        ),
        ("a.TSV", DAMAGE.replace(",", "\t").replace("\n", "\r\n")),
        ("a.txt", "被害一覧\n\n" + DAMAGE + ",,,\n"),
        ("a.csv", DAMAGE.replace(",", ";").replace(".", ",")),
        ("a.xlsx", workbook({"被害": [line.split(",") for line in DAMAGE.splitlines()]})),
        ("a.parquet", pd.read_csv(io.StringIO(DAMAGE)).to_parquet()),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_every_way_of_saving_gives_the_same_records(name, data):
    tables = read("damage", {name: data})
    first, second = tables["damage_records"].itertuples()
    assert (first.kind, first.displacement_cm, first.severity, first.route) == ("step", 5.0, 3, "髙洲①号")
    assert (second.kind, second.lon, second.lat) == ("sand_boil", 139.91, 35.66)
    assert pd.isna([second.displacement_cm, second.severity, second.route]).all()
    assert codes(tables) == []


@pytest.mark.parametrize(
    ("heading", "cell", "cm"),
    [
        ("displacement_mm", "70", 7),
        ("変位量［ｍ］", "0.07", 7),
        ("変位量mm", "3cm", 3),
        ("Displacement (CM)", "−4", -4),
        ("変位量(mm)", '"1,200"', 120),
    ],
)
def test_units_are_honoured(heading, cell, cm):
    assert damage(heading, cell)["damage_records"]["displacement_cm"].tolist() == [cm]


@pytest.mark.parametrize(
    ("heading", "cell", "code"),
    [
        ("displacement_cm", "1,5", "too_many_cells"),
        ("displacement_cm", '"5', "unreadable_file"),
        ("変位量(inch)", "5", "unknown_unit"),
        ("変位量(cm)|displacement_cm", "5|6", "repeated_heading"),
    ],
)
def test_what_is_not_understood_is_rejected(heading, cell, code):
    tables = damage(heading, cell)
    assert codes(tables) == [code]
    assert tables["damage_records"].empty


def test_a_comma_that_may_be_either_is_rejected():
    assert codes(damage("変位量(mm)", "1,200", "\t")) == ["ambiguous_number"]


def test_gaps_in_headings_are_reported():
    assert codes(damage("変位量", "5")) == ["unit_assumed"]
    assert codes(damage("ずれ", "5")) == ["columns_not_read"]


def test_a_bad_row_costs_only_itself():
    tables = read("damage", {"a.csv": "lon,lat,kind\n35.6,139.9,step\n\n139.9,35.6,crack\n0,0,step\n139.9,,step\n"})
    assert tables["damage_records"]["source_place"].tolist() == ["row 4"]
    found = dict(zip(tables["findings"]["place"], codes(tables), strict=True))
    assert found == {"row 2": "out_of_range", "row 5": "missing_position", "row 6": "missing_position"}


def test_a_bad_file_costs_only_itself():
    tables = read(
        "damage", {"a.csv": "lon,kind\n1,2\n3,4\n", "b.lzh": b"-lh5-", "c.csv": DAMAGE, "d.xlsx": b"x", "e.csv": ""}
    )
    assert tables["readings"]["status"].tolist() == ["rejected", "rejected", "read", "rejected", "rejected"]
    assert codes(tables) == ["missing_column", "unsupported_format", "unreadable_file", "empty_file"]
    assert tables["findings"]["records"].tolist() == [2, 0, 0, 0]


def test_the_setting_names_a_column_and_outranks_an_alias():
    text = "lon,lat,kind,変位量,ずれ(mm)\n139,35,step,1,80\n"
    tables = read("damage", {"a.csv": text}, columns={"displacement_cm": "ずれ(mm)"})
    assert tables["damage_records"]["displacement_cm"].tolist() == [8]


def test_plane_coordinates_have_x_to_the_north():
    # Zone IX has its origin at 36 N, 139 50' E, where a degree of latitude is 110,959 m, at a scale of 0.9999.
    files = {"a.csv": "X座標,Y座標,kind\n-11094.8,0,step\n"}
    point = read("damage", files, crs="EPSG:6677")["damage_records"].iloc[0]
    assert (point.lon, point.lat) == pytest.approx((139 + 50 / 60, 35.9), abs=1e-5)
    assert codes(read("damage", files)) == ["missing_crs"]
    assert codes(read("damage", files, crs="EPSG:0")) == ["unknown_crs"]


def test_a_workbook_with_units_below_headings_merged_cells_and_notes():
    rows = [["路線名", "始点", "表層", "上層路盤", "下層路盤"], ["", "km", "(mm)", "cm", "cm"]]
    rows += [["", 0, 50, 15, 20], ["", 0.25, 100, 15, "-"]]
    tables = read("pavement", {"a.xlsx": workbook({"メモ": [["注"]], "舗装": rows}, merge=(2, 0, 3, 0, 12))})
    pavement = tables["pavement_records"]
    assert pavement[["route", "from_m", "surface_cm"]].to_numpy().tolist() == [["12", 0, 5], ["12", 250, 10]]
    assert pavement["pavement_cm"].fillna(-1).tolist() == [40, -1]
    assert codes(tables) == ["sheet_not_read", "total_unknown"]


def test_percent_cells_are_not_taken_for_small_numbers():
    data = workbook({"a": [["boring", "top_m", "bottom_m", "Fc"], ["B-1", 1, 2, 0.35]]})
    assert codes(read("soil_tests", {"a.xlsx": data})) == ["ambiguous_percent"]


def test_an_error_cell_is_not_taken_for_a_blank():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["route", "pavement_cm", "to_m"], ["A", 5], ["B", 5]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula(1, 2, "=1/0", None, "#DIV/0!")
        sheet.write_formula(2, 2, "=2*50", None, 100)
    tables = read("pavement", {"a.xlsx": buffer.getvalue()})
    assert tables["pavement_records"][["route", "to_m"]].to_numpy().tolist() == [["B", 100]]
    assert tables["findings"][["code", "value"]].to_numpy().tolist() == [["void_cell", "#DIV/0!"]]


@pytest.mark.parametrize(("start", "stray"), [(b"", b"\0"), (b"", b"\x81"), (b"\xef\xbb\xbf", b"\xff")])
def test_a_stray_byte_is_named_with_its_line(start, stray):
    findings = read("damage", {"a.csv": start + DAMAGE.encode().replace(b"Sand", b"Sand" + stray)})["findings"]
    assert findings[["code", "place"]].to_numpy().tolist() == [["unknown_encoding", "line 3"]]


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_line_breaks_in_cells_and_headings_of_any_case_or_width(name):
    rows = [["ＬＯＮ", " Lat ", "被害\n形態", "変位量\n（ｍｍ）", "Source Note"], [139, 35, "段差\n", 70, "歩道\n北側"]]
    text = "".join(",".join(f'"{cell}"' for cell in row) + "\r\n" for row in rows)
    tables = read("damage", {name: text if name == "a.csv" else workbook({"a": rows})})
    found = tables["damage_records"][["lon", "lat", "kind", "displacement_cm", "source_note"]]
    assert (found.to_numpy().tolist(), codes(tables)) == ([[139, 35, "step", 7, "歩道\n北側"]], [])


def test_every_sheet_is_read_with_its_own_headings():
    sheets = {"東": [["route", "pavement_cm"], ["A", 40]], "空": [], "西": [["舗装厚(mm)", "路線名"], [250, "B"]]}
    found = read("pavement", {"a.xlsx": workbook(sheets)})["pavement_records"][["route", "pavement_cm", "source_place"]]
    assert found.to_numpy().tolist() == [["A", 40, "sheet 東, row 2"], ["B", 25, "sheet 西, row 2"]]


@pytest.mark.parametrize(
    "text",
    [
        "2021-06-30",
        "2021/6/30 9:00",
        "R3.6.30",
        "令和３年６月３０日",
        "44377",
        "20210630",
        "30 Jun 2021",
        '"June 30, 2021"',
    ],
)
def test_dates(text):
    tables = read("restrictions", {"a.csv": f"route,from_m,to_m,kind,開始日\nA,0,5,通行止め,{text}\n"})
    assert tables["restriction_records"]["start_date"].tolist() == [date(2021, 6, 30)]


def test_reversed_ranges_and_impossible_dates_are_reported():
    rows = "A,9,5,closure,,\nA,0,5,closure,2011-04-02,2011-04-01\nA,0,5,closure,2011-02-30,\n"
    tables = read("restrictions", {"a.csv": "route,from_m,to_m,kind,start_date,end_date\n" + rows})
    assert sorted(codes(tables)) == ["not_a_date", "reversed_range", "reversed_range"]


def test_one_table_of_both_layers_and_tests_is_refused():
    assert codes(read("borings", {"a.csv": "boring,bottom_m,soil,start_depth_m,n_value\n"})) == ["ambiguous_table"]


@pytest.mark.parametrize("source", SOURCES)
def test_no_files_give_typed_empty_tables(source):
    tables = read(source, [])
    for name in SOURCES[source].tables:
        pd.testing.assert_frame_equal(tables[name], empty_frame(TABLE_COLUMNS[name]))


def test_a_file_reads_the_same_in_any_batch():
    files = {"a.csv": DAMAGE, "b.csv": "x,y,kind,変位量\n1,2,step,0.1234567891234\n1,2,?,\n", "c.csv": "lon\n1\n"}
    alone = [read("damage", {name: text}, crs="EPSG:6677") for name, text in files.items()]
    for name, together in read("damage", files, crs="EPSG:6677").items():
        joined = pd.concat([tables[name] for tables in alone], ignore_index=True)
        pd.testing.assert_frame_equal(together, joined, check_exact=True)


SAVED = {
    "a.csv": DAMAGE.encode("cp932"),
    "a.xlsx": workbook({"a": [line.split(",") for line in DAMAGE.splitlines()]}),
    "a.xls": old_workbook([line.split(",") for line in DAMAGE.splitlines()]),
    "a.parquet": pd.read_csv(io.StringIO(DAMAGE)).to_parquet(),
}


def assert_accounted_for(tables):
    assert tables["readings"]["status"][0] == "read" or len(tables["findings"]) == 1


@given(st.sampled_from(list(SAVED)), st.floats(0, 1), st.integers(0, 40), st.binary(max_size=4))
def test_a_damaged_file_is_accounted_for(name, where, length, patch):
    data = SAVED[name]
    start = int(where * len(data))
    assert_accounted_for(read("damage", {name: data[:start] + patch + data[start + length :]}))


@given(st.sampled_from(list(SAVED)), st.floats(0, 1))
def test_a_cut_file_is_accounted_for(name, where):
    assert_accounted_for(read("damage", {name: SAVED[name][: int(where * len(SAVED[name]))]}))


KEPT_BY_HAND = ["単位:mm", "路線名,始点,舗装厚,,", ",,表層,上層路盤,下層路盤", ",km,mm,cm,cm", "幹線,0,5,1,2"]
KEPT_BY_HAND += ['〃,"1,2",〃,約5,-', "合計,,5,1,2", "※注", "route,pavement_cm", "a,b,c,d,e,f", ""]


@given(st.permutations(KEPT_BY_HAND), st.sampled_from(["utf-8", "cp932", "euc-jp", "utf-16", "utf-32", "iso2022-jp"]))
def test_shuffled_lines_in_any_encoding_are_accounted_for(lines, encoding):
    assert_accounted_for(read("pavement", {"a.csv": "\n".join(lines).encode(encoding)}))


@given(
    st.permutations(range(6)), st.sampled_from(["utf-8", "cp932", "euc-jisx0213", "utf-16"]), st.sampled_from(",;\t|")
)
def test_order_of_columns_encoding_and_separator_change_nothing(order, encoding, separator):
    lines = (line.split(",") for line in DAMAGE.replace("髙", "高").splitlines())
    text = "\n".join(separator.join(cells[at] for at in order) for cells in lines)
    first = read("damage", {"a.csv": text.encode(encoding)})["damage_records"].iloc[0]
    assert (first.lon, first.lat, first.displacement_cm, first.route) == (139.9, 35.65, 5, "高洲①号")

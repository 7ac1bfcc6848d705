"""Where a table ends. No record of its own is lost, and none of another table is counted."""

import pytest

from tests.reading import codes, offered, read, read_with, values
from tests.workbooks import workbook

ROADS = "路線名,始点,終点,舗装厚(cm)\n港線,0,200,30\n山手線,0,500,40\n"
TWO = [["港線", 30], ["山手線", 40]]


def saved(text, suffix):
    rows = [line.split(",") for line in text.splitlines()]
    if suffix == "xlsx":
        return {"a.xlsx": workbook({"表": rows})}
    width = max(map(len, rows))
    return {"a.csv": "".join(",".join(row + [""] * (width - len(row))) + "\n" for row in rows)}


def roads(tables):
    return values(tables, "route", "pavement_cm")


def found(tables):
    return list(zip(codes(tables), tables["findings"]["value"].fillna(""), strict=True))


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("below", "cells"),
    [
        ("\n路線,幅員,車線数,歩道幅\n港線,6,8,3", "A5:D6"),
        ("観測所,昼間,夜間,ピーク\n港線,60,80,30", "A4:D5"),
        ("路線名,2019,2020,2021\n港線,10,20,30", "A4:D5"),
        ("\n\n橋の一覧\n橋名,橋長\n港線,12", "A6:B8"),
        ("\n工区,着手,完了,延長,金額,業者\n港線,1,9,8,100,甲\n\n山手線,2,9,7,100,乙", "A5:F8"),
        ("【参考】昨年の交通量\n港線,10,20,30", "A4:D5"),
        ("\n表2 交通量\n港線,10,20,30", "A5:D6"),
        ("\n試料,D50,50%粒径\n港線,1,2", "A5:C6"),
        ("凡例\nA,1\nB,2", "A4:B6"),
        ("\n,凡例,○,10\n,,△,20", "B5:D6"),
    ],
)
def test_a_table_below_is_left_out_and_its_range_settles_it(below, cells, suffix):
    files = saved(ROADS + below, suffix)
    tables = read("pavement", files)
    assert (roads(tables), found(tables)) == (TWO, [("other_table", cells)])
    settled = read_with("pavement", files, offered(tables, "other_table", "range"))
    assert roads(settled) == TWO
    assert "other_table" not in codes(settled)


@pytest.mark.parametrize(
    ("between", "noted"),
    [
        ("\n", []),
        ("\n路線名,始点,終点,舗装厚(cm)\n", []),
        ("2ページ目\n路線名,始点,終点,舗装厚(cm)\n", ["row_not_read"]),
        ("\nroute,from_m,to_m,pavement_cm\n", []),
        ("凡例\nA,,,1\nroute,from_m,to_m,pavement_cm\n", ["other_table"]),
        ("小計,,,70\n\n", ["row_not_read"]),
        ("【西部】\n", ["row_not_read"]),
        ("注1,厚さは設計値\n", ["row_not_read"]),
        ("\n新道線,起点,終点,砂利\n", ["not_a_number"]),
        ("\n本町,調査中,未定,未舗装\n", ["not_a_number"]),
        ("本町,橋の手前,,\n", ["not_a_number"]),
        ("\n凡例\n○,良好\n\n", ["other_table"]),
    ],
)
def test_what_stands_between_records_does_not_end_the_table(between, noted):
    tables = read("pavement", saved(f"{ROADS}{between}川端線,0,90,25", "csv"))
    assert (roads(tables), set(codes(tables))) == ([*TWO, ["川端線", 25]], set(noted))


def test_the_title_of_each_page_is_no_record():
    page = f"舗装台帳,,,令和5年度\n{ROADS}"
    tables = read("pavement", saved(page * 2, "xlsx"))
    assert (roads(tables), codes(tables)) == (TWO * 2, [])


def test_a_footer_is_no_route_and_a_route_without_values_is_no_footer():
    tables = read("pavement", saved(f"{ROADS}\n川端線\n\n作成 道路課", "csv"))
    assert (roads(tables), codes(tables)) == ([*TWO, ["川端線", None]], ["row_not_read"])


def test_records_taken_for_another_table_come_back_with_the_wider_range():
    files = saved(f"{ROADS}本町,交差点,踏切,砂利\n川端線,0,90,25", "xlsx")
    recipe = offered(read("pavement", files), "other_table", 'range = "A1:D5"')
    tables = read_with("pavement", files, recipe)
    assert (roads(tables), set(codes(tables))) == ([*TWO, ["川端線", 25]], {"not_a_number"})


def test_no_range_is_offered_that_would_cut_off_records():
    rows = [line.split(",") for line in f"{ROADS}路線,幅員,車線数\n港線,6,8".splitlines()]
    for book in ({"a": rows, "b": rows[:3]}, {"a": rows + rows[:3]}):
        tables = read("pavement", {"a.xlsx": workbook(book)})
        assert (roads(tables), codes(tables)) == (TWO * 2, ["other_table"])
        assert "range" not in tables["findings"]["message"][0]


def test_a_list_of_other_places_below_is_no_damage():
    tables = read("damage", saved("経度,緯度,種別\n139,35,段差\n\n経度,緯度,避難所\n139,36,小学校", "csv"))
    assert (values(tables, "lat"), found(tables)) == ([35], [("other_table", "A4:C5")])


def test_a_table_above_is_named_and_the_head_of_a_form_is_not():
    files = saved(f"地区名,件数,延長\n東,3,120\n西,4,90\n\n{ROADS}", "csv")
    tables = read("pavement", files)
    assert (roads(tables), found(tables)) == (TWO, [("other_table", "A1:C3")])
    assert codes(read_with("pavement", files, offered(tables, "other_table", 'range = "A5:D"'))) == []
    assert codes(read("pavement", saved(f"港線,200,300,35\n\n{ROADS}", "csv"))) == ["other_table"]
    assert codes(read("pavement", saved(f"台帳\n年度,2023,担当,甲\n調査日,2024/1/5\n\n{ROADS}", "csv"))) == []


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("lon,lat,kind,,程度,判定基準\n139,35,step,,大,通れない\n139,36,crack,,小,通れる", "E1:F3"),
        ("lon,lat,kind,凡例,程度\n139,35,step,赤,大\n139,36,crack,青,小", "D1:E3"),
        ("lon,lat,kind,色,程度\n139,35,step,赤,大\n139,36,crack,黄,中\n,,,青,小", "D1:E4"),
        ("lon,lat,kind,,段差量,程度\n139,35,step,,5cm以上,大\n139,36,crack,,5cm未満,小", "E1:F3"),
        ("lon,lat,kind,,程度\n139,35,step,,大\n139,36,crack,,中\n,,,,小", "E1:E4"),
        ("種別,件数,,lon,lat,kind\n段差,1,,139,35,step\n合計,1,,139,36,crack", "A1:B3"),
        ("被害一覧,,,,【凡例】\nlon,lat,kind,,色,程度\n139,35,step,,赤,大\n139,36,crack", "E1:F3"),
    ],
)
def test_a_table_beside_is_left_out_and_its_range_settles_it(text, cells, suffix):
    files, right = saved(text, suffix), [["step", None], ["crack", None]]
    tables = read("damage", files)
    assert (values(tables, "kind", "severity"), found(tables)) == (right, [("other_table", cells)])
    settled = read_with("damage", files, offered(tables, "other_table", "range"))
    assert (values(settled, "kind", "severity"), codes(settled)) == (right, [])


def test_columns_taken_for_another_table_come_back_with_the_wider_range():
    files = saved("lon,lat,kind,凡例,程度\n139,35,step,赤,大\n139,36,crack,青,小", "csv")
    recipe = offered(read("damage", files), "other_table", 'range = "A1:E"')
    assert values(read_with("damage", files, recipe), "severity") == [3, 1]


def test_an_empty_column_is_a_margin():
    tables = read(
        "damage", saved("lon,lat,,kind,,程度,変位量(cm)\n139,35,,step,,大,9\n139,36,,crack,,小,1\n139,37,,step", "csv")
    )
    assert (values(tables, "severity"), codes(tables)) == ([3, 1, None], [])


@pytest.mark.parametrize(
    "sample",
    [
        *(f"{mark},○○線,50," for mark in ("例", "（例）", "記入例①", "【記載例】", "Sample", "例1")),
        ",例）国道1号,50,",
        ",○○線,50,※記入例です",
        "記入例\n,○○線,50,",
        ",○○線,50,\n↑記入例",
    ],
)
def test_a_sample_row_is_no_record(sample):
    tables = read("pavement", saved(f"No,路線名,舗装厚(cm),\n{sample}\n1,港線,30\n2,山手線,40", "csv"))
    assert (roads(tables), set(codes(tables))) == (TWO, {"row_not_read"})


def test_names_that_resemble_a_sample_are_records():
    assert len(roads(read("pavement", saved("路線名,舗装厚(cm)\n例幣使街道,30\n条例線,40", "csv")))) == 2
    text = "試料,孔番,上端,下端,Fc\n" + "".join(f"Sample {n},B-1,{n},{n}.5,30\n" for n in (1, 2))
    assert values(read("soil_tests", {"a.csv": text}), "top_m") == [1, 2]

from datetime import date

import pytest

from tests.reading import codes, read
from tests.workbooks import old_workbook, workbook
from transforms.readers.files.decoding import decode
from transforms.sources.registry import SOURCES
from transforms.values.cells import parser

FIELDS = {field.name: field for source in SOURCES.values() for form in source.forms for field in form.fields}


def parsed(name, text):
    try:
        return parser(FIELDS[name])(text)
    except (ValueError, OverflowError):
        return "bad"


def pavement(data, *columns, name="a.csv", **settings):
    tables = read("pavement", {name: data}, **settings)
    return tables["pavement_records"][list(columns)].to_numpy().tolist(), codes(tables)


@pytest.mark.parametrize(
    ("name", "texts", "value"),
    [
        ("n_value", "50/12 ５０／１２ 50/12cm 50/120mm", 125),
        ("n_value", "3/45", 2),
        ("n_value", "自沈 0/50", 0),
        ("n_value", "50/0", 3000),
        ("n_value", "50/120 50/40 0/0 50以上 >50 1/2/3 Dec-50", "bad"),
        ("displacement_cm", "(5) ▲5 5- 10-5 約 5～10～15 約5以上", "bad"),
        ("from_m", "1k200 1K+200 1km200m 1.2km 1.2kp KP1.2 K.P.1.2 1.2k", 1200),
        ("from_m", "No.5+20 5+20 1k20", "bad"),
        ("water_table_m", "GL-1.5 G.L.-1.50m GL-150cm", 1.5),
        ("water_table_m", "TP+1.5 GL+1.5", "bad"),
        ("elevation_m", "T.P.-0.5m EL=-0.5", -0.5),
        ("year", "昭和50年 S50 昭50 ㍼５０年度 1975.0 S50.4.1 27485", 1975),
        ("year", "平成元年 H1", 1989),
        ("year", "S0 S75 50 昭和50年代", "bad"),
        ("start_date", "R3.6.30 R03/06/30 令和3年6月30日(水) 44377.5 2021-06-29T15:00:00Z", date(2021, 6, 30)),
        ("start_date", "2021/6/30/16:27 2021年6月30日15:30 2021年6月30日(水)午後3時", date(2021, 6, 30)),
        ("start_date", "3.6.30 06/05/2011 6月30日", "bad"),
        ("lon", "139°54′36″ 139°54’36” 東経139度54分36秒 139°54.6'E 139:54:36 139-54-36 E139.91", 139.91),
        ("lon", "139°60′00″ 35°39′00″N 139°54.5′30″ 139.54.36", "bad"),
    ],
)
def test_notations(name, texts, value):
    expected = pytest.approx(value, abs=1e-9) if isinstance(value, float) else value
    assert {text: parsed(name, text) for text in texts.split()} == dict.fromkeys(texts.split(), expected)


@pytest.mark.parametrize(
    "text",
    [
        "経度(度),経度(分),経度(秒),緯度(度),緯度(分),緯度(秒),kind\n",
        "経度,,,緯度,,,kind\n度,分,秒,度,分,秒,\n",
    ],
)
def test_degrees_minutes_and_seconds_in_columns_of_their_own(text):
    tables = read("damage", {"a.csv": text + "139,54,36,35,39,0,step\n139,,36,35,39,0,step\n"})
    assert tables["damage_records"][["lon", "lat"]].to_numpy().tolist() == [pytest.approx([139.91, 35.65])]
    assert codes(tables) == ["not_a_number"]


def test_an_angle_packed_into_a_decimal_is_not_taken_for_degrees():
    text = "経度(度分秒),緯度(度分秒),kind\n139.5436,35.3900,step\n"
    assert codes(read("damage", {"a.csv": text})) == ["ambiguous_number"]


def test_ditto_marks_totals_and_notes():
    text = "No,路線名,舗装厚(cm)\n0,〃,9\n1,幹線9号,40\n2,〃,同上\n,幹線9号 計,80\n3,同上,25\n合 計,,105\n※は推定,,\n"
    rows, found = pavement(text, "route", "pavement_cm")
    assert rows == [["幹線9号", 40], ["幹線9号", 40], ["幹線9号", 25]]
    assert found == ["missing_value", *["row_not_read"] * 3]


@pytest.mark.parametrize("save", [lambda rows, merge: workbook({"a": rows}, merge), old_workbook])
def test_a_group_heading_is_not_taken_for_its_first_column(save):
    rows = [["台帳"], ["路線名", "舗装厚(mm)", "", "", "", "区間"], ["", "表層", "上層路盤", "下層路盤", "計", "始点"]]
    data = save([*rows, ["A", 50, 150, 200, 450, 7]], (1, 0, 2, 0, "路線名"))
    assert pavement(data, "surface_cm", "subbase_cm", "pavement_cm", "from_m", name="a.xls") == ([[5, 20, 45, 7]], [])
    assert pavement("路線名,舗装厚(cm),\n,As,路盤\nA,5,30\n") == ([], ["missing_column"])


@pytest.mark.parametrize(
    "header",
    ["route,舗装厚(mm)\n,(mm)", "舗装台帳（単位：mm）\nroute,舗装厚", "路線名,舗装厚(mm)\nroute,pavement"],
)
def test_a_unit_in_another_row(header):
    assert pavement(f"{header}\nA,450\n", "pavement_cm") == ([[45]], [])


def test_a_second_table_on_the_sheet_has_its_own_columns_and_units():
    text = "route,始点,舗装厚(cm)\nA,1,40\nroute,舗装厚(mm),始点\nB,250,2\n"
    assert pavement(text, "from_m", "pavement_cm") == ([[1, 40], [2, 25]], [])


@pytest.mark.parametrize(
    ("cells", "metres", "rejected"),
    [
        (["100,5", "2.500,5", "1.200"], [100.5, 2500.5, 1200], 0),
        (["100,5", "1,200"], [100.5, 1.2], 0),
        (["100,5", "1.200"], [100.5], 1),
        (["100.5", "１，２００", "1,300m"], [100.5, 1200, 1300], 0),
        (["1\xa0200", "1\u202f300,5"], [1200, 1300.5], 0),
        (["100.5", "1,5"], [100.5], 1),
    ],
)
def test_commas_and_points(cells, metres, rejected):
    text = "route;pavement_cm;from_m\n" + "".join(f"A;5;{cell}\n" for cell in cells)
    assert pavement(text, "from_m") == ([[one] for one in metres], ["ambiguous_number"] * rejected)


@pytest.mark.parametrize("name", ["高洲", "幹線9号", "本町", "さくら通り", "中央", "砂質シルト"])
def test_euc_jp_is_told_from_cp932(name):
    data = f"route,pavement_cm\n{name},5\n".encode("euc-jp")
    assert pavement(data, "route") == ([[name]], ["encoding_assumed"])


@pytest.mark.parametrize("name", ["ｼﾙﾄ", "ﾚｷ", "ｺﾝｸﾘｰﾄｶﾞﾗ", "ﾁｭｳｵｳ1", "髙洲①㈱"])
def test_half_width_kana_stay_cp932(name):
    assert decode(name.encode("cp932")) == (name, "cp932")


def test_a_foreign_code_page_is_named():
    assert pavement("route,pavement_cm\n幹線9号,5\n".encode("gbk"))[1] == ["encoding_assumed"]


def test_xls_with_dates_and_merged_cells():
    rows = [["規制一覧"], ["路線名", "始点", "終点", "規制", "開始日"], ["", 0, 5.5, "通行止", date(2011, 3, 11)]]
    data = old_workbook([*rows, ["", 6, 9, "〃", "H23.4.1"]], (2, 0, 3, 0, "髙洲①"))
    found = read("restrictions", {"a.xls": data})["restriction_records"][["route", "to_m", "kind", "start_date"]]
    assert found.to_numpy().tolist() == [
        ["髙洲①", 5.5, "closure", date(2011, 3, 11)],
        ["髙洲①", 9, "closure", date(2011, 4, 1)],
    ]


def test_a_hidden_sheet_is_named_and_not_read():
    sheets = {name: [["route", "pavement_cm"], [name, 5]] for name in ("新", "旧")}
    assert pavement(workbook(sheets, hidden=["旧"]), "route", name="a.xlsx") == ([["新"]], ["sheet_not_read"])

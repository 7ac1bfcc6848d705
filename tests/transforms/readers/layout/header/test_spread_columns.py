"""A value in several columns, in each way that a register heads them."""

import io

import pytest
import xlsxwriter

from tests.reading import codes, read, values

PLACE = pytest.approx([140 + 7 / 60 + 30 / 3600, 36 + 4 / 60 + 1.8 / 3600])


def sheet(text, *merges):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        page, rows = book.add_worksheet(), [line.split(",") for line in text.splitlines()]
        for merge in merges:
            page.merge_range(merge, "")
        for number, row in enumerate(rows):
            page.write_row(number, 0, row)
    return {"a.xlsx": buffer.getvalue()}


def blows(files):
    tables = read("borings", {"a.csv": files} if isinstance(files, str) else files)
    return values({"": tables["logged_tests"]}, "blows", "penetration_cm"), codes(tables)


@pytest.mark.parametrize(
    "files",
    [
        {"a.csv": "kind,東経,,,北緯,,\nstep,140,7,30,36,4,1.8"},
        {"a.csv": "kind,経度,経度,経度,緯度,緯度,緯度\nstep,140,7,30,36,4,1.8"},
        {"a.csv": "kind,経度,,緯度,\nstep,140,7.5,36,4.03"},
        {"a.csv": "kind,経度,,,,,,緯度,,,,,\nstep,140,°,7,′,30,″,36,°,4,′,1.8,″"},
        {"a.csv": "kind,経度,分,秒,緯度,分,秒\nstep,140,7,30,36,4,1.8"},
        {"a.csv": "kind,位置(世界測地系),,,,,\n,経度,,,緯度,,\n,度,分,秒,度,分,秒\nstep,140,7,30,36,4,1.8"},
        {"a.csv": "台帳\nkind,経度(度分秒),,,緯度(度分秒),,\n,度,分,秒,度,分,秒\nstep,140,7,30,36,4,1.8"},
        sheet("kind,位置,,,,,\n,経度,,,緯度,,\nstep,140,7,30,36,4,1.8", "A1:A2", "B1:G1", "B2:D2", "E2:G2"),
        sheet("kind,座標\n,経度,,,緯度\n,°,′,″,°,′,″\nstep,140,7,30,36,4,1.8", "A1:A3", "B1:G1", "B2:D2", "E2:G2"),
    ],
)
def test_degrees_minutes_and_seconds(files):
    tables = read("damage", files)
    assert (values(tables, "lon", "lat"), codes(tables)) == ([PLACE], [])


@pytest.mark.parametrize(
    ("text", "ends", "by_post"),
    [
        ("起点,,終点,\nA,40,3,+7.5,4,+0", [67.5, 80], False),
        ("起点,,終点,\nA,40,No.3,7.5,No.4,", [67.5, 80], False),
        ("起点,,,,終点,,,\nA,40,No.,3,+,7.5,No.,4,+,0", [67.5, 80], False),
        ("起点,,終点,\nA,40,No.,3,No.,4", [60, 80], False),
        ("起点,,終点,\n,,No.,+,No.,+\nA,40,3,7.5,4,-2", [67.5, 78], False),
        ("起点,,終点,\n,,No.,m,No.,m\nA,40,3,7.5,4,0", [67.5, 80], False),
        ("起点No.,+,終点No.,+\nA,40,3,7.5,4,0", [67.5, 80], False),
        ("起点測点,,終点測点,\nA,40,3,7.5,4,0", [67.5, 80], False),
        ("起点(km),起点(m),終点(km),終点(m)\nA,40,3,50,4,0", [3050, 4000], False),
        ("起点,,終点,\n,,km,m,km,m\nA,40,3,50,4,0", [3050, 4000], False),
        ("区間,,,\n,,起点,,終点,\n,,km,m,km,m\nA,40,3,50,4,0", [3050, 4000], False),
        ("起点,,,終点,,\nA,40,3,k,50,4,k,0", [3050, 4000], True),
        ("起点KP,,終点KP,\nA,40,3,50,4,0", [3050, 4000], True),
    ],
)
def test_chainage(text, ends, by_post):
    tables = read("pavement", {"a.csv": f"路線名,舗装厚(cm),{text}"}, station_m=20)
    assert (values(tables, "from_m", "to_m", "by_post"), codes(tables)) == ([[*ends, by_post]], [])


def test_parts_that_make_no_chainage_cost_the_row():
    text = "路線名,舗装厚(cm),起点,,終点,\nA,40,3,+5,4,+0\nA,40,,+5,4,+0\nA,40,3,不明,4,+0\nA,40,,,,"
    tables = read("pavement", {"a.csv": text}, station_m=20)
    assert (values(tables, "from_m"), codes(tables)) == ([65, None], ["not_a_number"] * 2)
    assert codes(read("pavement", {"a.csv": text}))[0] == "station_length_missing"


def test_one_distance_in_two_units_is_not_added_up():
    for row in ("1.2,1200", "2,2000", "0.3,300"):
        text = f"路線名,舗装厚(cm),起点(km),起点(m)\nA,40,{row}"
        assert codes(read("pavement", {"a.csv": text})) == ["repeated_heading"]


def test_a_bad_offset_costs_its_row_alone():
    tables = read("pavement", {"a.csv": "路線名;舗装厚(cm);起点(km);起点(m)\nA;40;1;50,5\nA;40;2;約50"})
    assert (values(tables, "from_m"), codes(tables)) == ([1050.5], ["not_a_number"])


def test_a_post_in_two_columns():
    assert values(read("posts", {"a.csv": "路線名,距離標,,lon,lat\nA,12,300,139,35"}), "kp_km") == [12.3]


def test_a_unit_in_a_column_of_its_own():
    tables = read("damage", {"a.csv": "lon,lat,kind,変位量,単位\n140,36,step,30,mm\n140,36,step,0.2,m"})
    assert values(tables, "displacement_cm") == [3, 20]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("打撃回数,,\n,,0~10,10~20,20~30\nB,1,2,3,4\nB,2,20,30/4,\nB,3,1/20,,2", [[9, 30], [50, 14], [3, 30]]),
        ("打撃回数,,,,貫入量(cm)\n,,計,10cm,20cm,30cm,\nB,1,9,2,3,4,32\nB,2,,1,1,1,30", [[9, 32], [3, 30]]),
        ("10cmごとの打撃回数,,,貫入量(cm)\nB,1,2,3,4,30", [[9, 30]]),
        ("打撃回数,,,,貫入量(cm)\nB,1,2,3,4,9,30", [[9, 30]]),
        ("10cmごとの打撃回数,,,打撃回数,貫入量(cm)\nB,1,2,3,4,9,30", [[9, 30]]),
        ("打撃回数(10cm),打撃回数(20cm),打撃回数(30cm)\nB,1,2,3,4", [[9, 30]]),
        ("打撃回数0-10,打撃回数10-20,打撃回数20-30\nB,1,2,3,4", [[9, 30]]),
        ("打撃回数,,,貫入量(mm),,\n,,0~10,10~20,20~30,0~10,10~20,20~30\nB,1,20,30,,100,40,", [[50, 14]]),
        ("標準貫入試験,,,,\n,,打撃回数,,,,貫入量(cm)\n,,15~25,25~35,35~45,合計,\nB,1,2,3,4,9,30", [[9, 30]]),
        ("打撃回数,,,,貫入量(cm)\n,,1回目,2回目,3回目,計,\nB,1,2,3,4,7,30", [[7, 30]]),
    ],
)
def test_blows_by_ten_centimetres(text, expected):
    assert blows(f"孔番,開始深度,{text}") == (expected, [])


def test_steps_give_a_penetration_that_is_left_blank():
    assert blows("孔番,開始深度,打撃回数,,,貫入量(mm)\n,,0~10,10~20,20~30,\nB,1,2/45,,,") == ([[2, 45]], [])


def test_no_is_a_part_of_a_chainage_alone():
    assert blows("ボーリング,開始,打撃,貫入量\nNo.,深度,回数,(cm)\nB,1,7,30") == ([[7, 30]], [])


def test_steps_that_do_not_give_the_test():
    head = "孔番,開始深度,打撃回数,,,,貫入量(cm)\n,,0~10,10~20,20~30,計,\n"
    assert blows(f"{head}B,1,2,,4,,30\nB,2,2,3,4,19,30") == ([], ["not_a_number"] * 2)
    assert blows("孔番,開始深度,10cmごとの打撃回数,貫入量(cm)\nB,1,2,30") == ([], ["missing_column"])
    assert blows("孔番,開始深度,打撃回数,,\n,,0~15,15~30,30~45\nB,1,2,3,4") == ([], ["missing_column"])


def test_the_binder_counts_where_the_file_has_one_and_a_blank_one_is_not_none():
    files = {
        "a.csv": "路線名,舗装厚(mm),,,\n,表層,基層,上層路盤,下層路盤\nA,40,60,100,150\nA,40,,100,150\nA,40,0,100,150",
        "b.csv": "路線名,表層(cm),上層路盤(cm),下層路盤(cm)\nB,4,10,15",
    }
    tables = read("pavement", files)
    assert values(tables, "binder_cm", "pavement_cm") == [[6, 35], [None, None], [0, 29], [None, 29]]
    assert codes(tables) == ["total_unknown"]


def test_a_course_with_no_column_of_ours_stops_a_sum_and_not_a_total():
    head = "路線名,表層(cm),As安定処理(cm),上層路盤(cm),下層路盤(cm),舗装厚(cm)\n"
    assert codes(read("pavement", {"a.csv": f"{head}A,4,8,10,15,"})) == ["course_not_read"]
    assert values(read("pavement", {"a.csv": f"{head}A,4,8,10,15,37\nA,4,0,10,15,"}), "pavement_cm") == [37, 29]

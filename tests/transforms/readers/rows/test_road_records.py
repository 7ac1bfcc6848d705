"""Damage, restrictions, posts and pavement, as surveys and registers write them."""

from datetime import date

import pytest
import shapely

from tests.reading import codes, layer_of, read, values
from tests.workbooks import workbook

LINE = "LINESTRING (139.9 35.65, 139.91 35.65)"


def damage(heading, cell):
    kind = ("", "") if heading == "kind" else (",kind", ",step")
    return read("damage", {"a.csv": f'lon,lat,{heading}{kind[0]}\n139,35,"{cell}"{kind[1]}\n'})


def pavement(headings, cells, **recipe):
    return read("pavement", {"a.csv": f"路線名,舗装厚(cm),{headings}\nA,40,{cells}\n"}, **recipe)


@pytest.mark.parametrize(
    ("cell", "kind", "kinds", "found"),
    [
        ("噴砂・段差", "sand_boil", "sand_boil, step", []),
        ("段差 噴砂、亀裂及び段差", "step", "step, sand_boil, crack", []),
        ("Sand boil / crack", "sand_boil", "sand_boil, crack", []),
        ("沈下・陥没", "settlement", "settlement", []),
        ("マンホール浮上・突出", "manhole_uplift", "manhole_uplift", []),
        ("段差（橋台背面・上り）", "step", "step", []),
        ("その他（段差）", "other", "other, step", []),
        ("亀裂（段差あり）", "crack", "crack, unknown", ["unknown_value"]),
        ("崩落・段差", "step", "unknown, step", ["unknown_value"]),
        ("噴砂（なし）", "unknown", "unknown", ["unknown_value"]),
        ("噴砂 なし", "unknown", "unknown", ["unknown_value"]),
        ("", "unknown", "unknown", ["kind_blank"]),
        ("N/A", "unknown", "unknown", ["kind_blank"]),
    ],
)
def test_kinds(cell, kind, kinds, found):
    tables = damage("kind", cell)
    assert (values(tables, "kind", "kinds"), codes(tables)) == ([[kind, kinds]], found)


@pytest.mark.parametrize(
    ("unit", "cell", "cm", "qualifier"),
    [
        ("cm", "約5", 5, "about"),
        ("mm", "50程度", 5, "about"),
        ("mm", "約5cm", 5, "about"),
        ("cm", "5～10", 10, "range"),
        ("mm", "5〜10cm", 10, "range"),
        ("mm", "5cm～10", 10, "range"),
        ("cm", "50mm～0.1m", 10, "range"),
        ("cm", "-5～-10", -10, "range"),
        ("m", "0.1以上", 10, "at_least"),
        ("cm", "５未満", 5, "at_most"),
        ("cm", "5", 5, None),
    ],
)
def test_amounts_that_are_not_one_number(unit, cell, cm, qualifier):
    tables = damage(f"変位量({unit})", cell)
    assert (values(tables, "displacement_cm", "displacement_qualifier"), codes(tables)) == ([[cm, qualifier]], [])


@pytest.mark.parametrize(
    ("name", "cell", "value", "found"),
    [
        ("displacement_cm", "1e999", None, ["not_a_number"]),
        ("displacement_cm", "①", None, ["not_a_number"]),
        ("displacement_cm", "-999", None, ["out_of_range"]),
        ("severity", "軽微", None, ["not_a_number"]),
        ("severity", "大（う回路確保作業中）", 3, []),
        ("date", "先週", None, ["not_a_date"]),
        ("action", "経過観察", None, []),
        ("action", "-", None, []),
        ("action", "不明", "unknown", []),
        ("action", "unknown", "unknown", []),
        ("action", "通行不能", "unknown", ["unknown_value"]),
        ("action", "なし（通行止め）", "unknown", ["unknown_value"]),
        ("from_m", "本町", None, ["not_a_number"]),
    ],
)
def test_an_optional_cell_costs_only_itself(name, cell, value, found):
    tables = damage(name, cell)
    assert (values(tables, name), codes(tables)) == ([value], found)


def test_a_bad_cell_is_never_good_news():
    roads = read("roads", {"a.geojson": layer_of((LINE, {"route": "-", "surveyed": "一部"}))})
    assert (values(roads, "route", "surveyed"), codes(roads)) == ([[None, False]], ["unknown_value"])
    text = "路線名,始点,終点,規制内容,終了日\nA,0,9,通行止め,継続中\nA,0,9,徐行,3月末\nA,0,x,通行止め,\n"
    closures = read("restrictions", {"a.csv": text})
    assert values(closures, "kind", "end_date") == [["closure", None], ["unknown", None]]
    assert sorted(codes(closures)) == ["not_a_date", "not_a_number", "unknown_value"]


def test_a_blank_that_would_mean_something_else_costs_the_row():
    tests = read("borings", {"a.csv": "孔番,開始深度,打撃回数,貫入量(cm)\nB,1,50,少し\n"})
    assert (len(tests["logged_tests"]), codes(tests)) == (0, ["not_a_number"])
    samples = read("soil_tests", {"a.csv": "孔番,上端深度,下端深度,Fc,10%粒径(mm)\nB,2,3,35,<0.001\n"})
    assert values(samples, "fines_pct", "d10_mm") == [[35, None]]


def test_a_list_of_something_else_is_no_damage():
    sites = [["孔番", "経度", "緯度"], ["B-1", 139, 35]]
    assert codes(read("damage", {"a.xlsx": workbook({"孔": sites})})) == ["wrong_source"]
    sheets = {"写真": [["経度", "緯度"], [139, 35]], "被害": [["経度", "緯度", "種別"], [139, 35, "段差"]]}
    tables = read("damage", {"a.xlsx": workbook(sheets)})
    assert (values(tables, "kind"), codes(tables)) == (["step"], ["sheet_not_read"])


def test_a_file_without_kinds_has_one_finding():
    tables = read("damage", {"a.csv": "経度,緯度,被災規模,調査日\n" + "139,35,大,R6.1.5\n" * 3})
    assert values(tables, "kinds", "severity", "date") == [["unknown", 3, date(2024, 1, 5)]] * 3
    assert codes(tables) == ["kind_missing"]


@pytest.mark.parametrize(
    "wkt", [LINE, "MULTIPOINT (139 35, 140 36)", "POLYGON ((139 35, 140 35, 140 36, 139.9 35.1, 139 35))"]
)
def test_damage_keeps_its_shape_and_a_point_on_it(wkt):
    tables = read("damage", {"a.geojson": layer_of((wkt, {"kind": "crack"}))})
    [(shape, lon, lat)] = values(tables, "geometry", "lon", "lat")
    assert shape.equals(shapely.from_wkt(wkt))
    assert shape.intersects(shapely.Point(lon, lat))


def test_a_row_of_damage_has_a_position_or_a_route_and_chainage():
    text = "経度,緯度,路線名,距離標,種別\n139,35,,,段差\n,,A,12.3,段差\n0,0,A,1k200,段差\n,,A,,段差\n,,,1.5,段差\n"
    tables = read("damage", {"a.csv": text})
    assert values(tables, "geometry", "lon", "from_m", "by_post") == [
        [shapely.Point(139, 35), 139, None, False],
        [None, None, 12300, True],
        [None, None, 1200, True],
    ]
    assert codes(tables) == ["missing_position"] * 2


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("始点,終点", "100,0.3km", [100, 300, False]),
        ("始点,終点", "12k300,12K+50", [12300, 12050, True]),
        ("始点,終点", "KP12.3,12.4kp", [12300, 12400, True]),
        ("始点,終点", "0,1k200", [0, 1200, True]),
        ("始点KP,終点KP", "12.3,12.1", [12300, 12100, True]),
        ("距離標（自）,距離標（至）", "12.3,12k400", [12300, 12400, True]),
        ("起点キロポスト(m),終点キロポスト(m)", "12300,12400", [12300, 12400, True]),
        ("始点(km),終点(km)", "No.5+10,No.7-2.5", [110, 137.5, False]),
    ],
)
def test_chainages(headings, cells, expected):
    tables = pavement(headings, cells, station_m=20)
    assert (values(tables, "from_m", "to_m", "by_post"), codes(tables)) == ([expected], [])


@pytest.mark.parametrize(
    ("headings", "cells", "code"),
    [
        ("始点,終点", "300,100", "reversed_range"),
        ("始点,終点", "12.3,12k500", "ambiguous_number"),
        ("始点,終点", "No.5+60,No.9", "not_a_number"),
        ("始点KP,終点KP", "12300,12400", "out_of_range"),
    ],
)
def test_a_chainage_in_doubt_costs_its_row(headings, cells, code):
    tables = pavement(headings, cells, station_m=20)
    assert (values(tables, "route"), codes(tables)) == ([], [code])


def test_posts_as_the_ministry_lists_them():
    header = "路線,現旧新区分,地点標名称,緯度（度）,緯度（分）,緯度（秒）,経度（度）,経度（分）,経度（秒）\n"
    tables = read("posts", {"a.csv": header + "8,現道,386.1,36,15,36,136,14,24\n8.0,現道,12k300,36,0,0,136,0,0\n"})
    assert values(tables, "route", "kp_km") == [["8", 386.1], ["8", 12.3]]
    assert values(tables, "lon", "lat")[0] == pytest.approx([136.24, 36.26])


def test_pavement_as_lines():
    tables = read("pavement", {"a.geojson": layer_of((LINE, {"舗装厚(cm)": 40}))})
    assert values(tables, "route", "pavement_cm", "by_post", "geometry") == [[None, 40, False, shapely.from_wkt(LINE)]]


@pytest.mark.parametrize(
    ("headings", "cells", "recipe"),
    [
        ("経度(秒),経度(分),経度(度),緯度(秒),緯度(分),緯度(度)", "24,14,136,36,15,36", {}),
        ("緯度_度,経度_度,緯度_分,経度_分,緯度_秒,経度_秒", "36,136,15,14,36,24", {}),
        ("緯度,分,秒,経度,分,秒", "36.0,15.0,36.0,136.0,14.0,24.0", {}),
        ("lat_deg,lat_min,lon_deg,lon_min", "36,15.6,136,14.4", {}),
        ("緯度(度),緯度(分),緯度(秒),経度(度),経度(分),経度(秒)", "36.26,,,136.24,-,-", {}),
        ("N度,N分,N秒,E度,E分,E秒", "36,15,36,136,14,24", {"lat": "N度", "lon": "E度"}),
        ("緯度,経度,緯度(度),緯度(分),経度(度),経度(分)", "36.26,136.24,36,1,136,1", {"lat": "緯度", "lon": "経度"}),
    ],
)
def test_degrees_find_their_own_minutes_and_seconds(headings, cells, recipe):
    tables = read("posts", {"a.csv": f"路線,kp,{headings}\n8,1,{cells}\n"}, columns=recipe)
    assert (values(tables, "lon", "lat"), codes(tables)) == ([pytest.approx([136.24, 36.26])], [])


def test_degrees_that_lack_their_minutes_are_no_position():
    text = "路線,kp,緯度,分,秒,経度,分,秒\n8,1,36,,,136,14,24\n8,1,36,,36,136,14,24\n"
    assert codes(read("posts", {"a.csv": text})) == ["not_a_number"] * 2


def test_a_doubt_in_an_optional_cell_does_not_lose_the_damage():
    rows = [["経度", "緯度", "種別", "変位量(cm)", "路線名"], [139, 35, "段差", "1,5", "〃"], [139, 35, "〃", 2, "A"]]
    tables = read("damage", {"a.xlsx": workbook({"被害": rows})})
    assert values(tables, "kind", "displacement_cm", "route") == [["step", None, None], ["step", 2, "A"]]
    assert sorted(codes(tables)) == ["ambiguous_number", "missing_value"]


def test_reversed_dates_do_not_open_a_road():
    tables = read(
        "restrictions", {"a.csv": "路線名,始点,終点,規制内容,開始日,終了日\nA,0,9,通行止め,R6.12.28,R6.1.5\n"}
    )
    assert (values(tables, "kind", "start_date", "end_date"), codes(tables)) == (
        [["closure", None, None]],
        ["reversed_range"],
    )

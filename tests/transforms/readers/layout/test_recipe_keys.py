import json
from datetime import date

import geopandas as gpd
import pytest
import shapely

from tests.deliveries import zipped
from tests.reading import codes, layer_of, read, read_with, values
from tests.workbooks import workbook

LINE = "LINESTRING (139.9 35.65, 139.91 35.65)"
TABLE = "lon,lat,kind\n139,35,step\n"


def test_every_key_at_once():
    rows = [["台帳", "単位：mm"], ["", "道", "位置", "形", "度合", "変位量", "写真番号", "路線名"]]
    rows += [["", "A", 1.5, "段差・ずれ", "甚大", 70, "P-1", "x"], ["", "A", 2, "噴砂", "小", 0, "", "x"], ["", "合計"]]
    book = workbook({"旧": [["lon", "lat", "kind"], [139, 35, "step"]], "台帳": rows}, hidden=["台帳"])
    toml = """
        [sources.damage]
        set = { event = "noto-2024", date = 2024-01-05 }
        values.severity = { "甚大" = "large" }
        [[sources.damage.files]]
        match = "*survey*.xlsx"
        sheet = "台帳"
        range = "B2:G4"
        columns = { route = "道", from_m = "位置", kind = "形", severity = "度合" }
        values = { displacement_cm = { "0.0" = "unknown" }, kind = { "ずれ" = "crack" } }
        units = { from_m = "km" }
        keep = ["写真番号"]
    """
    tables = read_with("damage", {"damage/2024-01-05/Survey.xlsx": book}, toml)
    assert values(tables, "route", "from_m", "kinds", "severity", "displacement_cm", "event", "date") == [
        ["A", 1500, "step, crack", 3, 7, "noto-2024", date(2024, 1, 5)],
        ["A", 2000, "sand_boil", 1, None, "noto-2024", date(2024, 1, 5)],
    ]
    assert list(map(json.loads, values(tables, "attributes"))) == [{"写真番号": "P-1"}, {"写真番号": None}]
    assert codes(tables) == []


def test_the_first_match_holds_and_overrides_the_section():
    files = [{"match": "a.*", "columns": {"kind": "kind"}}, {"match": "[ab].csv", "set": {"kind": "heave"}}]
    contents = {"a.csv": TABLE, "b.csv": TABLE, "c.csv": TABLE, "z.zip": zipped({"b.csv": TABLE, "d.csv": TABLE})}
    tables = read("damage", contents, set={"kind": "other"}, files=files)
    assert values(tables, "kind") == ["step", "heave", "other", "heave", "other"]


def test_of_a_list_the_first_filled_heading_counts_with_its_own_unit():
    text = "lon,lat,kind,b(cm),a(mm)\n139,35,step,1,50\n139,35,step,2,-\n139,35,step,,\n"
    tables = read("damage", {"a.csv": text}, columns={"displacement_cm": ["a(mm)", "b(cm)"]})
    assert values(tables, "displacement_cm") == [5, 2, None]


def test_numbers_in_a_recipe_are_in_the_columns_own_unit():
    files = {"a.csv": "lon,lat,kind,変位量(mm)\n139,35,step,大\n139,35,step,20\n"}
    assert values(read("damage", files, values={"displacement_cm": {"大": 30}}), "displacement_cm") == [30, 2]
    assert values(read("damage", files, set={"displacement_cm": 4}), "displacement_cm") == [4, 4]


def test_false_leaves_a_column_unread_and_unreported():
    tables = read("damage", {"a.csv": "lon,lat,kind,路線名\n139,35,step,A\n"}, columns={"route": False, "kind": False})
    assert (values(tables, "kind", "route"), codes(tables)) == ([["unknown", None]], [])


def test_a_boring_table_takes_the_same_recipe():
    recipe = {"set": {"boring": "B-1"}, "columns": {"bottom_m": "深さ"}, "units": {"bottom_m": "cm"}}
    layers = read("borings", {"a.csv": "深さ,土質名\n250,砂\n"}, **recipe)["logged_layers"]
    assert layers[["boring", "bottom_m"]].to_numpy().tolist() == [["B-1", 2.5]]


def test_sheet_names_a_layer(tmp_path):
    for name in ("old", "new"):
        frame = gpd.GeoDataFrame({"route": [name]}, geometry=[shapely.from_wkt(LINE)], crs=6668)
        frame.to_file(tmp_path / "a.gpkg", layer=name)
    tables = read("roads", {"a.gpkg": (tmp_path / "a.gpkg").read_bytes()}, sheet="new")
    assert (values(tables, "route"), codes(tables)) == (["new"], [])


@pytest.mark.parametrize(
    ("recipe", "code"),
    [
        ({"columns": {"severity": "度合"}}, "named_column_missing"),
        ({"columns": {"kind": "形"}}, "named_column_missing"),
        ({"keep": ["写真"]}, "named_column_missing"),
        ({"sheet": "台帳"}, "recipe_not_applied"),
        ({"range": "A1:C2"}, "rows_below_range"),
        ({"range": "A8:C"}, "empty_file"),
    ],
)
def test_what_a_recipe_names_and_the_file_lacks_is_a_finding(recipe, code):
    assert codes(read("damage", {"a.csv": TABLE + "139,35,crack\n"}, files=[{"match": "*", **recipe}])) == [code]


def test_a_feed_whose_rows_have_different_headings():
    expressway = {"道路名": "九州道", "規制内容": "全面通行止め", "始点": "八代IC", "規制種別": "災害"}
    other = {
        "路線名": "国道3号",
        "規制開始_内容": "片側交互通行",
        "規制種別": "災害",
        "規制開始_日時": "2026/7/28/16:27",
    }
    tables = read("restrictions", {"a.geojson": layer_of((LINE, expressway), ("POINT (139 35)", other), (LINE, {}))})
    assert values(tables, "route", "kind", "start_date") == [
        ["九州道", "closure", None],
        ["国道3号", "lane_restriction", date(2026, 7, 28)],
        [None, "unknown", None],
    ]

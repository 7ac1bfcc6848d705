"""Each recipe that a finding prints is pasted into a study, and must give the right result."""

import geopandas as gpd
import pytest
import shapely

from ekijo.loose.files import load_files
from tests.deliveries import zipped
from tests.reading import codes, layer_of, offered, read, read_with, values
from tests.workbooks import workbook

LINE = "LINESTRING (139.9 35.65, 139.91 35.65)"


def layer(**attributes):
    return {"a.geojson": layer_of((LINE, attributes))}


@pytest.mark.parametrize(
    ("source", "files", "code", "choices", "column", "expected"),
    [
        ("roads", layer(a="富山県緊急通行確保路線", b="国道8号"), "missing_column", [], "route", "国道8号"),
        ("roads", layer(a="北国街道", b="国道8号"), "missing_column", ['columns.route = "b"'], "route", "国道8号"),
        ("roads", layer(), "missing_column", ["columns.route = false"], "route", None),
        ("districts", {"a.geojson": layer_of(("POLYGON ((139 35, 139 36, 140 35, 139 35))", {"n": "東自治会"}))},
         "missing_column", [], "district", "東自治会"),
        ("damage", {"a.csv": "p,q,r\n35.651,139.912,段差\n"}, "missing_column", [], ("lon", "lat", "kind"),
         [139.912, 35.651, "step"]),
        ("damage", layer(状況="段差"), "kind_missing", [], "kind", "step"),
        ("damage", layer(), "kind_missing", ['set.kind = "crack"'], "kind", "crack"),
        ("damage", layer(kind="step", name="国道8号"), "route_not_read", [], "route", "国道8号"),
        ("damage", layer(管径=200), "wrong_source", ["columns.kind = false"], "kind", "unknown"),
        ("damage", layer(kind="step", 変位量="1", 変位="2"), "repeated_heading",
         ['columns.displacement_cm = "変位"'], "displacement_cm", 2),
        ("damage", {"a.csv": "lon,lat,kind,変位量(左右)\n139,35,step,50\n"}, "unknown_unit",
         ['units.displacement_cm = "mm"'], "displacement_cm", 5),
        ("damage", {"a.csv": "x,y,kind\n0.001,0,step\n"}, "missing_crs", ['crs = "EPSG:6677"'], "lat",
         pytest.approx(36)),
        ("restrictions", layer(name="国道8号"), "kind_missing", ['set.kind = "repair"'], ("route", "kind"),
         ["国道8号", "repair"]),
        ("pavement", {"a.csv": "路線名,始点,舗装厚(cm)\nA,No.5+10,40\n"}, "station_length_missing", ["station_m = 20"],
         "from_m", 110),
        ("pavement", {"a.csv": "路線名,厚さ(ミリ)\nA,400\n"}, "missing_column", ['columns.pavement_cm = "厚さ(ミリ)"'],
         "pavement_cm", 40),
    ],
)  # fmt: skip
def test_a_recipe_followed_as_printed(source, files, code, choices, column, expected):
    recipe = offered(read(source, files), code, *choices)
    tables = read_with(source, files, f'[sources.{source}]\nwithdraw = ["old"]\n{recipe}')
    assert values(tables, *([column] if isinstance(column, str) else column)) == [expected]
    assert code not in codes(tables)


def test_a_choice_that_is_not_made_guesses_nothing():
    assert codes(read_with("damage", layer(), offered(read("damage", layer()), "kind_missing"))) == ["kind_missing"]


def test_words_that_are_not_understood_can_be_mapped():
    files = layer(kind="路肩崩壊")
    recipe = offered(read("damage", files), "unknown_value", "values.kind").replace('"unknown"', '"structure"')
    assert values(read_with("damage", files, recipe), "kind") == ["structure"]


@pytest.mark.parametrize("name", ['a "b" [1]*?.geojson', "a\nb\x7f\u2028.geojson", "a\\b.geojson", "d/道 #1.geojson"])
@pytest.mark.parametrize("in_zip", [False, True])
def test_any_name_pastes_and_names_only_its_file(name, in_zip):
    text = layer_of((LINE, {'道\n"名"\\': "国道8号"}))
    files = {"roads/2024-01-05/z.zip": zipped({name: text})} if in_zip else {f"roads/2024-01-05/{name}": text}
    recipe = offered(read("roads", files), "missing_column")
    tables = read_with("roads", files | {'roads/a "b" 1xy.geojson': text}, recipe)
    assert values(tables, "route") == ["国道8号"]


def test_an_offer_repeats_the_recipe_that_holds_now_and_says_where_it_goes():
    files = {"a.xlsx": workbook({"被害": [["lon", "lat", "写真"], [139, 35, "P1"]]})}
    now = '[[sources.damage.files]]\nmatch = "*.xlsx"\nsheet = "台帳"\nkeep = ["写真"]\nset = { event = "e" }\n'
    first = read_with("damage", files, now)
    assert 'above the recipe with match = "*.xlsx"' in first["findings"]["message"][0]
    second = read_with("damage", files, offered(first, "missing_sheet", 'sheet = "被害"') + now)
    assert 'in place of the recipe with match = "a.xlsx"' in second["findings"]["message"][0]
    third = read_with("damage", files, offered(second, "kind_missing", 'set.kind = "step"') + now)
    assert (values(third, "kind", "event", "attributes"), codes(third)) == ([["step", "e", '{"写真": "P1"}']], [])


def test_samples_show_no_personal_data():
    files = layer(a="山田太郎", b="090-1234-5678", c="本町1番2号", d="09012345678", 年齢="47", e="12")
    said = read("roads", files)["findings"].iloc[0]
    assert not any(secret in said["message"] + said["value"] for secret in ("山田", "1234", "本町", "47"))
    assert '"e"  # such as 12' in said["message"]


def test_a_layer_with_no_attributes_at_all(tmp_path):
    gpd.GeoDataFrame(geometry=[shapely.from_wkt(LINE)] * 2, crs=6668).to_file(tmp_path / "a.fgb")
    assert values(read("damage", load_files([tmp_path]), set={"kind": "crack"}), "kind") == ["crack"] * 2


@pytest.mark.parametrize(
    ("source", "folder", "code", "choices", "rows", "column", "value", "count"),
    [
        ("roads", "noto2024/roads", "missing_column", [], 601, "route", "北陸自動車道", 23),
        ("damage", "noto2024/damage", "kind_missing", [], 57, "severity", 3, 57),
        ("restrictions", "noto2024/restrictions", "kind_missing", ['set.kind = "emergency_work"'], 369,
         "route", "国道249号", 66),
        ("damage", "noto2024/landslides", "kind_missing", ['set.kind = "other"'], 75, "kind", "other", 75),
        # 26 more features have no coordinates.
        ("damage", "kumamoto2026", "kind_missing", ['set.kind = "crack"'], 25, "kind", "crack", 25),
        ("roads", "yaizu/roads", "missing_column", [], 94, "route", None, 11),
        ("districts", "yaizu/districts", "missing_column", [], 35, "district", "高新田自治会", 1),
    ],
)  # fmt: skip
def test_real_files_read_with_the_recipes_that_they_are_offered(
    real_data, source, folder, code, choices, rows, column, value, count
):
    files = load_files([real_data / folder])
    alone = [read(source, [file]) for file in files]
    tables = read_with(source, files, "".join(offered(one, code, *choices) for one in alone if code in codes(one)))
    found = values(tables, column)
    assert (len(found), found.count(value)) == (rows, count)
    assert "rejected" not in tables["readings"]["status"].tolist()

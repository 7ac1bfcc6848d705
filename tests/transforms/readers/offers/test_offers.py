"""How recipes are offered: their names, their place in the study, and what they repeat of a file."""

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

"""Every kind of cure, followed as printed, ends the finding and gives the right value."""

import ast
import re
from pathlib import Path

import pytest

from tests.reading import layer_of, offered, read, read_with, values
from tests.workbooks import workbook
from transforms.messages.catalogue import entries, entry
from transforms.settings.sources.section import Recipe

READERS = Path(__file__).parents[4] / "transforms" / "readers"
LINE = "LINESTRING (139.9 35.65, 139.91 35.65)"
ROAD, SITE, SPOT = "路線名,舗装厚(cm)", "孔番,経度,緯度,孔口標高", "lon,lat,kind"
COURSES = "路線名,表層(cm),中間層(cm),上層路盤(cm),下層路盤(cm)\nA,5,6,10,20"
TWO_DATUMS = "日本測地系から世界測地系へ変換\n"
FRACTIONS = workbook({"a": [["孔番", "上端", "下端", "Fc"], ["B", 1, 2, 0.35]]})
KINDS, PLACES = [["lon", "lat", "kind"], [139, 35, "step"]], [["lon", "lat"], [139, 36]]
PACKED = pytest.approx(35 + 39 / 60 + 10 / 3600)
near = pytest.approx


def layer(**attributes):
    return {"a.geojson": layer_of((LINE, attributes))}


def book(hidden=(), **sheets):
    return {"a.xlsx": workbook(sheets, hidden=hidden)}


# The cure is a list of the printed recipe's lines to switch on, a recipe that the cure describes in words, or a pair:
# a text of the file and what the cure says to write for it.
CURES = [
    ("missing_column", "roads", layer(a="富山県緊急通行確保路線", b="国道8号"), [], "route", ["国道8号"]),
    ("missing_column", "roads", layer(a="北国街道", b="国道8号"), ['columns.route = "b"'], "route", ["国道8号"]),
    ("missing_column", "roads", layer(), ["columns.route = false"], "route", [None]),
    ("missing_column", "districts", {"a.geojson": layer_of(("POLYGON ((139 35, 139 36, 140 35, 139 35))",
     {"n": "東自治会"}))}, [], "district", ["東自治会"]),
    ("missing_column", "damage", "p,q,r\n35.651,139.912,段差", [], "lon lat kind", [[139.912, 35.651, "step"]]),
    ("missing_column", "damage", "B(60進),L(60進),kind\n35.3910,139.5436,step", [], "lat", [PACKED]),
    ("missing_column", "pavement", "路線名,厚さ(ミリ)\nA,400", ["columns.pavement_cm"], "pavement_cm", [40]),
    ("missing_column", "pavement", "路線名,厚さ(ミリ)\nA,400", ("厚さ", "pavement_cm"), "pavement_cm", [40]),
    ("kind_missing", "damage", layer(状況="段差"), [], "kind", ["step"]),
    ("kind_missing", "damage", layer(), ['set.kind = "crack"'], "kind", ["crack"]),
    ("kind_missing", "restrictions", layer(name="国道8号"), ['set.kind = "repair"'], "route kind",
     [["国道8号", "repair"]]),
    ("route_not_read", "damage", layer(kind="step", name="国道8号"), [], "route", ["国道8号"]),
    ("wrong_source", "damage", layer(管径=200), ["columns.kind = false"], "kind", ["unknown"]),
    ("columns_not_read", "borings", f"{SITE},WL(T.P.m)\nB,139,35,5,3", {"columns": {"water_table_m": "WL(T.P.m)"}},
     "water_table_m", [2]),
    ("repeated_heading.two", "damage", layer(kind="step", 変位量="1", 変位="2"), ['columns.displacement_cm = "変位"'],
     "displacement_cm", [2]),
    ("repeated_heading.two", "pavement", f"{ROAD},起点(km),起点(m)\nA,9,1.2,1200", ['columns.from_m = "起点(km)"'],
     "from_m", [1200]),
    ("repeated_heading", "pavement", f"{ROAD},舗装厚(cm)\nA,30,45", {"range": "A1:B"}, "pavement_cm", [30]),
    ("unknown_unit", "damage", f"{SPOT},変位量(左右)\n139,35,step,50", ['units.displacement_cm = "mm"'],
     "displacement_cm", [5]),
    ("unknown_unit", "damage", "経度(DM),緯度(DM),kind\n139.5436,35.3910,step",
     ['units = { lon = "dd.mmss"', 'set.datum = "jgd"'], "lat", [PACKED]),
    ("unknown_unit", "damage", "経度(旧),緯度(旧),kind\n139.9,35.65,step",
     ['units = { lon = "degree"', 'set.datum = "tokyo"'], "lat", [near(35.6532, abs=1e-4)]),
    ("unknown_unit", "borings", f"{SITE},水位(高さ)\nB,139,35,5,3", ['units.water_table_m = "T.P.m"'],
     "water_table_m", [2]),
    ("unknown_unit", "borings", "孔番,開始深度,N値(実測)\nB,1,7", ["columns.n_value"], "n_value", [7]),
    ("unit_assumed", "pavement", "路線名,舗装厚\nA,250", {"units": {"pavement_cm": "mm"}}, "pavement_cm", [25]),
    ("ambiguous_percent", "soil_tests", {"a.xlsx": FRACTIONS}, ['units.fines_pct = "fraction"'], "fines_pct", [35]),
    ("ambiguous_number.angle", "damage", "経度(度分秒),緯度(度分秒),kind\n139.5436,35.391,step",
     ['units = { lon = "dd.mmss"'], "lat", [PACKED]),
    ("ambiguous_number.ends", "pavement", f"{ROAD},起点,終点\nA,9,1k200,1.5", {"units": {"to_m": "km"}},
     "to_m", [1500]),
    ("ambiguous_number.ends_placed", "damage", f"{SPOT},起点,終点\n139,35,step,1k200,1.5", {"units": {"to_m": "km"}},
     "to_m", [1500]),
    ("ambiguous_number", "pavement", "路線名;舗装厚(cm);起点\nA;9,5;1.200", ("9,5;1.200", "9.5;1200"),
     "from_m", [1200]),
    ("out_of_range.post", "pavement", f"{ROAD},起点KP\nA,9,12300", {"units": {"from_m": "m"}}, "from_m", [12300]),
    ("out_of_range.post_placed", "damage", f"{SPOT},KP\n139,35,step,12300", {"units": {"from_m": "m"}},
     "from_m", [12300]),
    ("meaning_in_doubt", "pavement", f"単位：延長km\n{ROAD},起点,延長\nA,9,300,1.2", ['units.from_m = "m"'],
     "from_m", [300]),
    ("meaning_in_doubt", "borings", f"台帳\n単位：T.P.m\n{SITE},水位\nB,139,35,5,3", ['units.water_table_m = "GL-m"'],
     "water_table_m", [3]),
    ("meaning_in_doubt.angle", "damage", "経度(60進),緯度(60進),kind\n139.91,35.65,step", ['units = { lon = "degree"'],
     "lat", [35.65]),
    ("meaning_in_doubt.datum", "damage", f"{TWO_DATUMS}{SPOT}\n139.9,35.65,step", ['set.datum = "jgd"'],
     "lat", [35.65]),
    ("meaning_in_doubt.datum", "damage", f"{TWO_DATUMS}{SPOT},測地系\n139.9,35.65,step,\n139.9,35.65,step,tokyo",
     ['values.datum."" = "jgd"'], "lat", near([35.65, 35.6532], abs=1e-4)),
    ("level_not_read", "borings", "孔番,下端(EL),土質\nB,3,砂", ['units.bottom_m = "GL-m"'], "bottom_m", [3]),
    ("level_not_read", "borings", "孔番,下端(EL),土質\nB,3,砂", ("\nB,3,砂", ",孔口標高(EL)\nB,3,砂,5"),
     "bottom_m", [2]),
    ("level_not_read.kept", "borings", "孔番,経度,緯度,水位(A.P.m)\nB,139,35,3",
     ("\nB,139,35,3", ",孔口標高(A.P.m)\nB,139,35,3,5"), "water_table_m", [2]),
    ("reversed_range.depths", "soil_tests", "孔番,上端,下端\nB,3,2",
     ("上端,下端\nB,", "孔口標高,上端(T.P.m),下端(T.P.m)\nB,4,"), "top_m bottom_m", [[1, 2]]),
    ("course_not_read", "pavement", COURSES, ["columns.binder_cm"], "pavement_cm", [41]),
    ("course_not_read", "pavement", COURSES, ["ignore"], "pavement_cm", [35]),
    ("total_unknown", "pavement", COURSES.replace("中間層", "基層").replace(",6,", ",,"), (",,", ",0,"),
     "pavement_cm", [35]),
    # What is written in a cell must hold under a heading of any unit.
    ("not_a_number.kept", "pavement", "路線名,舗装厚(mm)\nA,約30cm", ("約30cm", "30cm"), "pavement_cm", [30]),
    ("not_a_number", "pavement", f"{ROAD},起点(km)\nA,9,橋", ("橋", "300m"), "from_m", [300]),
    ("not_a_number", "damage", "経度(60進),緯度(60進),kind\n139.5,北,step", ("北", "35.6528°"), "lat", [35.6528]),
    ("not_a_number.kept", "borings", f"{SITE},水位(T.P.m)\nB,139,35,,3", (",,3", ",,GL-1.5m"), "water_table_m", [1.5]),
    ("unknown_value.offer", "damage", layer(kind="路肩崩壊"), ["values.kind"], "kind", ["structure"]),
    ("missing_crs", "damage", "x,y,kind\n0.001,0,step", ['crs = "EPSG:6677"'], "lat", [near(36)]),
    ("station_length_missing", "pavement", f"{ROAD},始点\nA,9,No.5+10", ["station_m = 20"], "from_m", [110]),
    ("station_length_missing", "pavement", f"{ROAD},始点,\nA,9,5,+310", ["station_m = 1000"], "from_m", [5310]),
    ("heading_partly_read", "pavement", f"{ROAD},\nA,5,35", ['ignore = ["B:B"]'], "pavement_cm", [35]),
    ("cells_not_read", "pavement", f"{ROAD},\nA,35,要確認", ["ignore"], "pavement_cm", [35]),
    ("other_table", "pavement", f"{ROAD}\nA,35\n\n路線,大型車混入率\nA,12", ["range"], "pavement_cm", [35]),
    ("sheet_not_read", "damage", book(a=KINDS, b=[["e", "n", "kind"], [139, 36, "crack"]]),
     {"columns": {"lon": "e", "lat": "n"}}, "lat", [35, 36]),
    ("sheet_not_read.hidden", "damage", book(["b"], a=KINDS, b=KINDS), {"sheet": ["a", "b"]}, "lat", [35, 35]),
    ("sheet_not_read.no_kind", "damage", book(a=KINDS, b=PLACES), {"sheet": ["a", "b"]}, "lat", [35, 36]),
]  # fmt: skip
# These begin with a recipe that is wrong.
SECOND_TRIES = [
    ("missing_sheet", {"sheet": "台帳"}, ['sheet = "a"']),
    ("empty_file.recipe", {"range": "A8:C"}, {"range": "A1:C"}),
    ("rows_below_range", {"range": "A1:C2"}, {"range": "A1:C"}),
]
# Tried where their formats are: tests/transforms/readers/maps and layout/test_recipe_keys.py.
OF_OTHER_FORMATS = {"several_layers", "unknown_crs.linked", "recipe_not_applied"}


def with_key(tables, key):
    cause = re.sub(r"\\\{.*?\\\}", ".*", re.escape(entry(key).cause["en"]))
    found = tables["findings"]
    return found[[bool(re.match(cause, text)) for text in found["message"]]]


def followed(key, source, files, cure, **recipe):
    is_text = isinstance(files, str)
    before = read(source, {"a.csv": files} if is_text else files, files=[{"match": "a.*", **recipe}] if recipe else [])
    finding = with_key(before, key)
    assert len(finding), before["findings"]["message"].tolist()
    files = {"a.csv": files.replace(*cure) if isinstance(cure, tuple) else files} if is_text else files
    if isinstance(cure, list):
        toml = offered({"findings": finding}, entry(key).code, *cure).replace('= "unknown"', '= "structure"')
        after = read_with(source, files, f'[sources.{source}]\nwithdraw = ["old"]\n{toml}')
    else:
        after = read(source, files, **(cure if isinstance(cure, dict) else {}))
    assert with_key(after, key).empty
    assert "rejected" not in after["findings"]["severity"].tolist()
    return {name: frame for name, frame in after.items() if len(frame)}


@pytest.mark.parametrize(
    ("key", "source", "files", "cure", "columns", "expected"), CURES, ids=[row[0] for row in CURES]
)
def test_a_cure_followed_as_printed(key, source, files, cure, columns, expected):
    assert values(followed(key, source, files, cure), *columns.split()) == expected


@pytest.mark.parametrize(("key", "recipe", "cure"), SECOND_TRIES)
def test_a_wrong_recipe_mended_as_printed(key, recipe, cure):
    assert values(followed(key, "damage", book(a=[*KINDS, [139, 36, "crack"]]), cure, **recipe), "lat") == [35, 36]


def test_every_cure_that_prints_or_names_a_recipe_has_a_row():
    source = "".join(path.read_text("utf-8") for path in READERS.rglob("*.py"))
    names_a_key = re.compile(rf"\{{offer\}}|`({'|'.join([*Recipe.model_fields, 'match'])})`")
    findings = [one for one in entries() if one.kind == "findings" and one.cure and f'"{one.key}"' in source]
    with_recipes = {one.key for one in findings if names_a_key.search(one.cure["en"])}
    assert with_recipes - {row[0] for row in (*CURES, *SECOND_TRIES)} == OF_OTHER_FORMATS


def test_every_key_that_a_printed_recipe_offers_has_a_row():
    nodes = [node for path in READERS.rglob("*.py") for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    options = [
        node.args[0] for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Option"
    ]
    keys = {option.elts[0].value for option in options if isinstance(option, ast.Tuple)}
    cures = [row[3] for row in CURES] + [row[2] for row in SECOND_TRIES]
    assert keys == {re.match(r"\w+", line)[0] for cure in cures if isinstance(cure, list) for line in cure}

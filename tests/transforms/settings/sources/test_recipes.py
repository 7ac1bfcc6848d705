import unicodedata

import pytest

from flows.code_version import reading_group
from tests.reading import study_with
from transforms.base.errors import UsageError
from transforms.settings.sources.file_patterns import matches
from transforms.settings.study import Settings


@pytest.mark.parametrize(
    ("pattern", "path", "fits"),
    [
        ("*survey*.xlsx", "damage/2024-01-05/My Survey 1.XLSX", True),
        ("*survey*", "damage/survey/a.csv", False),
        ("2024*", "damage/2024-01-05/a.csv", False),
        ("a.csv", "damage/aa.csv", False),
        ("east\\a.csv", "damage/2024-01-05/east/a.csv", True),
        ("inbox/damage/a.csv", "damage/2024-01-05/a.csv", True),
        ("2024-01-05/a.csv", "damage/2024-01-05/a.csv", True),
        ("2024-01-05/a.csv", "damage/2024-01-06/a.csv", False),
        ("east/", "damage/east/deep/a.csv", True),
        ("east/**/*.csv", "damage/east/a.csv", True),
        (unicodedata.normalize("NFD", "データ.csv"), "damage/データ.csv", True),
        ("a[1].csv", "damage/a[1].csv", True),
        ("x.zip", "damage/x.zip/in/a.csv", True),
        ("a.csv", "damage/x.zip/in/a.csv", True),
        ("x.zip/in/*.csv", "damage/y.zip/in/a.csv", False),
    ],
)
def test_patterns(pattern, path, fits):
    assert matches(pattern, path) is fits


@pytest.mark.parametrize(
    ("source", "line", "said"),
    [
        ("damage", 'columns = { knd = "a" }', 'did you mean "kind"'),
        ("damage", "columns = { kind = true }", "or false"),
        ("damage", "columns = { kind = [] }", "list of headings"),
        ("damage", 'set = { kind = "landslip" }', "one of sand_boil"),
        ("damage", "set = { severity = 4 }", "3 large"),
        ("damage", 'values = { severity = { "甚大" = "huge" } }', '"huge" for severity'),
        ("damage", 'units = { from_m = "gal" }', "no unit of it"),
        ("damage", 'units = { route = "m" }', "takes none"),
        ("damage", 'range = "H9:A3"', "ends before it starts"),
        ("damage", 'range = "台帳!A3:H9"', "no range of cells"),
        ("damage", "sheet = 1", "name in quotes"),
        ("damage", "station_m = 0", "greater than 0"),
        ("damage", 'crs = "EPSG:0"', "no known coordinate system"),
        ("roads", 'range = "A1:B2"', "reads no tables"),
        ("roads", "station_m = 20", "no chainage"),
        ("borings", 'keep = ["a"]', "publishes no `attributes`"),
    ],
)
@pytest.mark.parametrize("section", ["[sources.{}]", '[[sources.{}.files]]\nmatch = "*"'])
def test_a_wrong_recipe_is_an_error_of_the_settings(section, source, line, said):
    with pytest.raises(UsageError, match=said):
        study_with(f"{section.format(source)}\n{line}")


@pytest.mark.parametrize(
    ("toml", "said"),
    [
        ('[sources.damage.files]\nmatch = "*"', r"write \[\[sources.damage.files\]\]"),
        ('[sources.damage]\nmatch = "*"', r"belongs under \[\[sources.NAME.files"),
        ('[[sources.damage.files]]\nsheet = "a"', "match: is required"),
        ("[sources.damage]\nappend = true\nreplaces = true", "contradict"),
    ],
)
def test_a_recipe_in_the_wrong_place(toml, said):
    with pytest.raises(UsageError, match=said):
        study_with(toml)


def test_recipes_survive_being_stored_and_name_their_own_readings():
    toml = '[[sources.damage.files]]\nmatch = "*"\ncolumns = { route = false, kind = ["a", "b"] }\nset.severity = %d\n'
    first, second = (study_with(toml % severity + 'crs = "JGD2011 平面直角座標系 第9系"') for severity in (1, 2))
    assert Settings.model_validate(first.model_dump(mode="json", exclude_none=True)).sources == first.sources
    assert reading_group("damage", first.sources["damage"]) != reading_group("damage", second.sources["damage"])

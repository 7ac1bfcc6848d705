import pytest

from transforms.messages.places import place_in
from transforms.sources.registry import SOURCES


@pytest.mark.parametrize(
    ("place", "japanese"),
    [
        ("row 12", "12 行目"),
        ("sheet a, row 1 {0}, row 3", "シート「a, row 1 {0}」の 3 行目"),
        ("layer roads, feature 2", "レイヤ「roads」の 2 番目の地物"),
        ("layer 3", "第 3 層"),
        ("layer roads", "レイヤ「roads」"),
        ("Max. Acc. (gal)", "Max. Acc. (gal)"),
    ],
)
def test_a_place_in_each_language(place, japanese):
    assert (place_in("en", place), place_in("ja", place)) == (place, japanese)


def test_the_whole_file_has_no_place():
    assert place_in("ja", None) == place_in("ja", float("nan")) == ""


def test_every_row_of_exchange_xml_has_a_place_in_japanese():
    names = {form.name for source in SOURCES.values() for form in source.forms if form.medium == "xml"} - {"site"}
    assert [name for name in names if place_in("ja", f"{name} 1").isascii()] == []

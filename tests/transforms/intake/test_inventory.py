import pytest

from transforms.intake.captures import Capture
from transforms.intake.inventory import idle_withdrawals, take_inventory
from transforms.settings.sources.section import SourceSettings


def ledger(*nights, day=None):
    """Each night maps a name in roads/ to its checksum."""
    return [
        Capture(f"roads/{name}", sha256, 1, day or f"2011-04-0{night}", night)
        for night, files in enumerate(nights, 1)
        for name, sha256 in files.items()
    ]


def inventory(captures, *withdraw, day="2011-12-31"):
    return take_inventory(captures, day, {"roads": SourceSettings(withdraw=withdraw)})


def editions(*arguments, **options):
    files = inventory(*arguments, **options)
    return [(file.sha256, *(sha256 for _, sha256 in file.companions)) for file in files if file.role == "data"]


def test_a_day_sees_no_later_file():
    assert editions(ledger({"a.csv": "a1"}, {"a.csv": "a2"}), day="2011-04-01") == [("a1",)]


@pytest.mark.parametrize(
    "entry", ["が", "か\u3099/", "が\\a.csv", "./が", "roads/が/a.csv", "inbox/roads/が", "が/a.csv@A1"]
)
def test_the_ways_to_name_a_withdrawal(entry):
    assert editions(ledger({"が/a.csv": "a1f", "がけ/a.csv": "b1f"}), entry) == [("b1f",)]


def test_a_withdrawal_that_matches_nothing_is_found():
    sources = {"roads": SourceSettings(withdraw=["a.csv", "a", "a.csv@b"]), "pipes": SourceSettings(withdraw=["a.csv"])}
    idle = [("roads", "a"), ("roads", "a.csv@b"), ("pipes", "a.csv")]
    assert idle_withdrawals(ledger({"a.csv": "a1"}), sources) == idle


TWO = ledger({"r.dbf": "d1", "r.prj": "b1", "r.shp": "a1"}, {"r.dbf": "d2", "r.shp": "a2"})


@pytest.mark.parametrize(
    ("withdraw", "expected"),
    [
        ((), [("a1", "d1", "b1"), ("a2", "d2", "b1")]),
        (("r.shp",), []),
        (("r.shp@a2",), [("a1", "d1", "b1")]),
        (("r.dbf@d2",), [("a1", "d1", "b1")]),
        (("r.shp@a1",), [("a2", "d2", "b1")]),
        (("r.prj",), [("a1", "d1"), ("a2", "d2")]),
    ],
)
def test_a_withdrawal_never_joins_the_shapes_of_one_edition_to_the_attributes_of_another(withdraw, expected):
    assert editions(TWO, *withdraw) == expected


def test_new_attributes_alone_are_an_edition_of_their_day():
    captures = ledger({"R.SHP": "a1", "r.dbf": "d1"}, {"r.dbf": "d2"})
    assert editions(captures) == [("a1", "d1"), ("a1", "d2")]
    assert editions(captures, day="2011-04-01") == [("a1", "d1")]


def test_a_dated_shapefile_is_the_same_in_parts_as_at_once():
    parts = [{"r.shx": "c1"}, {"r.shp": "a1"}, {"r.dbf": "d1"}]
    whole = ledger(parts[0] | parts[1] | parts[2], day="2011-03-01")
    assert inventory(ledger(*parts, day="2011-03-01")) == inventory(whole)


def test_shapefiles_that_differ_only_in_case_are_both_kept():
    assert editions(ledger({"R.dbf": "d1", "R.shp": "a1", "r.dbf": "d2", "r.shp": "a2"})) == [
        ("a1", "d1"),
        ("a2", "d2"),
    ]


def test_a_wal_goes_with_its_own_copy_of_a_geopackage_only():
    nights = {"a.gpkg": "g1", "a.gpkg-wal": "w1"}, {"a.gpkg-wal": "w2"}, {"a.gpkg": "g2"}
    assert editions(ledger(*nights)) == [("g1", "w1"), ("g1", "w2"), ("g2",)]
    assert {file.role for file in inventory(ledger(*nights), "a.gpkg")} == {"withdrawn"}


def test_a_geopackage_is_no_part_of_a_shapefile_of_its_name():
    assert editions(ledger({"a.dbf": "d", "a.gpkg": "g", "a.shp": "s"})) == [("g",), ("s", "d")]
    assert [file.role for file in inventory(ledger({"a.gpkg-wal": "w", "a.shp": "s"}))] == ["orphan", "data"]

"""From a ledger to the records in force, through the real readers."""

import hashlib

import pandas as pd
import pytest

from tests.deliveries import zipped
from tests.reading import layer, log, offered, study_with
from tests.studies import damage
from transforms.intake.captures import Capture, source_of, split_date
from transforms.intake.editions import choose_editions
from transforms.intake.inventory import take_inventory
from transforms.intake.summary import summarise
from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.settings.sources.section import SourceSettings
from transforms.sources.registry import SOURCES

FIRST, SECOND, THIRD = (f"damage/2011-03-{day}/d.csv" for day in (11, 12, 13))
ALL_BAD = "lon,lat,kind\neast,north,step\n"


def chosen(*deliveries, **settings):
    """Each (path, content) is captured by a night of its own."""
    source, settings, raw, ledger = source_of(deliveries[0][0]), SourceSettings(**settings), {}, []
    for night, (path, text) in enumerate(deliveries, 1):
        data = text if isinstance(text, bytes) else text.encode("cp932")
        raw[sha256 := hashlib.sha256(data).hexdigest()] = data
        ledger.append(Capture(path, sha256, len(data), split_date(path)[0] or f"2011-04-0{night}", night))
    files = take_inventory(ledger, "2011-12-31", {source: settings})
    inputs = [InputFile(file.file_id, file.path, raw[file.sha256], {}) for file in files if file.role == "data"]
    read = read_files(SOURCES[source], inputs, settings)
    frame = pd.DataFrame(files).drop(columns="companions").astype({"refusal": "str"})
    tables = choose_editions(frame, read.pop("readings"), read.pop("findings"), {source: settings})
    return tables | {
        name: rows[rows["file_id"].isin(tables["files_in_force"]["file_id"])] for name, rows in read.items()
    }


def statuses(tables):
    return list(tables["editions"]["status"])


def points(tables):
    return len(tables["damage_records"])


def warnings(tables):
    found = tables["findings"]
    return found.loc[found["severity"] == "warning", ["code", "path"]].to_numpy().tolist()


def summarised(tables):
    files = tables["editions"].assign(records_kept=0, records_rejected=0)
    summary = summarise(files, tables["findings"], tables["successions"], pd.DataFrame())
    return [tuple(edition.values()) for edition in summary["editions"]]


def test_the_later_date_replaces_whichever_came_first():
    tables = chosen((SECOND, damage(1, 2, 3)), (FIRST, damage(1, 2)))
    assert (statuses(tables), points(tables)) == (["replaced", "read"], 3)
    assert summarised(tables) == [(FIRST, 2, SECOND, 3)]


@pytest.mark.parametrize("useless", ["", "a,b\n1,2\n", ALL_BAD])
def test_a_useless_edition_replaces_nothing_and_says_so(useless):
    tables = chosen((FIRST, damage(1, 2, 3)), (SECOND, useless))
    assert points(tables) == 3
    assert ["earlier_edition_kept", SECOND] in warnings(tables)
    mended = chosen((FIRST, damage(1, 2, 3)), (SECOND, useless), (THIRD, damage(4)))
    assert (points(mended), len(mended["findings"])) == (1, 0)
    assert summarised(mended) == [(FIRST, 3, THIRD, 1)]


def test_a_file_with_every_row_rejected_does_not_pass_for_a_survey_that_found_nothing():
    assert chosen((FIRST, ALL_BAD))["survey_files"]["records_read"].tolist() == [1]


def test_headings_with_no_rows_are_an_edition():
    tables = chosen((FIRST, damage(1)), (SECOND, damage()))
    assert (statuses(tables), points(tables)) == (["replaced", "read"], 0)


def test_a_revert_brings_the_first_edition_back():
    tables = chosen(*(("damage/d.csv", text) for text in (damage(1), damage(2, 3), damage(1))))
    assert (list(tables["editions"]["file_date"]), points(tables)) == (["2011-04-02", "2011-04-03"], 1)
    assert summarised(tables) == [("damage/d.csv", 2, "damage/d.csv", 1)]


@pytest.mark.parametrize(
    ("first", "second", "expected"), [(FIRST, SECOND, 3), ("damage/d.csv", "damage/d.csv", 3), (FIRST, FIRST, 2)]
)
def test_append_keeps_both_but_for_a_correction_in_a_dated_folder(first, second, expected):
    assert points(chosen((first, damage(1)), (second, damage(2, 3)), append=True)) == expected


def test_under_append_a_mended_file_clears_its_rejections():
    assert chosen(("damage/d.csv", ALL_BAD), ("damage/d.csv", damage(1)), append=True)["findings"].empty


def test_withdrawing_an_edition_brings_back_the_one_before():
    tables = chosen((FIRST, damage(1)), (SECOND, damage(2, 3)), withdraw=["2011-03-12"])
    assert (statuses(tables), points(tables)) == (["read", "withdrawn"], 1)


@pytest.mark.parametrize(
    ("first", "folder", "expected"),
    [
        (log(layer(5)), "2011-03-11", "read"),
        (log(layer(5)), "2011-03-12", "read"),
        ("<ボーリング情報><標題", "2011-03-11", "rejected"),  # another delivery's log does not mend it
        ("<ボーリング情報><標題", "2011-03-12", "replaced"),
    ],
    ids=["other folder", "overwritten", "broken in other folder", "broken and mended"],
)
def test_xml_is_never_replaced_by_path(first, folder, expected):
    second = ("borings/2011-03-12/DATA/BED0001.XML", log(layer(5), name="B-2"))
    assert statuses(chosen((f"borings/{folder}/DATA/BED0001.XML", first), second)) == [expected, "read"]


def test_a_renamed_file_is_reported():
    tables = chosen(("damage/a.csv", damage(1)), ("damage/b.csv", damage(1)))
    assert warnings(tables) == [["file_repeated", "damage/b.csv"]]


@pytest.mark.parametrize("folder", ["2011-02-30", "20110314", "2011年3月14日"])
def test_a_folder_that_is_almost_a_date_is_reported(folder):
    path = f"damage/{folder}/d.csv"
    assert warnings(chosen((path, damage(1)))) == [["folder_not_a_date", path]]


def test_a_zip_of_tables_is_an_edition_and_a_zip_of_xml_is_not():
    tables = [(f"damage/2011-03-1{day}/d.zip", zipped({"d.csv": damage(day)})) for day in (1, 2)]
    assert statuses(chosen(*tables)) == ["replaced", "read"]
    first, second = (zipped({"BED0001.XML": log(name=name)}) for name in "AB")
    paths = [f"borings/2011-03-1{day}/d.zip" for day in (1, 1, 1, 2)]
    logs = zip(paths, [first[:-9], first, second, first], strict=True)
    assert statuses(chosen(*logs)) == ["replaced", "read", "read", "read"]


def closures(count):
    return "路線名,始点,終点,規制内容\n" + "A,0,100,通行止め\n" * count


@pytest.mark.parametrize("other", ["works.csv", "k_1_works_1.csv", "k_2011-3-9_works_1.csv"])
def test_the_recipe_offered_for_a_feed_that_piles_up_makes_each_day_replace_the_last(other):
    days = {"2011-03-11/k_2011-3-10.csv": 2, "2011-03-11/k_2011-3-9.csv": 1, f"2011-03-11/{other}": 4}
    deliveries = [(f"restrictions/{name}", closures(count)) for name, count in days.items()]
    piled = chosen(*deliveries)
    assert len(piled["restriction_records"]) == 7
    settings = study_with(offered(piled, "feed_piling_up")).sources["restrictions"].model_dump()
    tables = chosen(*deliveries, **settings)
    assert (len(tables["restriction_records"]), warnings(tables)) == (6, [])


@pytest.mark.parametrize(("latest", "rows"), [(closures(0), 0), (closures(1), 1), ("", 3)])
def test_an_empty_feed_is_an_edition_and_a_broken_one_is_not(latest, rows):
    deliveries = [("restrictions/k_b.csv", closures(3)), ("restrictions/k_a.csv", latest)]
    files = [{"match": "k_a.csv", "set": {"event": "e"}}, {"match": "k_*", "replaces": True}]
    assert len(chosen(*deliveries, files=files)["restriction_records"]) == rows


def test_files_that_are_said_to_add_up_do_not_pile_up():
    deliveries = [(f"restrictions/k_2011031{day}.csv", closures(day)) for day in (1, 2)]
    assert warnings(chosen(*deliveries)) == [["feed_piling_up", "restrictions/k_20110312.csv"]]
    assert warnings(chosen(*deliveries, replaces=False)) == []


def test_a_name_in_another_case_replaces_nothing_and_is_pointed_out():
    tables = chosen((FIRST, damage(1)), (SECOND.replace("d.csv", "D.CSV"), damage(1, 2)))
    assert statuses(tables) == ["read", "read"]
    assert tables["findings"][["code", "value"]].to_numpy().tolist() == [["name_differs_in_case", FIRST]]

"""The readers' findings in Japanese, and where there is no study."""

import re
import tomllib

import pytest

from tests.reading import log, read
from transforms.messages.message import without_study
from transforms.settings.sources.recipe_text import without_recipe

PLANE_SITES = "boring,x,y\nB-1,-39000,6000\n"


def only_finding(source, files):
    [finding] = read(source, files)["findings"].itertuples()
    return finding


def test_a_bad_cell_says_what_became_of_it_and_what_to_write():
    finding = only_finding("borings", {"a.csv": "boring,lon,lat,elevation_m\nB-1,139.9,35.6,高い\n"})
    assert (finding.severity, finding.code, finding.place) == ("warning", "not_a_number", "row 2")
    assert finding.message_ja == (
        "elevation_m の値を判読できないため、不明として扱いました。"
        "「約」「～」「以上」などを付けない単一の数値（単位 m を付ける）を記入してください。"
    )


def test_a_recipe_differs_between_the_languages_only_in_its_comments():
    finding = only_finding("borings", {"borings/a.csv": PLANE_SITES})
    english, japanese = (
        tomllib.loads(text.partition("\n")[2].replace('# crs = "EPSG:6677"', 'crs = "EPSG:6677"'))
        for text in (finding.message, finding.message_ja)
    )
    assert english == japanese == {"sources": {"borings": {"files": [{"match": "a.csv", "crs": "EPSG:6677"}]}}}
    assert '"EPSG:6677"  # JGD2011 平面直角座標系 第9系' in finding.message_ja
    assert without_recipe(finding.message_ja) == "ファイルに座標系の記載がありません。"


def test_a_designs_faults_stand_on_one_line_in_each_language():
    finding = only_finding("designs", {"a.toml": "colour = 1\nshape = 2\n"})
    assert finding.message == finding.message.strip().replace("\n", "")
    assert "\n" not in finding.message_ja
    assert "colour" in finding.message_ja and "shape" in finding.message_ja
    assert not re.search(r"[a-z]+ [a-z]+ [a-z]+", finding.message_ja)


@pytest.mark.parametrize(
    ("source", "name", "content", "code", "cure"),
    [
        ("borings", "a.csv", PLANE_SITES, "missing_crs", "--crs"),
        ("borings", "a.csv", "boring,lon\nB-1,139.9\n", "missing_column", "headings"),
        ("borings", "a.csv", "boring,bottom(kg),soil\nB-1,2,砂\n", "unknown_unit", "heading"),
        ("borings", "a.csv", "boring,下端,下端深度,soil\nB-1,2,3,砂\n", "repeated_heading", "rename"),
        ("borings", "a.csv", "boring,start_depth_m,blows,貫入量\nB-1,1,5,30\n", "unit_assumed", "in the heading"),
        ("borings", "a.csv", "", "empty_file", "leave it out"),
        ("soil_tests", "a.xml", log(), "unsupported_format", "with the borings"),
    ],
    ids=lambda value: value[:20],
)
def test_without_a_study_no_cure_names_a_part_of_one(source, name, content, code, cure):
    with without_study("--{}".format):
        finding = only_finding(source, {name: content})
    assert finding.code == code
    assert cure in finding.message
    assert not re.search(
        "study.toml|recipe|withdraw|folder|読み込み設定|取り下げ", finding.message + finding.message_ja
    )

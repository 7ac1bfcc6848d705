"""With EKIJO_LANG=ja, nothing that a user reads holds an English sentence."""

import json

import duckdb
import lxml.html
import pytest

from ekijo.report.page import render_report
from tests.ekijo.english import english_in
from tests.reading import layer, log, spt
from tests.studies import FILES, SETTINGS, command, damage, make_study, point
from warehouse.query import current_release
from warehouse.release.database import fill_database
from warehouse.store.study import open_study

BAD_FILES = {
    "borings/2011-03-02/cut.xml": log(layer(6, "中砂"))[:150],
    "borings/2011-03-02/dry.xml": log(layer(3, "謎の土"), layer(6, "中砂"), spt(3.85, 5), name="水位なし"),
    "borings/2011-03-02/tests.csv": "boring,start_depth_m,n_value\nB-1,4.85,多い\nB-2,4.85,-3\nB-9,2,5\n",
    "borings/2011-03-02/sites.csv": "boring,x,y\nB-3,-40000,6000\n",
    "damage/2011-03-15/far.csv": damage(9000) + f"step,大,{point(30)}\nstep,5,,\n",
    "damage/2011-03-15/empty.csv": "",
    "damage/2011-03-15/broken.xlsx": "壊れたブック",
    "damage/2011-03-15/broken.zip": "壊れた書庫",
    "pavement/2011-03-15/headings.csv": "路線,備考\n幹線9号,なし\n",
    "roads/2011-03-15/cut.geojson": '{"type":"FeatureCollection","features":[',
}


@pytest.fixture(autouse=True)
def japanese(monkeypatch):
    monkeypatch.setenv("EKIJO_LANG", "ja")


@pytest.fixture(scope="module")
def bad_run(tmp_path_factory):
    study = make_study(tmp_path_factory.mktemp("bad"), FILES | BAD_FILES)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EKIJO_LANG", "ja")
        return study, command("run", study, "--direct")


def printed(done, status):
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def visible(html):
    page = lxml.html.fromstring(html)
    return "\n".join(page.xpath("//body//text()[not(ancestor::script or ancestor::style)]"))


def test_english_is_found_where_it_stands(bad_run, monkeypatch):
    monkeypatch.setenv("EKIJO_LANG", "en")
    assert len(english_in(printed(command("check", bad_run[0] / "inbox"), 1))) > 20


def test_a_run_on_bad_files_and_what_follows_it(bad_run):
    study, done = bad_run
    assert "cut.xml" in printed(done, 0)
    assert english_in(printed(done, 0)) == []
    for call in (["status"], ["verify"], ["prune", "--dry-run"], ["export", study / "out"]):
        assert english_in(printed(command(call[0], study, *call[1:]), 0)) == []


@pytest.mark.parametrize(
    "line", ["magnitdue = 7", 'magnitude = "大"', "magnitude = 75", "cw = ", "[roads]\nmatch_m = -1"]
)
def test_a_wrong_setting(tmp_path, line):
    told = printed(command("run", make_study(tmp_path, {}, SETTINGS + line), "--direct"), 2)
    assert (told.startswith("エラー: "), english_in(told)) == (True, [])


def test_check_speaks_japanese_and_its_json_keeps_the_english(bad_run):
    told = printed(command("check", bad_run[0] / "inbox"), 1)
    assert ("2 行目" in told, "row 2" in told, english_in(told)) == (True, False, [])
    [file] = json.loads(command("check", bad_run[0] / "inbox/damage/2011-03-15/empty.csv", "--format", "json").stdout)
    [found] = file["findings"]
    assert (file["status"], found["severity"], english_in(found["message_ja"])) == ("rejected", "rejected", [])
    assert english_in(found["message"])


def test_judge_speaks_japanese_and_names_no_study(bad_run):
    logs = bad_run[0] / "inbox/borings"
    told = printed(command("judge", logs, "--method", "jra2012", "--pga", 300, "--cs", 80, "--water", 2), 0)
    assert ("除外: " in told, "study.toml" in told, english_in(told)) == (True, False, [])
    for method, pga_gal, path in (
        ("bi2014", 200, logs),
        ("jra", 2, logs),
        ("jra2012", 200, logs / "2011-03-02/cut.xml"),
    ):
        told = printed(command("judge", path, "--method", method, "--pga", pga_gal), 2)
        assert ("study.toml" in told, english_in(told)) == (False, [])


def test_the_report_follows_the_language(bad_run):
    study, _ = bad_run
    assert english_in(printed(command("report", study), 0)) == []
    text = visible((study / "report.html").read_text("utf-8"))
    assert ("2 行目" in text, "row 2" in text, "空のファイル" in text, english_in(text)) == (True, False, True, [])


def test_the_report_of_an_older_release_has_titles_and_says_how_to_get_the_detail(bad_run):
    study = open_study(bad_run[0])
    with duckdb.connect() as connection:
        fill_database(connection, study, current_release(study))
        connection.execute("ALTER TABLE quality_issues DROP message_ja")
        connection.execute("UPDATE quality_issues SET code = 'retired_code' WHERE code = 'not_a_number'")
        text = visible(render_report(connection, "ja"))
    assert all(said in text for said in ("空のファイル", "再実行すると", "\nretired_code\n"))
    assert english_in(text) == []

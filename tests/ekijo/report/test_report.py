"""What the report says, and when it is written. test_report_browser.py opens it."""

import json
import re
from pathlib import Path
from string import Formatter

import lxml.html
import pandas as pd
import pytest

import ekijo
from benchmarks.report import in_memory
from ekijo.report import page
from ekijo.report.page import render_report
from ekijo.report.parts.attention import most_damaged
from ekijo.report.parts.findings import relation_statements, stated_conditions
from ekijo.report.scales import grades
from ekijo.report.wording import percent
from ekijo.words import load_words
from flows.operate.rollback import roll_back
from tests.studies import SETTINGS, cli, damage, deliver, night, rows
from transforms.analysis.factors import FACTORS, ORDERED_FACTORS
from warehouse.store.study import open_study

FOLDER = Path(page.__file__).parent


def text_of(html, section):
    found = lxml.html.fromstring(html).get_element_by_id(section)
    return " ".join(found.text_content().split())


def findings_words(lang):
    return load_words(FOLDER / "assets/words.toml", lang) | load_words(FOLDER / "parts/findings.toml", lang)


def phrases(words):
    for entry in words.values():
        yield from phrases(entry) if isinstance(entry, dict) else [entry]


def test_every_phrase_and_factor_has_both_languages():
    for path in FOLDER.rglob("*.toml"):
        for english, japanese in zip(phrases(load_words(path, "en")), phrases(load_words(path, "ja")), strict=True):
            fields = [{name for _, name, _, _ in Formatter().parse(text)} - {None} for text in (english, japanese)]
            assert fields[0] == fields[1], english
    words = findings_words("ja")
    assert set(FACTORS) <= set(words["columns"])
    for table in ("more", "less", "subjects", "names"):
        assert set(words[table]) == set(ORDERED_FACTORS) - {"h1_with_pavement_m"}


def test_the_findings_of_the_small_study(built_study):
    # Three segments of 100 m, with two steps of 12 cm in the first.
    with ekijo.connect(built_study) as connection:
        english, japanese = (text_of(render_report(connection, lang), "findings") for lang in ("en", "ja"))
    assert "Damage was recorded on at least 1 of the 3 segments that count as surveyed. For 2 of those 3" in english
    assert "33%" not in english
    assert "A vertical displacement of 10 cm or more was recorded on 1. Closures are unknown" in english
    assert "too few" in english
    assert "more damage" not in english
    assert "調査済みとした 3 区間のうち、少なくとも 1 区間" in japanese


def test_a_relation_is_stated_only_where_its_interval_excludes_zero():
    tested = [
        {"factor": "pl", "spearman": 0.6, "ci_low": 0.0, "ci_high": 0.9},
        {"factor": "h1_m", "spearman": -0.5, "ci_low": -0.7, "ci_high": -0.2},
        {"factor": "pavement_cm", "spearman": 0.1, "ci_low": 0.02, "ci_high": 0.2},
    ]
    tested = [row | {"n": 80} for row in tested]
    classes = [("h1_m", "< 2", 30), ("h1_m", "5–10", 4), ("pavement_cm", "< 20", 20), ("pavement_cm", "≥ 80", 10)]
    rates = [
        {"factor": factor, "class": name, "segments": 40, "damaged": damaged, "rate": damaged / 40}
        for factor, name, damaged in classes
    ]
    crust, pavement, rest = relation_statements(tested, rates, findings_words("en"))
    assert crust.lead == "There was more damage where the crust H1 is thinner."
    assert crust.text == "75% of segments with H1 under 2 m were damaged, against 10% with H1 of 5–10 m."
    assert crust.evidence == "(Rank correlation −0.50; 95% interval −0.70 to −0.20; 80 segments)"
    assert pavement.lead == "There was a little more damage where the pavement is thicker."
    assert not pavement.text  # its end classes run against the trend
    assert rest.text.startswith("The data show no clear relation with: PL (80 segments).")


def test_the_engineers_own_values_and_design_motions_are_named():
    words = {"comma": ", ", "design_motion": "motion {motions}", "own_values": "own {count}"}
    judged = pd.DataFrame({"water_table_source": ["measured", "setting", "default", "measured"]})
    assert stated_conditions(judged.drop(1), words) == []
    judged = judged.assign(design_motion="2-I", overridden_tests=[2, 0, 0, 0], n_factor=[None, 0.9, 0.9, None])
    assert stated_conditions(judged, words) == ["motion 2-I", "own 3"]


def test_classes_and_shares_at_their_limits():
    assert grades(pd.Series([0, 0.001, 5, 5.001, 15, 15.001, None], name="pl")) == [0, 1, 1, 2, 2, 3, -1]
    assert grades(pd.Series([1.999, 2, 3, 5], name="h1_m")) == [3, 2, 1, 0]
    assert grades(pd.Series(["none", "large", None], name="traffic_rank")) == [0, 3, -1]
    assert [percent(part, 1000) for part in (0, 1, 999, 1000)] == ["0%", "<1%", ">99%", "100%"]


def test_a_closure_comes_before_a_larger_step_and_sound_road_is_not_listed():
    overlay = pd.DataFrame(
        {
            "traffic_rank": ["none", "small", "large", None, "large", None],
            "surveyed": [True, True, True, False, True, True],
            "max_vertical_cm": [None, 40, None, None, 3, None],
            "max_severity": None,
            "damage_count": [0, 1, 0, None, 1, 0],
        }
    )
    assert most_damaged(overlay).index.tolist() == [4, 2, 5, 1]


def test_a_study_with_nothing_in_it_says_so(built_study):
    connection = in_memory(built_study)
    for (table,) in connection.execute("SHOW TABLES").fetchall():
        if table not in ("release_info", "survey_coverage"):
            connection.execute(f"DELETE FROM {table}")
    connection.execute("UPDATE survey_coverage SET road_m = 0, surveyed_m = 0, assumed_surveyed_m = 0")
    html = render_report(connection, "en")
    assert re.findall(r'<section id="(\w+)"', html) == ["findings", "quality"]
    assert "no roads" in text_of(html, "findings")
    assert "no borings" in text_of(html, "findings")


def test_an_assumed_variogram_and_a_failed_design_are_said(example):
    connection = in_memory(example)
    connection.execute("UPDATE mesh_variograms SET fallback = 'too_few_sites' WHERE scenario = 'jra'")
    connection.execute("UPDATE mesh_hazard SET pl = NULL, pl_sd = NULL WHERE scenario = 'aij'")
    connection.execute("DELETE FROM mesh_columns")
    connection.execute("UPDATE grid_wall_cells SET chosen = false, passes = false, criterion = NULL, converged = false")
    connection.execute("UPDATE designs SET boring = 'A-1'")
    html = render_report(connection, "en")
    hazard, designs = text_of(html, "hazard"), text_of(html, "designs")
    assert hazard.count("Treat the classes as a sketch. The borings stand at too few sites") == 1
    assert hazard.count("No cell could be assessed") == 1
    for said in ("No wall that was tried passes", "A run did not converge", "do not replace an engineer's check"):
        assert said in designs
    assert "that of boring A-1" in designs


def test_walls_that_pass_by_settlement_say_why_and_bearing_says_what_it_passed_over(example):
    connection = in_memory(example)
    connection.execute("UPDATE grid_wall_cells SET criterion = 'dcy_h1', min_fl = 1.05, min_fl_across = 0.912")
    connection.execute("UPDATE bearing_checks SET punching_kpa = NULL, no_strength_m = 2.5")
    designs = text_of(render_report(connection, "en"), "designs")
    for said in ("no depth tried gives FL over 1", "1.0500.912", "nothing liquefies: no punching", "2.5 m of soil"):
        assert said in designs
    chosen = json.dumps({"grid_wall": {"criterion": "settlement"}})
    connection.execute("UPDATE designs SET settings = json_merge_patch(settings, ?)", [chosen])
    assert "this design accepts the criterion on Dcy and H1" in text_of(render_report(connection, "en"), "designs")


def test_the_command_writes_an_earlier_day_and_only_to_an_html_file(study, tmp_path):
    night_before = ekijo.run(study, as_of="2011-03-05", direct=True)
    assert night_before.releases[0].built
    assert cli("report", study, "--as-of", "2011-03-05", "--out", tmp_path / "new" / "a.html").returncode == 0
    assert [path.name for path in (tmp_path / "new").iterdir()] == ["a.html"]
    assert "No road in this study has a damage survey" in text_of((tmp_path / "new" / "a.html").read_text(), "findings")
    assert cli("report", study, "--out", study / "study.toml").returncode == 2


@pytest.fixture
def asking(study):
    (study / "study.toml").write_text(SETTINGS + '[report]\nwrite = true\nlang = "ja"\n')
    return study


def test_the_report_follows_the_current_release(asking):
    report = asking / "report.html"
    first = night(asking)
    assert (first.releases[0].built, first.notices) == (False, [])  # asking for a report makes no new release
    assert "少なくとも 1 区間" in text_of(report.read_text(), "findings")
    written = report.stat().st_mtime_ns
    night(asking, "2011-04-02")
    assert report.stat().st_mtime_ns == written

    deliver(asking, {"damage/2011-04-03/more.csv": damage(250)})
    night(asking, "2011-04-03")
    assert "少なくとも 2 区間" in text_of(report.read_text(), "findings")
    roll_back(open_study(asking), None)
    assert "少なくとも 1 区間" in text_of(report.read_text(), "findings")


def test_a_report_that_fails_is_only_a_notice(asking):
    (asking / "report.html").mkdir()
    result = night(asking)
    assert "report.html was not brought up to date" in result.notices[0]
    assert rows(asking, "SELECT release_id FROM release_info") == [(result.current_release_id,)]

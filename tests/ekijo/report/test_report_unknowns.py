"""The report's text never turns what is unknown into good news. The counts are those of patchy_study.py, by hand."""

import re
import shutil
from pathlib import Path

import lxml.html
import pytest

import ekijo
from benchmarks.report import in_memory
from ekijo.report.page import render_report
from ekijo.words import load_words
from tests.ekijo.report.patchy_study import features, through
from tests.ekijo.report.test_report import FOLDER, phrases, text_of
from tests.studies import FILES, SETTINGS, command, damage, make_study, night, rows
from transforms.geo.mesh_codes import cell_indices, mesh_codes
from transforms.messages.catalogue import entry

# "None holds" is said of the boundaries on a diagram, not of damage.
COMFORT = re.compile(r"\bnone\b(?! holds)|\bno damage\b|undamaged|被害なし|被害(の記録)?はありません", re.IGNORECASE)
FIRST_VERSION = Path(__file__).parents[2] / "warehouse" / "stores" / "format-1.zip"


def report(study, lang="en"):
    with ekijo.connect(study) as connection:
        return render_report(connection, lang)


def in_scenario(html, section, position):
    blocks = lxml.html.fromstring(html).xpath(f"//section[@id='{section}']//*[@data-scenario='{position}']")
    return " ".join(" ".join(text for block in blocks for text in block.itertext()).split())


@pytest.fixture(scope="module")
def english(patchy):
    return report(patchy)


def test_the_first_lines_say_what_each_scenario_rests_on(english, patchy):
    first, second = (in_scenario(english, "findings", position) for position in (0, 1))
    assert first.startswith(
        "Damage records 3 matched to a road, 2 unmatched, 1 rejected. Files rejected whole: 1. "
        "Restrictions 1 matched to a road, 1 unmatched, 0 rejected. Files rejected whole: 0. "
        "Earthquake Only the records of one are used; rejections are counted over all earthquakes. "
        "Records left out because they name no earthquake: 1. "
        "Road surveyed Of 0.7 km of road, 0.5 km (71%) counts as surveyed; for 0.1 km of that it is only assumed, "
        "because a record lies near. Damage is unknown along 0.2 km. "
        "Known ground PL is estimated along 0.5 km (71%)."
    )
    assert second.startswith("Damage records 1 matched to a road, 0 unmatched, 1 rejected.")
    assert in_scenario(report(patchy, "ja"), "findings", 0).startswith(
        "被害記録 区間に照合 3 件、照合不能 2 件、不備による除外 1 件。全体を除外したファイルは 1 件です。"
    )


def test_counts_are_least_counts_and_open_ranks_are_said(english):
    first, second = (in_scenario(english, "findings", position) for position in (0, 1))
    # Three records, of which the line lies on three segments.
    assert "at least 4 of the 5 segments that count as surveyed" in first
    assert "≥ 4 segments damaged" in first
    assert "Unknown segments closed" in first
    assert "The traffic rank is unknown on 1," in first
    assert "at least 1 of the 5" in second
    assert "The vertical rank is unknown on 1," in second
    assert "Closures are unknown" in second
    assert "10 cm or more" not in second
    assert "At 1 of the 3, PL is only a lower bound" in first
    for section in ("attention", "map", "route", "relations", "diagrams"):
        assert "unmatched records: 3, rejected records: 1, rejected files: 1" in in_scenario(english, section, 0)


def test_the_tables_show_posts_unknowns_and_only_their_own_event(english):
    first, second = (in_scenario(english, "attention", position) for position in (0, 1))
    assert "A 10.100–10.000 400–500 Restricted, kind unknown" in first
    assert "A 10.500–10.400 0–100 small 10.0 large 2" in first
    assert "step (no position) unknown nowhere" in first
    assert "3 of 3" in first
    assert "crack medium" in first
    assert "5 of the 5 surveyed segments with damage or a restriction" in first
    assert "Ground is known along 0.5 of the 0.7 km" in first
    assert "A 10.100–10.000 400–500 small unknown small 1" in second
    assert "found no road" not in second
    assert "10.500–10.400 0–100 small" not in second


def test_a_boring_is_listed_with_what_its_pl_rests_on(patchy):
    connection = in_memory(patchy)
    connection.execute("UPDATE segment_overlay SET pl = NULL")
    connection.execute("UPDATE liquefaction_borings SET pl = 7, pl_assumed_share = 0.4")
    listed = in_scenario(render_report(connection, "en"), "attention", 0)
    assert "short ≥ 7.0 yes 40%" in listed
    assert "B-1 7.0 no 40%" in listed


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_only_one_phrase_can_say_that_there_was_no_damage(lang):
    found = [
        text for path in FOLDER.rglob("*.toml") for text in phrases(load_words(path, lang)) if COMFORT.search(text)
    ]
    assert found == [load_words(FOLDER / "parts/findings.toml", lang)["undamaged"]]


def test_no_damage_is_said_of_an_empty_survey_only_while_nothing_is_left_out(tmp_path):
    night(make_study(tmp_path, FILES | {"damage/2011-03-14/damage.csv": damage()}))
    connection = in_memory(tmp_path)
    assert "No damage was recorded on any of the 3" in text_of(render_report(connection, "en"), "findings")
    for name in connection.table("survey_coverage").columns:
        if re.search("unmatched|rejected|without_event", name):
            connection.execute(f"UPDATE survey_coverage SET {name} = 1")
            findings = text_of(render_report(connection, "en"), "findings")
            assert "Damage along these roads is unknown" in findings
            assert not COMFORT.search(findings)
            connection.execute(f"UPDATE survey_coverage SET {name} = 0")


def test_a_share_needs_a_stated_survey_and_a_closure_is_not_a_damage_record(built_study):
    connection = in_memory(built_study)
    connection.execute("UPDATE segment_overlay SET surveyed_source = 'survey_area', traffic_rank = 'large'")
    findings = text_of(render_report(connection, "en"), "findings")
    assert "Damage was recorded on 1 of the 3 surveyed segments (33%)." in findings
    assert "Of those, 2 are known from a restriction alone" in findings


def test_unshaken_road_is_told_from_road_with_no_boring_and_a_wrong_layer_is_suspected(tmp_path):
    shaken = mesh_codes(*cell_indices(*zip(*through((0, 10), (50, 0), (300, 10)), strict=True), 250), 250)
    # In a listed cell; within reach of the borings but in no listed cell; beyond their reach.
    lines = {"A": ((0, 0), (100, 0)), "B": ((0, 700), (200, 700)), "C": ((0, 3000), (700, 3000))}
    files = FILES | {
        "roads/2011-03-01/roads.geojson": features(
            *(({"route": route}, "LineString", through(*ends)) for route, ends in lines.items())
        ),
        "motions/pga.csv": "mesh_code,pga_gal\n" + "".join(f"{code},300\n" for code in sorted(set(shaken))),
        "damage/2011-03-14/damage.csv": damage(60_000),
    }
    settings = SETTINGS.replace("pga_gal = 300", 'pga_mesh = "pga.csv"') + "[hazard]\nreach_m = 500\n"
    night(make_study(tmp_path, files, settings))
    html = report(tmp_path)
    findings = text_of(html, "findings")
    assert "0.7 km of road (70%) is too far from any usable boring" in findings
    assert "Along 0.2 km (20%) the scenario gives no shaking" in findings
    assert "check that the road layer covers" in findings
    assert not COMFORT.search(findings)
    [(cells,)] = rows(tmp_path, f"SELECT count(*) - {len(set(shaken))} FROM mesh_hazard")
    assert f"gives no shaking, and which are therefore not assessed: {cells}." in text_of(html, "hazard")


def test_a_release_of_the_first_version_gives_a_page_without_comfort(tmp_path):
    shutil.unpack_archive(FIRST_VERSION, tmp_path)
    assert command("report", tmp_path).returncode == 0
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "An earlier version of Ekijo built this release" in html.partition("<nav>")[0]
    assert "2 matched to a road, 0 unmatched" in text_of(html, "findings")
    assert "for 0.2 km of that it is only assumed, and may be wrong" in text_of(html, "findings")

    # As that version stored a survey laid over the wrong roads.
    connection = in_memory(tmp_path)
    connection.execute("UPDATE damage_points SET segment_id = NULL")
    connection.execute("UPDATE segment_overlay SET damage_count = 0, traffic_rank = 'none', vertical_rank = 'none'")
    connection.execute(
        """INSERT INTO restrictions (kind, source_file, source_place) VALUES ('closure', 'r.csv', 'row 2'),
            ('closure', 'r.csv', 'row 3'), ('closure', 'r.csv', 'row 4');
        INSERT INTO quality_issues (severity, code, path, place) VALUES ('warning', 'restriction_unmatched', 'r.csv',
            'row 3')"""
    )
    findings = text_of(render_report(connection, "en"), "findings")
    assert "Damage records 0 matched to a road, 2 unmatched" in findings
    assert "Restrictions 2 matched to a road, 1 unmatched" in findings
    assert "check that the road layer" not in findings
    assert not COMFORT.search(findings)


def test_every_finding_of_these_studies_has_a_title(patchy, example):
    codes = {code for study in (patchy, example) for (code,) in rows(study, "SELECT code FROM quality_issues")}
    assert codes and [code for code in codes if not entry(code).title] == []

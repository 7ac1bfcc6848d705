"""The answer that the report opens with, and the forecast on its map. patchy_study.py's lengths are counted by hand."""

import re

import pytest

from benchmarks.report import in_memory
from ekijo.report.page import render_report
from ekijo.report.scales import GROUND_COLOURS
from tests.ekijo.report.on_the_map import click_map, colour_at, look_at, metres, search
from tests.ekijo.report.test_report_unknowns import in_scenario, report
from tests.studies import lon_lat, rows
from warehouse.tables import forecast


def answer(connection, lang="en", position=0):
    return in_scenario(render_report(connection, lang), "answer", position)


@pytest.fixture
def by_hazus(patchy):
    """A forecast written by hand. In the first scenario route A has these chances; nothing else is assessed."""
    connection = in_memory(patchy)
    connection.execute(
        """INSERT INTO forecast_basis (basis, source) VALUES ('hazus', 'hazus');
        INSERT INTO segment_forecast BY NAME
        SELECT scenario, segment_id, route, length_m, 'hazus' AS basis,
            if(route = 'B', 'no_boring_in_reach', if(scenario = 'second', 'no_settlement', NULL)) AS skip_reason,
            if(skip_reason ISNULL, [0.9, 0.6, 0.3, 0.2, 0.0][(from_m / 100)::INTEGER + 1], NULL) AS p_damage,
            p_damage / 2 AS p_damage_low, p_damage * 1.1 AS p_damage_high, p_damage / 2 AS p_large
        FROM segment_overlay;
        INSERT INTO route_forecast (scenario, route, length_m, assessed_m, expected_damaged_m, damaged_low_m,
            damaged_high_m, expected_large_m, large_low_m, large_high_m)
        VALUES ('first', 'A', 500, 500, 200, 100, 400, 100, 0, 300);
        INSERT INTO route_forecast (scenario, route, length_m, assessed_m)
        VALUES ('first', 'B', 200, 0), ('second', 'A', 500, 0), ('second', 'B', 200, 0);
        INSERT INTO scenario_forecast BY NAME
        SELECT * EXCLUDE (route) REPLACE (700 AS length_m) FROM route_forecast WHERE route = 'A';
        INSERT INTO next_borings BY NAME
        SELECT scenario, 1 AS priority, segment_id, route, lon, lat, 0.25 AS doubt_settled_share,
            200 AS newly_in_reach_m, 19800 AS nearest_boring_m
        FROM segment_overlay WHERE (scenario, route, from_m) = ('first', 'B', 0)"""
    )
    return connection


def test_without_a_forecast_the_answer_is_that_of_survey_and_ground_in_an_older_release_too(patchy):
    connection = in_memory(patchy)
    connection.execute("UPDATE segment_overlay SET pl = [20, 16, 15, 5, 0][(from_m / 100)::INTEGER + 1] WHERE pl >= 0")
    html = render_report(connection, "en")
    first = in_scenario(html, "answer", 0)
    assert re.search(r'<section id="(\w+)"', html)[1] == "answer"
    for said in (
        "on record along 0.5 km of the 0.5 km of road that counts as surveyed",  # with the unranked restriction
        "very high (PL over 15) along 0.2 km and high (over 5, up to 15) along 0.1 km",
        "Damage is unknown along 0.2 km. Along 0.2 km the ground is unknown, which does not mean safe.",
        "This is no forecast",
        "the true length with PL over 15 may be several times as great",
        "unmatched records: 3",
        "A 0.5 0.5 (100%) 0.5 not recorded 0.5 (100%) 0.2 0.1",
    ):
        assert said in first
    assert "on record along 0.1 km of the 0.5 km" in in_scenario(html, "answer", 1)
    for table in forecast.TABLES:
        connection.execute(f"DROP TABLE {table.name}")
    assert answer(connection) == first


def test_a_study_that_knows_nothing_of_its_roads_names_none(patchy):
    connection = in_memory(patchy)
    connection.execute("UPDATE segment_overlay SET pl = NULL, surveyed = false, traffic_rank = NULL")
    connection.execute("UPDATE survey_coverage SET surveyed_m = 0, assumed_surveyed_m = 0, ground_known_m = 0")
    said = answer(connection)
    assert "borings This study cannot say which of its 0.7 km of road are at risk." in said
    assert "Routes" not in said


def test_hazus_is_named_and_what_is_not_assessed_has_no_figure(by_hazus):
    by_hazus.execute("UPDATE forecast_basis SET declined_reason = 'too_little_survey'")
    by_hazus.execute("UPDATE liquefaction_borings SET water_table_source = 'default' WHERE boring <> 'short'")
    html = render_report(by_hazus, "en")
    first, second = (in_scenario(html, "answer", position) for position in (0, 1))
    assert first.startswith(
        "Scenario first · 300 gal at the borings "
        "Of the 0.5 km of road that could be assessed, 0.2 km is expected to be damaged (90% interval "
        "0.1 to 0.4 km). Large damage is expected along 0.1 km (0.0 to 0.3 km). The most damage is expected on A "
        "(0.2 km). 0.2 of the 0.7 km of road (29%) could not be assessed, which does not mean safe: 0.2 km has no "
        "usable boring in reach. Routes with no part assessed: 1, the longest being B (0.2 km)."
    )
    for said in ("Hazus's curves", "American and leave out lateral spreading", "survey is too small", "1 of the 3 bor"):
        assert said in first
    assert "At 2 of the 3 borings judged, the water table is assumed" in first
    assert "B 0.2 0.0 (0%) not assessed not assessed not surveyed" in first
    assert "expected to be" not in second
    assert "This scenario has no forecast" in second
    assert "0.5 km has no settlement for Hazus to go by" in second
    assert "1 B 50" in in_scenario(html, "next_borings", 0)
    assert "No place is proposed" in in_scenario(html, "next_borings", 1)
    japanese = answer(by_hazus, "ja")
    for said in ("0.5 km のうち、0.2 km で被害が見込まれます（90% 区間 0.1～0.4 km）", "米国", "未評価 未評価 未調査"):
        assert said in japanese


def test_a_model_from_a_file_says_where_it_is_from_and_what_it_cannot_tell(by_hazus):
    by_hazus.execute(
        """UPDATE forecast_basis SET basis = 'learnt', source = 'file', learnt_in_study = 'Elsewhere',
            learnt_from = 'x', learnt_note = 'Made up', rank = 'vertical_rank', model_toml = 'method = "aij2001"';
        UPDATE scenario_forecast SET expected_damaged_m = 0, expected_large_m = NULL, outside_learnt_range_m = 300,
            on_lower_bounds_m = 400;
        UPDATE route_forecast SET expected_large_m = NULL;
        UPDATE segment_forecast SET assumed_inputs = 'has_pipe' WHERE p_damage > 0.5"""
    )
    first = answer(by_hazus)
    for said in (
        "<0.1 km is expected to be damaged",
        "large damage is unknown",
        "in the study “Elsewhere” (scenario x), and not tested on these roads",
        "only on synthetic data",
        "Made up",
        "one of 10 cm or more",
        "another method (AIJ",
        "Along 0.3 km the ground, the road or the shaking lies outside",
        "Along 0.2 km an input is unknown",
        "(0.1–0.4) unknown",
    ):
        assert said in first
    assert "Hazus" not in first
    assert first.index("Along 0.3 km") < first.index("Along 0.4 of the 0.5 km") < first.index("large damage is unknown")


def test_the_examples_answer_is_that_of_its_tables(example):
    [(assessed, damaged, low, high)] = rows(
        example,
        """SELECT assessed_m / 1000, expected_damaged_m / 1000, damaged_low_m / 1000, damaged_high_m / 1000
        FROM scenario_forecast WHERE scenario = 'jra'""",
    )
    [(route, km)] = rows(
        example,
        "SELECT route, expected_damaged_m / 1000 FROM route_forecast WHERE scenario = 'jra' ORDER BY 2 DESC LIMIT 1",
    )
    first = in_scenario(report(example, "ja"), "answer", 0)
    assert (
        f"{assessed:.1f} km のうち、{damaged:.1f} km で被害が見込まれます（90% 区間 {low:.1f}～{high:.1f} km）" in first
    )
    for said in (
        f"大きい路線は、{route}（{km:.1f} km）",
        "合成データでしか検証されておらず",
        "一致しても検証にはなりません",
    ):
        assert said in first


def test_the_forecast_lies_beside_the_survey_with_where_to_bore_next(by_hazus, opened):
    with opened(by_hazus) as page:
        assert page.locator("#map .pane option:checked").all_inner_texts() == [
            "Forecast: Chance of damage",
            "Survey: Traffic rank",
        ]
        look_at(page, *lon_lat(250, 0), 16)
        painted = [colour_at(page, *lon_lat(east_m, 0)) for east_m in (130, 230, 330, 430)]
        assert painted == [GROUND_COLOURS[grade] for grade in (3, 2, 2, 0)]
        for said in ("Not assessed, which does not mean safe", "Hazus's curves, which are American"):
            assert said in page.inner_text("#map .pane")
        for east_m, chance in ((130, "60% (30%–66%)"), (430, "<1% (<1%–<1%)")):
            click_map(page, *lon_lat(east_m, 0), position=1)
            assert page.locator(".details tr", has_text="Chance of damage").locator("td").inner_text() == chance

        page.click("#answer button:visible")
        assert page.locator(".details tr", has_text="Expected damage").locator("td").inner_text().startswith("0.2 km")
        search(page, "B").first.click()
        assert page.locator(".details tr", has_text="Expected damage").locator("td").inner_text() == "unknown"
        page.click("#next_borings button")
        assert page.inner_text(".details h3") == "Where to bore next: no. 1"
        assert metres(page, "next") == [(50, 20_000)]
        assert {north_m for _, north_m in metres(page, "road unknown")} == {20_000}

        page.select_option("#scenario", label="second")
        assert (metres(page, "next"), page.locator(".details h3").count()) == ([], 0)
        look_at(page, *lon_lat(250, 0), 16)
        click_map(page, *lon_lat(130, 0))
        assert "Not assessed: Hazus needs a settlement" in page.inner_text(".details")
        assert len(metres(page, "road unknown")) == 10

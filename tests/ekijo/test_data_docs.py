"""The Data Docs of a blocked night and of a degraded one, in headless Chromium."""

import shutil

import pytest

from benchmarks.report import chromium
from tests.expectations.own.made_suites import expect, suite_text
from tests.studies import command, deliver, night
from transforms.base.errors import EkijoError

MARKUP = "<b>段差</b> & $column"


def write_suite(study, severity):
    about = {"description": MARKUP, "severity": severity}
    checks = [
        expect("column_values_to_be_between", about, column="displacement_cm", max_value=10),
        expect("column_values_to_be_in_set", about, column="route", value_set=[MARKUP], row_condition="lon > 0"),
        expect("column_mean_to_be_between", column="displacement_cm", max_value=99),
    ]
    (study / "checks").mkdir(exist_ok=True)
    (study / "checks/damage_points.json").write_text(suite_text(*checks), "utf-8")


@pytest.mark.skipif(not shutil.which("chromium"), reason="no browser: install Debian's chromium")
def test_the_cause_of_a_bad_night_can_be_found_offline(study, tmp_path, caplog):
    deliver(study, {"damage/2011-03-20/broken.csv": "no,known\nheading,here\n"})
    write_suite(study, "critical")
    with pytest.raises(EkijoError):
        night(study)
    assert "blocked" in command("data-docs", study, "--out", tmp_path / "blocked").stdout
    assert "2 of 2 rows fail" in (tmp_path / "blocked/index.html").read_text("utf-8")
    write_suite(study, "warning")
    night(study)
    assert command("data-docs", study).stdout.count("blocked") == 0
    assert [record.message for record in caplog.records if record.name.startswith("great_expectations")] == []

    requests = []
    with chromium() as browser, browser.new_context(offline=True) as context:
        page = context.new_page()
        page.on("request", lambda request: requests.append(request.url.rpartition("/")[2]))
        page.on("console", lambda message: requests.append(message.text))
        page.goto((study / "data-docs/index.html").as_uri())
        page.screenshot(
            path=tmp_path / "index.png", full_page=True, clip={"x": 0, "y": 0, "width": 1280, "height": 1300}
        )
        assert "broken.csv" in page.inner_text("#rejected")
        assert "own_check_failed" in page.inner_text("body")
        assert MARKUP in page.inner_text("#failed")
        assert "source_file = damage/2011-03-14/damage.csv" in page.inner_text("#failed")
        page.click("#failed a")
        page.screenshot(path=tmp_path / "suite.png", full_page=True)
        assert page.inner_text("body").count(MARKUP) == 3
        assert "must be less than or equal to 10" in page.inner_text("body")
    assert requests == ["index.html", "study.damage_points.html"]

    (tmp_path / "index.html").write_text("mine")
    assert command("data-docs", study, "--out", tmp_path, "--as-of", "2011-04-01").returncode == 2
    assert (tmp_path / "index.html").read_text() == "mine"

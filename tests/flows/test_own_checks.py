"""A study's own checks, night by night."""

import json
import subprocess
import sys

import pytest

from flows.operate.rollback import roll_back
from tests.expectations.own.made_suites import expect, suite_text
from tests.studies import command, night, rows
from transforms.base.errors import EkijoError, UsageError
from warehouse.query import current_release
from warehouse.release.manifests import manifest_path
from warehouse.store.sealed import read_sealed, write_sealed
from warehouse.store.study import open_study
from warehouse.upkeep.diff import causes

OWN = "SELECT severity, success, rows_checked, rows_shown, rows_failed FROM validation_results WHERE gate = 'study'"


def low_steps(**about):
    """Both steps of the small study are 12 cm high."""
    return expect("column_values_to_be_between", about, column="displacement_cm", max_value=10)


def write_suite(study, *expectations, name="damage_points.json", encoding="utf-8"):
    (study / "checks").mkdir(exist_ok=True)
    (study / "checks" / name).write_text(suite_text(*expectations), encoding)


def test_a_suite_is_an_input_of_the_release_and_its_severity_decides(study):
    opened = open_study(study)
    first = current_release(opened)
    write_suite(study, low_steps())
    assert "have changed" in command("status", study).stdout
    with pytest.raises(EkijoError, match=r"checks/damage_points.json.*2 of 2 rows fail"):
        night(study)
    assert current_release(opened) == first

    write_suite(study, low_steps(severity="warning"), low_steps(severity="info"), encoding="utf-8-sig")
    write_suite(study, expect("table_row_count_to_be_between", min_value=1), name="validation_results.json")
    night(study)
    second = current_release(opened)
    assert rows(study, OWN)[:2] == [(kind, False, 2, 2, 2) for kind in ("warning", "info")]
    assert [check["severity"] for check in second.summary["failed_checks"]] == ["warning"]
    assert json.loads(second.own_files["checks/damage_points.json"])["name"] == "ours"
    assert [cause[:3] for cause in causes(opened, first, second)] == [
        ("own file", f"checks/{table}.json", None) for table in ("damage_points", "validation_results")
    ]

    quiet = (
        "import sys; from datetime import date; from flows.pipeline import run_pipeline;"
        "from flows.operate.status import study_status; from warehouse.store.study import open_study;"
        "study = open_study(sys.argv[1]); run_pipeline(study, today=date(2011, 4, 2)); study_status(study);"
        "print({'great_expectations', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", quiet, study], text=True) == "set()\n"

    assert "own_check_failed" in command("status", study).stdout

    roll_back(opened, None)
    assert night(study, "2011-04-02").current_release_id == first.release_id  # it holds while the suites stay
    for path in (study / "checks").iterdir():
        path.unlink()
    [span] = night(study, "2011-04-02").releases
    assert (span.release_id, span.built) == (first.release_id, False)
    assert "own_check_failed" not in command("status", study).stdout


@pytest.mark.parametrize(
    ("name", "encoding", "told"),
    [
        ("damage_point.json", "utf-8", "damage_points"),
        ("borings.json", "utf-8", "no column displacement_cm"),
        ("damage_points.json.txt", "utf-8", "would not be read"),
        ("damage_points.json", "cp932", "not UTF-8"),
    ],
)
def test_a_wrong_suite_stops_the_run_before_any_work(study, name, encoding, told):
    write_suite(study, low_steps(description="段差"), name=name, encoding=encoding)
    steps = []
    with pytest.raises(UsageError, match=told):
        night(study, step=lambda name, *_: steps.append(name))
    assert steps == []


def test_a_manifest_with_no_own_files_loads(study):
    opened = open_study(study)
    release = current_release(opened)
    path = manifest_path(opened, release.release_id)
    opened.staging.mkdir(exist_ok=True)
    write_sealed(opened, path, {key: value for key, value in read_sealed(path).items() if key != "own_files"})
    assert current_release(opened) == release

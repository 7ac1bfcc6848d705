"""Each reason stays until its cause is gone, and each way out that its cure names leads to a healthy study."""

import json
import shutil
from datetime import datetime
from pathlib import Path

import pytest

from flows import plan
from flows.health.facts import gather_facts
from flows.health.runs import missed_night
from flows.steps import call_directly
from tests.deliveries import delivery, zipped
from tests.nights import FORTY, REGISTER, add_settings, as_the_cure_says, edit_settings, off_road, placeless
from tests.studies import FILES, command, damage, deliver, make_study, night
from warehouse.intake.ledger import load_ledger
from warehouse.store.last_run import RunNotes
from warehouse.store.study import open_study

MARCH_14 = {"first_day": datetime(2011, 3, 14).date(), "last_day": datetime(2011, 3, 14).date()}


def codes(result):
    return [reason.code for reason in result.reasons]


def status(study):
    return json.loads(command("status", study, "--format", "json").stdout)


def status_codes(study):
    return [reason["code"] for reason in status(study)["reasons"]]


def accept(study, result):
    entries = [as_the_cure_says("accept", str(reason.message)) for reason in result.reasons]
    add_settings(study, f"[health]\naccept = [{', '.join(entries)}]\n")


def withdraw(study, result):
    add_settings(
        study, f"[sources.damage]\nwithdraw = [{as_the_cure_says('withdraw', str(result.reasons[0].message))}]\n"
    )


@pytest.fixture(scope="module")
def built_register(built_study, tmp_path_factory):
    folder = Path(shutil.copytree(built_study, tmp_path_factory.mktemp("register") / "study"))
    deliver(folder, {REGISTER: damage(*FORTY)})
    assert night(folder).health == "ok"
    return folder


@pytest.fixture
def register(built_register, tmp_path):
    """The small study with a register of 40 rows."""
    return Path(shutil.copytree(built_register, tmp_path / "study"))


def test_no_upkeep_turns_a_shrunken_register_green_but_accepting_it_does(register, monkeypatch):
    expected = ["edition_shrank", "results_fell"]
    deliver(register, {"damage/2011-03-17/register.csv": damage(*FORTY[:3])})
    shrunk = night(register)
    assert "has 3 rows where an earlier edition had 40" in str(shrunk.reasons[0].message)
    assert "damage matched to roads fell from 42 to 5:" in str(shrunk.reasons[1].message)
    assert command("rollback", register).returncode == 0
    assert status_codes(register) == codes(night(register)) == expected

    deliver(register, {"damage/2011-03-18/register.csv": damage(*FORTY[:4]), "damage/2011-03-18/good.csv": damage(9)})
    monkeypatch.setattr(plan, "code_version", lambda: "upgraded")
    assert codes(night(register)) == codes(night(register, **MARCH_14)) == expected
    assert command("prune", register, "--before", "2011-04-01").returncode == 0
    shutil.rmtree(register / "store/cache")
    assert status_codes(register) == expected
    shown = command("status", register).stdout
    assert shown.startswith("Health: degraded") and "Up to date" not in shown

    accept(register, shrunk)  # as the first alert said
    accepted = night(register)
    assert (codes(accepted), accepted.releases[0].built) == ([], False)
    deliver(register, {"damage/2011-03-19/register.csv": damage()})
    assert codes(night(register)) == expected


def test_a_short_edition_can_be_withdrawn_or_appended(register):
    deliver(register, {"damage/2011-03-17/register.csv": damage(1, 2, 3)})
    short = night(register)
    appended = Path(shutil.copytree(register, register.with_name("appended")))
    add_settings(appended, "[sources.damage]\nappend = true\n")
    withdraw(register, short)
    assert codes(night(register)) == codes(night(appended)) == []


def test_of_a_growing_register_only_the_growth_counts_and_later_rows_do_not_dilute_it(register):
    rows, code = off_road(*range(9)), "off_the_roads"
    deliver(register, {"damage/2011-03-17/register.csv": damage(*FORTY) + rows})  # 18% of all its rows
    first = night(register)
    assert (codes(first), first.reasons[0].path) == ([code], "damage/2011-03-17/register.csv")
    assert "Of 9 new records of damage dated 2011-03-17, 9 " in str(first.reasons[0].message)
    deliver(register, {"damage/2011-03-18/register.csv": damage(*FORTY, *range(1, 60)) + rows})
    assert codes(night(register)) == [code]
    accept(register, first)
    assert codes(night(register)) == []


def test_rejections_count_over_the_limit_and_to_withdraw_their_file_is_no_fall(study):
    deliver(study, {"damage/2011-03-20/a.csv": damage(*FORTY[:8]) + placeless(2)})
    add_settings(study, "[health]\nmax_rejected_pct = 19.9\n")
    over = night(study)
    assert (codes(over), over.reasons[0].source) == (["too_many_rejected"], "damage")
    edit_settings(study, "19.9", "20")
    assert status_codes(study) == []
    edit_settings(study, "= 20", "= 19.9")
    withdraw(study, over)
    assert codes(night(study)) == []


def test_files_that_give_nothing_degrade_a_first_run_until_each_is_dealt_with(tmp_path):
    study = make_study(tmp_path, {"damage/a.csv": b"\x00\x01", "stray.csv": "a,b\n"})
    assert status_codes(study) == ["no_night"] and not (study / "store").exists()
    first = night(study)
    assert [(one.code, one.path) for one in first.reasons] == [
        ("nothing_read", None),
        ("file_rejected", "damage/a.csv"),
        ("file_rejected", "stray.csv"),
    ]
    (study / "inbox/stray.csv").unlink()
    (study / "inbox/damage/a.csv").unlink()
    members = delivery(name="Z-1") | {"DATA/BED0002.XML": "<not xml"}
    deliver(study, FILES | {"borings/b.zip": zipped(members), "damage/c.csv": damage() + placeless(1)})
    second = night(study)
    assert [one.path for one in second.reasons] == ["damage/a.csv", "damage/c.csv", "borings/b.zip"]
    entries = [as_the_cure_says("withdraw", str(one.message)) for one in second.reasons[:2]]
    add_settings(study, f"[sources.damage]\nwithdraw = [{', '.join(entries)}]\n")
    add_settings(study, f"[health]\naccept = [{as_the_cure_says('accept', str(second.reasons[2].message))}]\n")
    assert codes(night(study)) == []


def test_a_fall_that_settings_caused_ends_when_they_are_undone_or_it_is_accepted(study):
    add_settings(study, '[sources.borings]\nwithdraw = ["2011-03-01"]\n')
    fallen = night(study)
    assert codes(fallen) == ["results_fell"]
    assert "borings judged fell from 2 to 0; road with known ground fell from 300 to 0 m:" in str(
        fallen.reasons[0].message
    )
    for notes in (study / "store").glob("runs*.json"):
        notes.unlink()
    assert codes(night(study)) == ["results_fell"]  # the release before stands in
    undone = Path(shutil.copytree(study, study.with_name("undone")))
    edit_settings(undone, '"2011-03-01"', "")
    accept(study, fallen)
    assert codes(night(undone)) == codes(night(study)) == []


def test_an_inbox_may_be_emptied_on_purpose_but_not_go_missing(study):
    shutil.rmtree(study / "inbox")
    (study / "inbox/damage").mkdir(parents=True)
    assert status_codes(study) == ["inbox_empty"]
    add_settings(study, "[health]\ninbox_may_be_empty = true\n")
    assert codes(night(study)) == []
    shutil.rmtree(study / "inbox")
    assert codes(night(study)) == ["inbox_missing"]


def test_a_source_is_overdue_the_day_after_its_period_and_that_setting_builds_nothing(study):
    add_settings(study, "[sources.damage]\nexpect_every_days = 18\n[sources.pipes]\nexpect_every_days = 32\n")
    on_time = night(study, "2011-04-01")  # damage came on 14 March, and the first file on 1 March
    assert (codes(on_time), on_time.releases[0].built) == ([], False)
    assert [one.source for one in night(study, "2011-04-02").reasons] == ["damage"]
    assert {one.source for one in night(study, "2011-04-03").reasons} == {"damage", "pipes"}


@pytest.mark.parametrize(
    ("error", "code"), [(OSError("at https://me:pa/ss@host"), "run_failed"), (KeyboardInterrupt(), "run_interrupted")]
)
def test_only_a_night_makes_up_for_a_night_that_did_not_end(study, error, code):
    def failing(name, function, *arguments, **_):
        if name == "capture":
            assert (status(study)["running"], status_codes(study)) == (True, [])
            raise error
        return call_directly(name, function, *arguments)

    with pytest.raises(type(error)):
        night(study, step=failing)
    assert night(study, **MARCH_14).health == "failed"
    shutil.rmtree(study / "store/cache/memos")
    assert (status_codes(study), command("status", study, "--check").returncode) == ([code], 1)
    assert "pa/ss" not in (study / "store/runs.json").read_text()
    assert codes(night(study)) == []
    assert command("run", study, "--direct", "--as-of", "2999-01-01").returncode == 2
    assert status(study)["health"] == "ok"  # a mistyped day is no failed night


@pytest.mark.parametrize(("now", "missed"), [("2024-01-02T07:59+09:00", False), ("2024-01-01T23:01+00:00", True)])
def test_a_night_is_missed_six_hours_after_two_in_tokyo(built_study, now, missed):
    opened = open_study(built_study)
    facts = gather_facts(opened, opened.load_settings(), load_ledger(opened), datetime(2024, 1, 2).date())
    notes = RunNotes(last_night={"started_at": "2024-01-01T02:00:05+09:00"})
    assert [one.code for one in missed_night(facts, notes, datetime.fromisoformat(now))] == ["no_night"] * missed


def test_status_judges_a_study_of_the_first_release_and_writes_nothing(tmp_path):
    study = tmp_path / "a [1]*"
    shutil.unpack_archive(Path(__file__).parents[2] / "warehouse/stores/format-1.zip", study)
    deliver(study, FILES)
    before = {path: path.stat().st_mtime_ns for path in study.rglob("*")}
    assert set(status_codes(study)) <= {"no_night"}  # the stored release grows older
    assert {path: path.stat().st_mtime_ns for path in study.rglob("*")} == before


def test_a_release_that_cannot_be_read_is_not_healthy(study):
    for table in (study / "store/objects").iterdir():
        table.write_bytes(b"")
    assert status_codes(study) == ["release_unreadable"]

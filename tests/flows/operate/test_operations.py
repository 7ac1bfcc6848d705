"""Backfills, rollbacks and pruning, as an operator meets them."""

import json
import logging
import shutil
from datetime import date

import duckdb
import pytest

import ekijo
from flows.operate.rollback import lift_rollback, roll_back
from flows.steps import call_directly
from tests.studies import SETTINGS, command, damage, deliver, night, rows
from transforms.base.errors import EkijoError
from warehouse.store.study import open_study
from warehouse.upkeep.verify import verify

COUNT = "SELECT count(*) FROM damage_points"
MARCH = {"first_day": date(2011, 2, 27), "last_day": date(2011, 3, 20)}


def damage_everywhere(study):
    """The count as `connect`, the warehouse file and the Parquet tables give it."""
    with duckdb.connect(study / "warehouse.duckdb", read_only=True) as warehouse:
        in_file = warehouse.execute(COUNT).fetchone()[0]
    in_parquet = duckdb.execute("SELECT count(*) FROM read_parquet(?)", [str(study / "tables/damage_points.parquet")])
    return {rows(study, COUNT)[0][0], in_file, in_parquet.fetchone()[0]}


def stored_files(study):
    return {path: path.stat().st_mtime_ns for path in study.rglob("*") if path.is_file()}


def test_a_backfill_shares_releases_between_quiet_days_and_leaves_the_current_one(study):
    result = night(study, **MARCH)
    assert [(str(span.first_day), str(span.last_day), span.built) for span in result.releases] == [
        ("2011-02-27", "2011-02-28", False),
        ("2011-03-01", "2011-03-13", True),
        ("2011-03-14", "2011-03-20", False),  # the night of April 1 has the same files
    ]
    assert result.releases[0].release_id is None
    assert rows(study, COUNT, as_of="2011-03-13") == [(0,)]
    night(study, first_day=date(2011, 3, 5), last_day=date(2011, 3, 5))
    assert damage_everywhere(study) == {2}
    with pytest.raises(EkijoError, match="first file is dated 2011-03-01"):
        rows(study, COUNT, as_of="2011-02-28")


def test_a_dry_run_writes_nothing(study):
    deliver(study, {"damage/2011-03-10/early.csv": damage(150)})
    before = stored_files(study)
    done = command("backfill", study, "--from", "2011-03-01", "--to", "2011-03-20", "--dry-run")
    assert done.stdout.count("would be built") == 3
    assert stored_files(study) == before


def test_an_interrupted_backfill_goes_on_where_it_stopped(study):
    deliver(study, {"damage/2011-03-10/early.csv": damage(150)})
    sealed = []

    def interrupt_the_second_release(name, function, *arguments, **_):
        if name == "read" and sealed:
            raise KeyboardInterrupt
        sealed.extend([name] * (name == "seal"))
        return call_directly(name, function, *arguments)

    with pytest.raises(KeyboardInterrupt):
        night(study, **MARCH, step=interrupt_the_second_release)
    assert "interrupted" in command("status", study).stdout
    assert [span.built for span in night(study, **MARCH).releases] == [False, False, True, True]


def test_a_late_file_makes_releases_stale_and_a_backfill_builds_new_ones_beside_them(study):
    night(study, **MARCH)
    deliver(study, {"damage/2011-03-10/late.csv": damage(150)})
    night(study)
    assert "--from 2011-03-10 --to 2011-03-20" in command("status", study).stdout
    assert "stale" in command("sql", study, COUNT, "--as-of", "2011-03-12").stderr
    night(study, **MARCH)
    listed = json.loads(command("releases", study, "--format", "json").stdout)
    assert [(row["state"], row["first_day"]) for row in listed] == [
        ("past", "2011-03-01"),
        ("past", "2011-03-10"),
        ("superseded", None),
        ("current", "2011-03-14"),
    ]
    assert rows(study, COUNT, as_of=listed[2]["release_id"]) == [(2,)]

    raw = sorted(study.glob("store/raw/*/*"))
    assert command("prune", study, "--before", "2011-03-14").stdout.startswith("Removed 2 releases")
    assert (verify(open_study(study)), sorted(study.glob("store/raw/*/*"))) == ([], raw)
    assert damage_everywhere(study) == {3}
    assert night(study, **MARCH).releases[1].release_id == listed[0]["release_id"]


def test_a_rollback_holds_until_it_is_lifted_or_the_inputs_change(study):
    deliver(study, {"damage/bad.csv": damage(150)})
    night(study, "2011-04-02")
    assert command("rollback", study).returncode == 0
    night(study, "2011-04-03")
    assert damage_everywhere(study) == {2}
    lift_rollback(open_study(study))
    assert damage_everywhere(study) == {3}
    roll_back(open_study(study), "2011-04-01")
    deliver(study, {"damage/bad.csv": damage(150, 160)})
    night(study, "2011-04-04")
    assert damage_everywhere(study) == {4}


def test_only_what_a_change_touches_is_done_again(study, caplog):
    def memos():
        return {path.name for path in study.glob("store/cache/memos/*")}

    def done_after(settings):
        before = memos()
        (study / "study.toml").write_text(settings)
        night(study)
        return {name.split(".")[0].removesuffix("-").partition("-")[0] for name in memos() - before}

    assert done_after(SETTINGS + "[schedule]\ncron = '0 3 * * *'") == set()
    again = done_after(SETTINGS.replace("300", "250"))
    assert again >= {"judge", "surfaces", "overlay", "analyse", "audit"}
    assert again.isdisjoint(
        {"read", "editions", "link", "validate", "ground", "strata", "segments", "survey", "designs"}
    )
    with caplog.at_level(logging.INFO, "ekijo"):
        assert "read" in done_after(SETTINGS + "[sources.damage]\ncolumns = { action = 'done' }")
    assert "1 of 1 new files read" in caplog.text


def test_unchanged_tables_are_stored_once(study):
    deliver(study, {"damage/more.csv": damage(150)})
    night(study)
    first, second = (json.loads(path.read_text()) for path in study.glob("store/releases/????????????????.json"))
    first, second = (manifest["sealed"]["content"]["tables"] for manifest in (first, second))
    assert first["liquefaction_depths"] == second["liquefaction_depths"]
    assert first["damage_points"] != second["damage_points"]


def test_a_moved_study_has_nothing_to_do(study):
    moved = shutil.move(study, study.with_name("引越し [1]=a"))
    assert not night(moved).releases[0].built
    assert (rows(moved, COUNT), verify(open_study(moved))) == ([(2,)], [])


def test_a_newer_store_is_refused(study):
    (study / "store" / "format.json").write_text('{"format_version": 99}')
    for call in (ekijo.connect, ekijo.run):
        with pytest.raises(EkijoError, match=r"format 99.*upgrade"):
            call(study)

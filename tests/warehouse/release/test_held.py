"""Publishing where an open file can be neither replaced nor deleted, nor its folder renamed."""

import json
import os
import shutil
import sys
from pathlib import Path

import duckdb
import pyarrow.parquet as pq
import pytest

from tests.holding import holding, refusal
from tests.studies import command, damage, deliver, night, rows
from tests.warehouse.release.test_readers import COUNT, DELETE, analyst
from warehouse.release.history import load_history
from warehouse.store import held
from warehouse.store.study import open_study
from warehouse.upkeep.repair import distrust_store, repair
from warehouse.upkeep.verify import verify

MORE = {"damage/2011-03-20/more.csv": damage(100)}
on_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows refuses to replace an open file")


@pytest.fixture(autouse=True)
def little_patience(monkeypatch):
    monkeypatch.setattr(held, "PATIENCE_S", 0.1)


@pytest.fixture(scope="module")
def next_night(built_study, tmp_path_factory):
    folder = shutil.copytree(built_study, tmp_path_factory.mktemp("next") / "study")
    deliver(folder, MORE)
    night(folder)
    return folder


@pytest.fixture
def waiting(study, next_night):
    """Five files are published, and a sixth waits. Its release is in the store already, which saves time."""
    for part in ("store/objects", "store/releases"):
        shutil.copytree(next_night / part, study / part, dirs_exist_ok=True)
    deliver(study, MORE)
    return study


def files_seen(study):
    """In the warehouse, in tables/, and by Ekijo's own queries."""
    with duckdb.connect(study / "warehouse.duckdb", read_only=True) as connection:
        [(in_warehouse,)] = connection.execute(COUNT).fetchall()
    return in_warehouse, pq.read_metadata(study / "tables/source_files.parquet").num_rows, rows(study, COUNT)[0][0]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def held_names(result):
    return [reason.subject for reason in result.reasons if reason.code == "copy_held"]


def assert_completed(study):
    result = night(study)
    assert (result.reasons, [span.built for span in result.releases]) == ([], [False])
    assert files_seen(study) == (6, 6, 6)
    assert verify(open_study(study)) == []
    assert len(list(study.glob("store/cache/databases/*"))) == 1
    assert not (study / "store/tables.old").exists()


@pytest.mark.parametrize(
    ("path", "name", "seen"),
    [("warehouse.duckdb", "warehouse.duckdb", (5, 6, 6)), ("tables/borings.parquet", "tables/", (6, 5, 6))],
)
def test_a_held_copy_stays_whole_is_named_and_is_completed_by_a_quiet_night(waiting, path, name, seen):
    old_id, old_tables = load_history(open_study(waiting)).current, contents(waiting / "tables")
    with holding(waiting / path):
        for _ in range(2):
            [reason] = (result := night(waiting)).reasons
            assert f"{name} is open" in str(reason.message)
            assert f"release {old_id}, not the current {result.current_release_id}" in str(reason.message)
    assert files_seen(waiting) == seen
    assert (contents(waiting / "tables") == old_tables) == (name == "tables/")
    status = json.loads(command("status", waiting, "--format", "json").stdout)
    assert (status["health"], status["up_to_date"]) == ("degraded", False)
    assert "copy_held" in [reason["code"] for reason in status["reasons"]]
    verified = command("verify", waiting)
    assert verified.returncode == 1 and verified.stdout.startswith(f"{name} was held")
    with holding(*(waiting / other for other in {"warehouse.duckdb", "tables/borings.parquet"} - {path})):
        assert night(waiting).reasons == []  # the other copy is current, and need not be touched
    assert_completed(waiting)


@pytest.mark.parametrize("path", ["warehouse.duckdb", "tables/borings.parquet", "store/history.json"])
def test_a_scanner_that_lets_go_is_waited_for(waiting, path):
    with holding(waiting / path, times=3) as refused:
        assert night(waiting).reasons == []
    assert len(refused) == 3
    assert files_seen(waiting) == (6, 6, 6)


def test_a_held_history_stops_the_run_before_any_copy_moves(waiting):
    with holding(waiting / "store/history.json"), pytest.raises(held.HeldError, match=r"history\.json"):
        night(waiting)
    assert files_seen(waiting) == (5, 5, 5)
    with holding(waiting / "store/history.spare.json"):
        assert night(waiting).reasons == []
    assert_completed(waiting)


def test_a_held_file_of_the_users_own_is_not_lost(waiting):
    (mine := waiting / "tables/集計.xlsx").write_text("mine")
    with holding(mine, unreadable=True):
        assert held_names(night(waiting)) == ["tables/"]
    assert_completed(waiting)
    assert mine.read_text() == "mine"


def test_the_old_tables_come_back_where_the_new_cannot_follow(waiting, monkeypatch):
    old_tables, rename = contents(waiting / "tables"), os.rename

    def refuse_the_new(source, target):
        if Path(source).name == "tables.new":
            raise refusal(source, 5)
        rename(source, target)

    with holding(), monkeypatch.context() as patch:
        patch.setattr(os, "rename", refuse_the_new)
        assert held_names(night(waiting)) == ["tables/"]
    assert contents(waiting / "tables") == old_tables


def test_a_kill_between_the_two_renames_loses_nothing(study):
    (study / "tables/mine.txt").write_text("mine")
    before = contents(study / "tables")
    (study / "tables").rename(study / "store/tables.old")
    repair(open_study(study))
    assert contents(study / "tables") == before


def test_the_holder_of_the_warehouse_keeps_its_log(waiting):
    (wal := waiting / "warehouse.duckdb.wal").write_bytes(b"changes")
    with holding(waiting / "warehouse.duckdb"):
        assert held_names(night(waiting)) == ["warehouse.duckdb"]
    assert wal.read_bytes() == b"changes"
    with holding():
        assert_completed(waiting)
    assert not wal.exists()


def test_a_copy_that_is_held_but_current_is_no_reason_unless_that_is_unknown(study):
    with holding(study / "warehouse.duckdb", study / "tables/borings.parquet"):  # copying has moved all their stamps
        assert night(study).reasons == []
        distrust_store(open_study(study))
        [reason] = night(study).reasons
    assert "warehouse.duckdb is open" in str(reason.message) and "may differ" in str(reason.message)


def test_a_query_of_the_earlier_release_holds_up_nothing(waiting):
    [database] = waiting.glob("store/cache/databases/*")
    with holding(database):
        assert night(waiting).reasons == []
    assert database.exists()
    assert_completed(waiting)


def test_a_rollback_says_which_copy_still_shows_what_it_takes_back(waiting):
    bad_id = night(waiting).current_release_id
    with holding(waiting / "warehouse.duckdb"):
        assert f"still shows release {bad_id}" in command("rollback", waiting).stderr
    assert files_seen(waiting) == (6, 5, 5)


def test_prune_leaves_what_is_held_for_the_next(study):
    (unused := study / "store/objects" / f"{'0' * 64}.parquet").write_bytes(b"x")
    with holding(unused):
        done = command("prune", study)
    assert done.returncode == 0 and unused.name in done.stderr
    command("prune", study)
    assert not unused.exists()


@pytest.mark.parametrize(
    ("verb", "out"), [("export", "csv/source_files.csv"), ("export", "a.xlsx"), ("report", "report.html")]
)
def test_a_held_output_is_named_and_all_stay_as_they_were(study, verb, out):
    (path := study / out).parent.mkdir(exist_ok=True)
    for old in (path, path.with_name("borings.csv")):
        old.write_text("old")
    before = sorted(path.parent.iterdir())
    with holding(path):
        done = command(verb, study, *[study / out.partition("/")[0]] * (verb == "export"))
    assert done.returncode == 1 and f"{path} is open in another program" in done.stderr
    assert sorted(path.parent.iterdir()) == before
    assert path.read_text() == path.with_name("borings.csv").read_text() == "old"


@on_windows
@pytest.mark.parametrize("read_only", [True, False])
def test_duckdb_itself_as_the_holder(waiting, read_only):
    with analyst(waiting, {}, read_only=read_only) as ask:
        if not read_only:
            assert ask(DELETE) == [[5]]
        assert held_names(night(waiting)) == ["warehouse.duckdb"]
        assert ask(COUNT) == [[5 if read_only else 0]]
        assert rows(waiting, COUNT) == [(6,)]
    assert_completed(waiting)


def test_a_study_at_a_depth_of_100_characters_stays_within_the_260_of_windows(built_study):
    longest = max(len(path.relative_to(built_study).as_posix()) for path in built_study.rglob("*"))
    assert 100 + len("/") + longest + len("\0") <= 260

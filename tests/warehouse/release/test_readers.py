"""Analysts' connections to warehouse.duckdb, each in a process of its own."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import psutil
import pytest

from tests.studies import damage, deliver, night, rows
from tests.systems import needs_unix
from warehouse.store.study import open_study
from warehouse.upkeep.verify import verify

ANALYST = """
import duckdb, json, sys
with duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True") as connection:
    for query in sys.stdin:
        try:
            print(json.dumps(connection.execute(query).fetchall(), default=str), flush=True)
        except duckdb.Error as error:
            print(json.dumps(str(error)), flush=True)
"""
COUNT = "SELECT count(*) FROM source_files"
DELETE = "DELETE FROM source_files"
replaces_an_open_file = needs_unix("an open file is replaced; test_held.py has what Windows does")


@pytest.fixture
def old_duckdb():
    folder = os.environ.get("EKIJO_OLD_DUCKDB")
    if not folder or not Path(folder, "duckdb").is_dir():
        pytest.skip("DuckDB 1.x is not here: set EKIJO_OLD_DUCKDB, as `make test` does")
    return {"PYTHONPATH": folder}


@pytest.fixture(params=["today's DuckDB", "DuckDB 1.x"])
def client(request):
    return request.getfixturevalue("old_duckdb") if request.param == "DuckDB 1.x" else {}


@contextmanager
def analyst(study, client, *, read_only=False, killed=False):
    command = [sys.executable, "-c", ANALYST, study / "warehouse.duckdb", str(read_only)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, text=True, env=os.environ | client) as process:

        def ask(query):
            print(query, file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        assert ask("SELECT 1") == [[1]]
        yield ask
        if killed:
            # On Windows a venv's python.exe starts another, which would have time to close in order.
            for one in psutil.Process(process.pid).children() or [process]:
                one.kill()


@pytest.fixture(scope="module")
def next_night(built_study, tmp_path_factory):
    folder = shutil.copytree(built_study, tmp_path_factory.mktemp("next") / "study")
    publish_one_more_file(folder)
    return folder


@pytest.fixture
def study(study, next_night):
    """With the next night's stages in its cache, which saves time."""
    for part in ("store/objects", "store/cache/memos"):
        shutil.copytree(next_night / part, study / part, dirs_exist_ok=True)
    return study


def publish_one_more_file(study):
    deliver(study, {"damage/2011-03-20/more.csv": damage(100)})
    night(study)


def assert_files(study, client, count):
    for read_only in (True, False):
        with analyst(study, client, read_only=read_only) as ask:
            assert ask(COUNT) == [[count]]
    assert rows(study, COUNT) == [(count,)]


@replaces_an_open_file
@pytest.mark.parametrize("read_only", [True, False])
def test_an_open_connection_keeps_its_release_and_blocks_no_night(study, client, read_only):
    with analyst(study, client, read_only=read_only) as ask:
        publish_one_more_file(study)
        assert ask(COUNT) == [[5]]
        assert_files(study, client, 6)
        assert (study / "warehouse.duckdb.wal").is_symlink() != read_only
        assert verify(open_study(study)) == []


def test_a_log_left_by_a_killed_analyst_is_dropped(study, client):
    with analyst(study, client, killed=True) as ask:
        assert ask(DELETE) == [[5]]
    assert [fault.path for fault in verify(open_study(study))] == ["warehouse.duckdb.wal"]
    publish_one_more_file(study)
    assert not os.path.lexists(study / "warehouse.duckdb.wal")
    assert_files(study, client, 6)


@replaces_an_open_file
@pytest.mark.parametrize("wrote_before", [False, True])
def test_changes_made_after_the_switch_never_reach_the_new_release(study, client, wrote_before):
    with analyst(study, client, killed=True) as ask:
        if wrote_before:
            ask("CREATE TABLE mine AS SELECT 1")
        publish_one_more_file(study)
        night(study)  # a quiet one must not lift the guard
        ask("DELETE FROM source_files WHERE rowid = 0")
        assert_files(study, client, 6)
        ask("CHECKPOINT")
        answer = ask(DELETE)
        if wrote_before and client:  # the known limit: this checkpoint of DuckDB 1.x removes the guard
            assert [fault.path for fault in verify(open_study(study))] == ["warehouse.duckdb.wal"]
            assert rows(study, COUNT) == [(6,)]
        else:
            assert "Failed to commit" in answer
            assert_files(study, client, 6)
    night(study)
    assert not os.path.lexists(study / "warehouse.duckdb.wal")
    assert verify(open_study(study)) == []
    with analyst(study, client) as ask:
        assert ask(COUNT) == [[6]]
        assert ask("CREATE TABLE mine AS SELECT 1") == [[1]]


@replaces_an_open_file
def test_nor_do_those_of_the_process_that_started_the_run(study):
    with duckdb.connect(study / "warehouse.duckdb") as connection:
        publish_one_more_file(study)
        night(study)
        with pytest.raises(duckdb.Error, match=r"warehouse\.duckdb\.wal"):
            connection.execute(DELETE)
        assert_files(study, {}, 6)


def test_a_quiet_night_undoes_changes_to_the_warehouse(study):
    night(study)
    with analyst(study, {}) as ask:
        assert ask(DELETE) == [[5]]
    assert rows(study, COUNT) == [(5,)]
    assert [fault.path for fault in verify(open_study(study))] == ["warehouse.duckdb"]
    night(study)
    assert_files(study, {}, 5)


def test_the_warehouse_opens_in_duckdb_1_with_its_rows_and_comments(study, old_duckdb):
    with analyst(study, old_duckdb, read_only=True) as old, analyst(study, {}, read_only=True) as new:
        assert old("SELECT version()")[0][0].startswith("v1.")
        tables = old("SELECT table_name, comment FROM duckdb_tables() ORDER BY 1")
        assert [name for name, _ in tables] == sorted(path.stem for path in (study / "tables").iterdir())
        columns = "SELECT table_name, column_name, comment FROM duckdb_columns() WHERE NOT internal ORDER BY ALL"
        assert old(columns) == new(columns)
        assert all(row[-1] for row in tables + old(columns))
        for name, _ in tables:
            assert isinstance(found := old(f"FROM {name}"), list)
            assert found == new(f"FROM {name}")

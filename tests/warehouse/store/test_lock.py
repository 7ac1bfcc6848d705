import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.studies import cli, night
from transforms.base.errors import EkijoError
from warehouse.store.lock import current_writer, writing
from warehouse.store.study import open_study

HOLDER = """
import os, subprocess, sys
from warehouse.store.lock import writing
from warehouse.store.study import open_study
with writing(open_study(sys.argv[1]), "a backfill"):
    (open_study(sys.argv[1]).staging / "half").touch()
    child = subprocess.Popen([sys.executable, "-c", "import sys; sys.stdin.read()"], close_fds=False)
    print(os.getpid(), flush=True)
    child.wait()
"""


@pytest.fixture
def holder(study):
    """A writer with a child process that would outlive it."""
    command = [sys.executable, "-c", HOLDER, study]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        process.writer_pid = int(process.stdout.readline())  # on Windows, a venv's python.exe starts another
        yield process


def test_no_wait_fails_names_the_holder_and_leaves_its_work_alone(study, holder):
    done = cli("run", study, "--direct", "--no-wait")
    assert done.returncode == 1
    assert done.stderr.startswith(f"Error: The study is held by a backfill (process {holder.writer_pid} on ")
    assert (study / "store/staging/half").exists()
    assert str(holder.writer_pid) in current_writer(open_study(study))


def test_a_second_run_says_who_holds_the_study_and_goes_on_after(study, holder):
    command = [Path(sys.executable).with_name("ekijo"), "run", study, "--direct"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as second:
        try:
            assert f"Waiting: the study is held by a backfill (process {holder.writer_pid} " in second.stderr.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                second.wait(0.5)
        finally:
            holder.stdin.close()
        errors = second.stderr.read()
    assert second.returncode == 0, errors


def test_the_lock_dies_with_its_process(study, holder):
    psutil.Process(holder.writer_pid).kill()
    holder.wait()
    assert current_writer(open_study(study)) is None
    assert night(study, wait=False).current_release_id
    assert not (study / "store/staging").exists()


def test_the_lock_holds_within_a_process_and_is_freed_by_an_error(study):
    opened = open_study(study)
    with pytest.raises(EkijoError, match="held by a prune"), writing(opened, "a prune"):
        night(study, wait=False)
    with writing(opened, "a run", wait=False):
        assert current_writer(opened).startswith("a run")

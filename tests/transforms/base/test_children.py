import os
import subprocess
import sys
from contextlib import contextmanager

import psutil
import pytest

from tests.systems import OWN_CONSOLE, is_alive, press_ctrl_c, survivors
from transforms.base.children import OWN_GROUP, child_command, kill_group

CHILD = """
import os, pathlib, signal, subprocess, sys, time
import sqlite3  # on Windows, a library does not load while a thread reads standard input

def wind_down(*_):
    pathlib.Path(sys.argv[1]).write_text("in order")
    sys.exit()

signal.signal(signal.SIGTERM, wind_down)
sleeper = "import os, time; print(os.getpid(), flush=True); time.sleep(600)"
grandchild = subprocess.Popen([sys.executable, "-c", sleeper], stdout=subprocess.PIPE)
print(os.getpid(), int(grandchild.stdout.readline()), flush=True)
while True:
    time.sleep(0.05)
"""
PARENT = """
import pathlib, signal, subprocess, sys, time
from transforms.base.children import OWN_GROUP, child_command

signal.signal(signal.SIGINT, signal.default_int_handler)  # tests started in the background would pass on "ignore"
stop_file = pathlib.Path(sys.argv[2]) if sys.argv[2] else None
try:
    subprocess.Popen(child_command("child", sys.argv[1], stop_file=stop_file), stdout=sys.stdout, **OWN_GROUP)
    time.sleep(60)
except KeyboardInterrupt:
    print("interrupted", flush=True)
    time.sleep(60)
"""


@pytest.fixture
def farewell(tmp_path, monkeypatch):
    """The file that the child writes if it is stopped in order."""
    (tmp_path / "child.py").write_text(CHILD, "utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    return tmp_path / "別れ の 表"


@contextmanager
def family(command, **options):
    """The process that was started, the child and the grandchild."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, **options) as process:
        child, grandchild = (psutil.Process(int(pid)) for pid in process.stdout.readline().split())
        try:
            yield process, child, grandchild
        finally:
            process.kill()
            survivors([child, grandchild], 0)


def test_ctrl_c_is_for_the_parent_alone_and_killing_it_ends_all(farewell):
    with family([sys.executable, "-c", PARENT, farewell, ""], **OWN_CONSOLE) as (parent, *others):
        press_ctrl_c(parent)
        assert parent.stdout.readline().strip() == b"interrupted"
        assert all(map(is_alive, others))
        parent.kill()
        assert survivors(others) == []
    assert not farewell.exists()


def test_a_child_with_a_stop_file_stops_in_order_when_its_parent_is_killed(farewell):
    with family([sys.executable, "-c", PARENT, farewell, farewell.with_name("stop")]) as (parent, *others):
        parent.kill()
        assert survivors(others) == []
    assert farewell.read_text("utf-8") == "in order"


@pytest.mark.parametrize("asked", [True, False])
def test_the_parent_ends_its_child_and_what_that_has_left_running(farewell, asked):
    stop_file = farewell.with_name("stop")
    with family(child_command("child", str(farewell), stop_file=stop_file), **OWN_GROUP) as (process, *others):
        if asked:
            stop_file.touch()
            assert process.wait(30) == 0
        kill_group(process)
        assert survivors(others) == []
    assert farewell.exists() == asked

import subprocess
import sys

import psutil
import pytest

from flows.workers.processes import mapper_for_files
from tests.systems import survivors

BUSY_RUN = """
import os, time
from flows.workers.processes import in_processes

def work(_):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(600)

list(in_processes(2, work, [0, 1]))
"""


def test_workers_end_when_their_run_is_killed():
    with subprocess.Popen([sys.executable, "-c", BUSY_RUN], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
        workers = [psutil.Process(int(run.stdout.readline())) for _ in range(2)]
        run.kill()
    assert survivors(workers) == []


@pytest.mark.parametrize(
    ("workers", "sizes_bytes", "starts_processes"),
    [
        (None, [1] * 2999, False),
        (None, [1] * 3000, True),
        (None, [100 * 1024**2] * 2, True),
        (1, [1] * 3000, False),
        (2, [1], True),
        (2, [], False),
    ],
)
def test_when_processes_start(workers, sizes_bytes, starts_processes):
    assert (mapper_for_files(workers, sizes_bytes) is not map) == starts_processes

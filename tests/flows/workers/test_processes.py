import subprocess
import sys
import time
from contextlib import suppress

import psutil

BUSY_RUN = """
import os, time
from flows.workers.processes import in_processes

def work(_):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(600)

list(in_processes(2, work, [0, 1]))
"""


def is_alive(worker):
    with suppress(psutil.NoSuchProcess):
        return worker.status() != psutil.STATUS_ZOMBIE
    return False


def test_workers_end_when_their_run_is_killed():
    with subprocess.Popen([sys.executable, "-c", BUSY_RUN], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
        workers = [psutil.Process(int(run.stdout.readline())) for _ in range(2)]
        run.kill()
    deadline = time.monotonic() + 30
    while any(map(is_alive, workers)) and time.monotonic() < deadline:
        time.sleep(0.1)
    left = [*filter(is_alive, workers)]
    for worker in left:
        worker.kill()
    assert left == []

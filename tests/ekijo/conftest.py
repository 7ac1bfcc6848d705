import json
import os
from subprocess import CompletedProcess

import pytest
from filelock import FileLock

from tests.studies import cli

# Loaded by every Python process of a run: it refuses and records any attempt to reach beyond loopback.
NETWORK_GUARD = """
import sys

def guard(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo"):
        address = arguments[1] if event == "socket.connect" else arguments
        if not isinstance(address, str) and address[0] not in ("127.0.0.1", b"127.0.0.1", "localhost", "::1", None):
            with open(__file__ + ".log", "a") as log:
                print(address, file=log)
            raise OSError("no network")

sys.addaudithook(guard)
"""


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The folder in which `ekijo demo` ran, once for all workers, and what it printed."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "demo"
    outcome = folder / "outcome.json"
    with FileLock(f"{folder}.lock"):
        if not outcome.exists():
            (folder / "flows").mkdir(parents=True)
            (folder / "flows" / "__init__.py").write_text("raise SystemExit('the wrong flows')")
            (folder / "guard").mkdir()
            (folder / "guard" / "sitecustomize.py").write_text(NETWORK_GUARD)
            (folder / "home").mkdir()
            users_prefect = {
                "PREFECT_HOME": str(folder / "home"),
                "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{folder}/home/own.db",
                "PREFECT_SERVER_API_AUTH_STRING": "admin:of-another-server",
            }
            done = cli("demo", cwd=folder, env={"PYTHONPATH": str(folder / "guard"), "CI": "", **users_prefect})
            outcome.write_text(json.dumps(["demo", done.returncode, done.stdout, done.stderr]))
    return folder, CompletedProcess(*json.loads(outcome.read_text()))


@pytest.fixture(scope="session")
def example(demo):
    """The example study after its run. Read it; never change it."""
    folder, done = demo
    assert done.returncode == 0, done.stderr
    return folder / "ekijo-demo"


@pytest.fixture(scope="session")
def patchy(tmp_path_factory):
    """The study of patchy_study.py after its run. Read it; never change it."""
    from tests.ekijo.report.patchy_study import patchy_study

    return patchy_study(tmp_path_factory.mktemp("patchy"))

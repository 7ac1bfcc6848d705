import gc
import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import settings

import flows  # noqa: F401 - first, so that ekijo uses the very modules that the tests import: see ekijo/flows.py
from tests.servers.postgres import database, postgres_url  # noqa: F401
from tests.servers.s3 import bucket, s3_endpoint  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")

# Two workers share two cores, so more threads would only spin. Child processes inherit this.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
os.environ["EKIJO_LANG"] = "en"  # also at a Japanese terminal
gc.set_threshold(100_000)  # as the command does: with all libraries imported, a full collection takes 0.3 s

if sys.platform == "win32":
    from transforms.base.windows_processes import join_new_job

    join_new_job()  # what a hung test has started ends with pytest, and holds no pipe open

# These start first, so that the short ones at the end leave neither worker waiting.
LONGEST = ("prefect_api", "test_crashes", "test_cli", "test_time", "test_full_disk", "test_report", "test_operations")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A group goes to one worker: the tests of a file, or all that need the Prefect server, which then starts once."""
    groups = {item: "prefect_api" if "prefect_api" in item.fixturenames else item.path.stem for item in items}
    for item, group in groups.items():
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: (*LONGEST, groups[item]).index(groups[item]))


@pytest.fixture(scope="session")
def real_data():
    """The folder of real public files, which are not part of the project."""
    folder = Path(os.environ.get("EKIJO_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not (folder / "fukui_plain").is_dir():
        pytest.skip("the real files are not here: set EKIJO_TEST_DATA")
    return folder.resolve()


@pytest.fixture(scope="session")
def built_study(tmp_path_factory):
    """The small study after one night. Read it; never change it."""
    from tests.studies import make_study, night

    folder = make_study(tmp_path_factory.mktemp("built") / "study")
    night(folder)
    return folder


@pytest.fixture
def study(built_study, tmp_path):
    """A copy of it to change."""
    return Path(shutil.copytree(built_study, tmp_path / "study"))


@pytest.fixture(scope="session")
def prefect_api(tmp_path_factory):
    """The address of a real Prefect server on loopback, with its scheduler."""
    from flows.orchestration.own_server import start_server

    with start_server(tmp_path_factory.mktemp("prefect"), full=True) as server:
        server.wait_until_ready()
        yield server.api_url

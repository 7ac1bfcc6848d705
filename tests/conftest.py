import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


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
    from flows.server import start_server

    with start_server(tmp_path_factory.mktemp("prefect"), full=True) as server:
        server.wait_until_ready()
        yield server.api_url

import os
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

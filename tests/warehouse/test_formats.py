"""Each zip in stores/ is the small synthetic study as a release stored it, without its inbox, copies and cache.

Never rewrite one: add another with each new format.
"""

import shutil
from pathlib import Path

import pytest
from pytest import approx

from tests.studies import night, rows
from warehouse.release.history import load_history
from warehouse.store.study import FORMAT_VERSION, open_study
from warehouse.upkeep.verify import verify

QUERY = "SELECT min(min_fl), (SELECT count(*) FROM damage_points) FROM liquefaction_borings"


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_stored_study_opens_whole_and_runs_on(tmp_path, version):
    shutil.unpack_archive(Path(__file__).with_name("stores") / f"format-{version}.zip", tmp_path)
    stored = load_history(open_study(tmp_path)).current
    expected = [(approx(0.3921, rel=1e-3), 2)]
    assert rows(tmp_path, QUERY) == expected
    night(tmp_path, "2011-04-02")
    assert rows(tmp_path, QUERY) == rows(tmp_path, QUERY, as_of=stored) == expected
    assert verify(open_study(tmp_path)) == []

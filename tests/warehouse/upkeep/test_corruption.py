"""One stored file is damaged: `verify` names it, and the next run mends it."""

import shutil

import pytest

from tests.studies import SETTINGS, command, night, rows
from transforms.base.errors import EkijoError
from warehouse.query import current_release
from warehouse.store.study import open_study
from warehouse.upkeep.verify import verify

PATTERNS = [
    "store/raw/*/*",
    "store/objects/{borings}.parquet",
    "store/ledger.json",
    "store/history.json",
    "store/history.spare.json",
    "store/releases/????????????????.json",
    "store/cache/databases/*",
    "store/cache/memos/judge.*",
    "warehouse.duckdb",
    "tables/borings.parquet",
]


def flip_a_byte(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_damaged_file_is_named_and_mended(study, pattern):
    night(study)  # a copied study is checked whole once; after that only what has changed is
    opened = open_study(study)
    release = current_release(opened)
    path = min(study.glob(pattern.format(**release.tables)))
    flip_a_byte(path)
    assert [fault.path for fault in verify(opened)] == [path.relative_to(study).as_posix()]
    night(study)
    assert verify(opened) == []
    assert current_release(opened).tables == release.tables
    assert rows(study, "SELECT count(*) FROM borings") == [(2,)]


def test_decay_that_leaves_no_trace_in_a_files_times_is_mended_after_verify(study):
    flip_a_byte(min(study.glob("store/raw/*/*")))
    (study / "store/cache/checked").touch()
    assert command("verify", study).returncode == 1
    night(study)
    assert command("verify", study).returncode == 0


def test_lost_raw_bytes_never_become_a_release(study):
    shutil.rmtree(study / "inbox")
    shutil.rmtree(study / "store/cache")
    flip_a_byte(min(study.glob("store/raw/*/*")))
    (study / "study.toml").write_text(SETTINGS.replace("300", "250"))
    with pytest.raises(EkijoError, match="damaged"):
        night(study)
    assert "backup" in str(verify(open_study(study))[0].cure)
    assert rows(study, "SELECT max(pga_gal) FROM liquefaction_borings") == [(300,)]

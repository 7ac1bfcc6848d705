"""Names and times as Windows has them. A study must mean the same on every system."""

import os
import sys
from datetime import date
from pathlib import Path

import pytest

from transforms.base.errors import UsageError
from warehouse.intake import capture as capturing
from warehouse.intake.ledger import load_ledger
from warehouse.intake.own_files import read_own_files
from warehouse.intake.raw import read_raw
from warehouse.store.lock import writing
from warehouse.store.stamps import UNKNOWN_NS, stamp_of
from warehouse.store.study import Study


@pytest.fixture
def empty(tmp_path):
    (tmp_path / "inbox/damage").mkdir(parents=True)
    return Study(tmp_path)


def captured(study):
    with writing(study, "a test"):
        assert capturing.capture(study, load_ledger(study), date(2011, 4, 1)).unsteady == []
    return [(entry.path, entry.sha256 and read_raw(study, entry.sha256)) for entry in load_ledger(study)]


def respell(path, name):
    """In two steps, since Wine ignores a renaming that changes only the case."""
    return path.rename(path.with_name("between")).rename(path.with_name(name))


def test_a_file_saved_again_in_another_case_is_the_same_file(empty):
    (first := empty.inbox / "damage/Steps.csv").write_bytes(b"1")
    captured(empty)
    second = respell(first, "STEPS.CSV")
    assert captured(empty) == [("damage/Steps.csv", b"1")]
    second.write_bytes(b"2")
    assert captured(empty) == [("damage/Steps.csv", b"1"), ("damage/Steps.csv", b"2")]


def test_a_folder_whose_case_is_mended_is_taken(empty):
    wrong = respell(empty.inbox / "damage", "Damage")
    (wrong / "a.csv").write_bytes(b"1")
    assert captured(empty) == [("Damage/a.csv", None)]
    respell(wrong, "damage")
    assert captured(empty) == [("damage/a.csv", b"1")]


def test_what_an_unpacker_left_under_a_long_or_reserved_name_is_taken(empty):
    names = ["damage/CON.csv", f"damage/{'a' * 150}/{'b' * 150}/c.csv"]
    for name in names:
        path = Path("\\\\?\\" * (sys.platform == "win32") + str(empty.inbox), name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"1")
    assert captured(empty) == [(name, b"1") for name in names]


def test_a_change_that_keeps_size_and_time_is_seen(empty, monkeypatch):
    monkeypatch.setattr(capturing, "SETTLED_NS", -(10**9))  # every stamp is trusted at once
    (path := empty.inbox / "damage/a.csv").write_bytes(b"1")
    os.utime(path, (1e9, 1e9))
    captured(empty)
    assert stamp_of(path)[2] != UNKNOWN_NS
    with path.open("r+b") as file:  # in place, so that its time of creation stays
        file.write(b"2")
    os.utime(path, (1e9, 1e9))
    assert captured(empty)[-1] == ("damage/a.csv", b"2")


@pytest.mark.parametrize(
    ("name", "words"), [("Checks/borings.json", "directly in checks/"), ("models/aux.sql", "Windows allows no")]
)
def test_an_own_file_that_only_one_system_would_take_is_refused(empty, name, words):
    if sys.platform == "win32" and "aux" in name:
        pytest.skip("Windows makes no such file")
    (empty.root / name).parent.mkdir()
    (empty.root / name).write_text("{}")
    with pytest.raises(UsageError, match=words):
        read_own_files(empty)

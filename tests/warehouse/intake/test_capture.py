import os
from datetime import date
from functools import partial

import pytest

from flows.workers.processes import mapper_for_files
from tests.studies import deliver, make_study
from tests.systems import needs_unix
from warehouse.intake import capture as capturing
from warehouse.intake.fetched import list_arrivals
from warehouse.intake.ledger import ledger_digest, load_ledger, save_ledger
from warehouse.intake.raw import read_raw
from warehouse.store.lock import writing
from warehouse.store.stamps import stamp_of
from warehouse.store.study import open_study


@pytest.fixture
def study(tmp_path):
    return open_study(make_study(tmp_path / "study", {}))


def capture(study, day, files=None, workers=None):
    deliver(study.root, files or {})
    with writing(study, "a test", wait=False):
        scan = capturing.capture(study, load_ledger(study), date(2011, 4, day), partial(mapper_for_files, workers))
    return scan.unsteady


def taken(study):
    entries = (entry for entry in load_ledger(study) if entry.sha256)
    return [(entry.path, entry.file_date[5:], read_raw(study, entry.sha256).decode()) for entry in entries]


def refused(study):
    return {entry.path: entry.refusal for entry in load_ledger(study) if entry.refusal}


def test_a_file_is_dated_by_its_folder_else_by_its_first_capture(study):
    files = {"damage/2011-03-14/a.csv": "A", "damage/b.csv": "B"}
    capture(study, 1, files)
    (study.inbox / "damage/b.csv").unlink()
    capture(study, 2)
    capture(study, 3, files)
    assert taken(study) == [("damage/2011-03-14/a.csv", "03-14", "A"), ("damage/b.csv", "04-01", "B")]


def test_a_revert_is_a_version_and_a_clock_set_back_does_not_reorder(study):
    for day, text in ((1, "A"), (5, "B"), (4, "A")):
        capture(study, day, {"damage/a.csv": text})
    assert [entry[1:] for entry in taken(study)] == [("04-01", "A"), ("04-05", "B"), ("04-05", "A")]


def test_a_change_that_keeps_size_and_time_is_seen(study, monkeypatch):
    monkeypatch.setattr(capturing, "SETTLED_NS", -(10**10))
    capture(study, 1, {"damage/a.csv": "A"})
    path = study.inbox / "damage/a.csv"
    before = path.stat()
    changed_before_ns = stamp_of(path)[2]
    path.write_text("B")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    while stamp_of(path)[2] == changed_before_ns:  # until the file system's clock has ticked
        path.chmod(before.st_mode)
    capture(study, 2)
    assert [entry[2] for entry in taken(study)] == ["A", "B"]


def test_a_file_is_read_again_only_if_its_stamp_is_not_the_ledgers(study, monkeypatch):
    def read_by(day, files=None):
        read.clear()
        capture(study, day, files)
        return read

    read, read_steady = [], capturing.read_steady
    monkeypatch.setattr(capturing, "SETTLED_NS", -(10**10))
    monkeypatch.setattr(capturing, "read_steady", lambda file: read.append(file.path[7]) or read_steady(file))
    assert read_by(1, {"a stray file": "", "damage/a.csv": "A", "damage/b.csv": "B"}) == ["a", "b"]
    backup = load_ledger(study)
    (study.inbox / "a stray file").unlink()  # its entry goes, so the others change their places
    assert read_by(2, {"damage/b.csv": "longer"}) == ["b"]
    stamps = (study.cache / "inbox.json").read_bytes()
    assert read_by(3, {"damage/c.csv": "C"}) == ["c"]
    assert read_by(4) == []
    (study.cache / "inbox.json").write_bytes(stamps)  # as after a kill between the ledger and the stamps
    assert read_by(5) == ["c"]
    with writing(study, "a test"):
        save_ledger(study, backup)
    assert read_by(6) == ["a", "b", "c"]
    assert [entry[2] for entry in taken(study)] == ["A", "B", "longer", "C"]


def test_half_a_raw_file_from_a_killed_run_is_written_again(study):
    capture(study, 1, {"damage/a.csv": "A" * 99})
    [raw] = study.store.glob("raw/*/*")
    raw.write_bytes(raw.read_bytes()[:8])
    with writing(study, "a test"):
        save_ledger(study, [])
    capture(study, 2)
    assert taken(study) == [("damage/a.csv", "04-02", "A" * 99)]


def test_going_back_and_forth_leaves_the_same_files_fresh(study):
    digests = []
    for text in "ABABA":
        capture(study, 1, {"damage/2011-03-14/a.csv": text})
        digests.append(ledger_digest(load_ledger(study), "2011-03-14"))
    assert digests[0] != digests[1] == digests[3] != digests[2] == digests[4]


def test_a_growing_file_waits_with_its_shapefile_and_nothing_else(study, monkeypatch):
    def list_then_write(listed):
        listing = list_arrivals(listed)
        deliver(study.root, {"roads/r.dbf": "whole", "damage/a.csv": "whole"})
        return listing

    files = dict.fromkeys(("roads/r.dbf", "roads/r.shp", "roads/r.gpkg", "damage/a.csv", "damage/a.tsv"), "x")
    with monkeypatch.context() as patch:
        patch.setattr(capturing, "list_arrivals", list_then_write)
        assert set(capture(study, 1, files)) == {"roads/r.dbf", "roads/r.shp", "damage/a.csv"}
    assert capture(study, 2) == []
    assert taken(study) == [
        ("damage/a.tsv", "04-01", "x"),
        ("roads/r.gpkg", "04-01", "x"),
        ("damage/a.csv", "04-02", "whole"),
        ("roads/r.dbf", "04-02", "whole"),
        ("roads/r.shp", "04-02", "x"),
    ]


@needs_unix("a symbolic link")
def test_new_shapes_wait_for_attributes_that_cannot_be_read(study):
    capture(study, 1, {"roads/r.dbf": "1", "roads/r.shp": "1"})
    dbf = study.inbox / "roads/r.dbf"
    dbf.unlink()
    dbf.symlink_to("nowhere")
    capture(study, 2, {"roads/r.shp": "2"})
    capture(study, 3)
    assert "leads nowhere" in refused(study)["roads/r.dbf"]
    dbf.unlink()
    capture(study, 4, {"roads/r.dbf": "2"})
    assert [entry[1:] for entry in taken(study)] == [("04-01", "1")] * 2 + [("04-04", "2")] * 2
    assert refused(study) == {}


@needs_unix("symbolic links and a named pipe")
def test_links_are_followed_only_inside_the_inbox(study):
    deliver(study.root, {"damage/a.csv": "A", "damage/photo.jpg": "", "damage/.hidden/b.csv": ""})
    folder = study.inbox / "damage"
    (folder / "inside.csv").symlink_to("a.csv")
    (folder / "outside.csv").symlink_to(study.root / "study.toml")
    (folder / "loop").symlink_to(folder)
    os.mkfifo(folder / "pipe.csv")
    capture(study, 1)
    assert taken(study) == [("damage/a.csv", "04-01", "A"), ("damage/inside.csv", "04-01", "A")]
    assert set(refused(study)) == {"damage/outside.csv", "damage/pipe.csv"}


IN_CP932 = "ずれ表.csv".encode("cp932").decode(errors="surrogateescape")


@pytest.mark.parametrize(
    "name", [pytest.param(IN_CP932, marks=needs_unix("a name of bytes")), "す\u3099れ表.csv"], ids=["cp932", "NFD"]
)
def test_a_name_is_the_same_in_any_encoding(study, name):
    capture(study, 1, {f"damage/{name}": "A"})
    assert taken(study) == [("damage/ずれ表.csv", "04-01", "A")]
    capture(study, 2, {"damage/ずれ表.csv": "B"})
    settled = load_ledger(study)
    capture(study, 3)
    assert load_ledger(study) == settled
    assert list(refused(study)) == ["damage/ずれ表.csv (2)"]


@pytest.mark.parametrize("workers", [1, 2])
def test_many_files_keep_their_order_and_their_own_bytes(study, monkeypatch, workers):
    monkeypatch.setattr(capturing, "BATCH_FILES", 6)
    files = {f"damage/{number:02}.csv": "x" * (number % 7) for number in range(40)}  # twins, and empty ones
    assert capture(study, 1, files, workers) == []
    assert taken(study) == [(path, "04-01", text) for path, text in files.items()]

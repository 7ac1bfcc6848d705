from datetime import date

import pytest

from flows.building import gather, readings
from flows.building.read_files import read_records
from flows.building.run_stage import run_stage
from flows.stages import EDITIONS
from tests.deliveries import LOG_ROWS, zipped
from tests.reading import layer, log, spt
from tests.studies import SETTINGS, deliver, make_study
from transforms.intake.inventory import take_inventory
from warehouse.intake.capture import capture
from warehouse.intake.ledger import load_ledger
from warehouse.store.lock import writing
from warehouse.store.memos import recall_all
from warehouse.store.parts import rows_of
from warehouse.store.study import open_study

TESTS = "boring,start_depth_m,n_value\nB-1,5,7\nB-2,5,8\nB-9,5,9\n"


def boring(number, *rows):
    return log(*(rows or LOG_ROWS), name=f"B-{number}", seconds=str(number))


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.setattr(gather, "BORINGS_IN_A_PART", 6)  # two parts throughout
    return open_study(make_study(tmp_path, {f"borings/{number}.xml": boring(number) for number in range(1, 8)}))


def gathered(study, files=(), withdraw=()):
    deliver(study.root, dict(files))
    (study.root / "study.toml").write_text(f"{SETTINGS}[sources.borings]\nwithdraw = {list(withdraw)}")
    settings = study.load_settings()
    with writing(study, "a test"):
        ledger = capture(study, load_ledger(study), date(2011, 4, 1)).ledger
        read = read_records(study, settings, take_inventory(ledger, "2011-04-01", settings.sources), 1)
        return gather.gather_records(study, settings, run_stage(study, settings, EDITIONS, read)["files_in_force"])


def test_parts_are_the_same_from_their_last_versions_as_from_the_batches(study):
    gathered(study)
    two_logs = {"8.xml": boring(8), "10.xml": boring(10, layer(10), spt(1, 2), spt(2, 3))}
    nights = [  # with the number of tests that the files in force hold and can place
        ({"borings/a.zip": zipped(two_logs | {"tests.csv": TESTS}), "borings/b.zip": zipped(two_logs)}, [], 7 + 5 + 3),
        ({"borings/9.xml": boring(9)}, [], 17),
        ({}, ["1.xml", "b.zip"], 17 - 2 - 3),
        ({"borings/2.xml": boring(2, layer(10), spt(1, 2), spt(2, 3))}, ["b.zip"], 17 - 3 + 2),
    ]
    for files, withdraw, tests in nights:
        tables = gathered(study, files, withdraw)
        assert (len(tables["logged_tests"].checksums), rows_of(study, tables["logged_tests"])) == (2, tests)
        for path in study.cache.glob("memos/logs*"):
            path.unlink()
        assert gathered(study, withdraw=withdraw) == tables


def test_a_new_log_opens_no_earlier_batch_of_tests(study, monkeypatch):
    gathered(study)
    [(_, first)] = recall_all(study, "read-borings-*")
    opened, load_arrow = set(), readings.load_arrow
    monkeypatch.setattr(readings, "load_arrow", lambda *given: opened.add(given[1]) or load_arrow(*given))
    assert rows_of(study, gathered(study, {"borings/8.xml": boring(8)})["logged_tests"]) == 8
    assert first["tables"]["logged_sites"] in opened
    assert first["tables"]["logged_tests"] not in opened

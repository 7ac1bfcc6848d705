"""Random histories. Each day's release must equal a cold build, and hold the records that a simple model expects.

EKIJO_HISTORIES=20 runs more of them.
"""

import os
import random
import shutil
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import count

import pytest

from tests.reading import layer, log
from tests.studies import SETTINGS, deliver, make_study, night, point, rows
from warehouse.intake.ledger import ledger_path
from warehouse.query import release_as_of
from warehouse.store.study import open_study

START = date(2011, 3, 11)
ACTIONS = ("arrive", "arrive", "arrive", "correct", "correct", "revert", "withdraw", "restore", "remove")


@dataclass
class Model:
    """The rules of docs/explanation/time.md. A file's content is a tuple of serial numbers, or None if useless."""

    append: bool
    inbox: dict = field(default_factory=dict)
    captured: list = field(default_factory=list)
    withdrawn: set = field(default_factory=set)

    def capture(self, today):
        latest = {path: content for _, path, content in self.captured}
        for path, content in self.inbox.items():
            if latest.get(path, "new") != content:
                dated = path.count("/") == 2
                self.captured.append((date.fromisoformat(path.split("/")[1]) if dated else today, path, content))

    def records(self, day):
        in_force = {}
        for file_date, path, content in sorted(self.captured, key=lambda version: version[:2]):
            if file_date > day or path in self.withdrawn or content is None:
                continue
            if path.endswith(".xml") or (self.append and path.count("/") == 1):
                in_force[content] = content
            else:
                in_force[path if self.append else path.split("/")[-1]] = content
        return sorted(number for content in in_force.values() for number in content)

    def settings(self):
        text = SETTINGS
        for source in ("borings", "damage"):
            paths = sorted(path for path in self.withdrawn if path.startswith(source))
            text += f"[sources.{source}]\nappend = {str(self.append).lower()}\nwithdraw = {paths}\n"
        return text


def bytes_of(path, content):
    if path.endswith(".xml"):
        return log(layer(10), name=content[0], seconds=content[0] % 60).encode("cp932") if content else b"<cut"
    lines = [f"step,{number},{point(number)}" for number in content] if content else ["step,1,somewhere,35.65"]
    return "\n".join(["kind,displacement_cm,lon,lat", *lines]).encode()


def act(chance, serials, folder, model, today):
    action = chance.choice(ACTIONS) if model.captured and model.inbox else "arrive"
    if action == "withdraw":
        model.withdrawn.add(chance.choice(model.captured)[1])
    elif action == "restore":
        model.withdrawn = set(sorted(model.withdrawn)[1:])
    elif action == "remove":
        del model.inbox[path := chance.choice(sorted(model.inbox))]
        (folder / "inbox" / path).unlink()
    else:
        dated = chance.choice(["", *(f"{today + timedelta(days)}/" for days in (-2, -1, 0, 1))])
        path = chance.choice([f"damage/{dated}a.csv"] * 3 + [f"damage/{dated}b.csv", f"borings/{dated}BED0001.xml"])
        if action == "correct":
            path = chance.choice(sorted(model.inbox))
        size = 1 if path.endswith(".xml") else chance.randint(1, 3)
        content = tuple(next(serials) for _ in range(size)) if chance.random() > 0.15 else None
        if action == "revert":
            _, path, content = chance.choice(model.captured)
        model.inbox[path] = content
        deliver(folder, {path: bytes_of(path, content)})
    (folder / "study.toml").write_text(model.settings())


def cold_tables(folder, cold, day):
    """From the inputs alone, which are the settings, the ledger and the raw bytes, in a single run."""
    shutil.rmtree(cold, ignore_errors=True)
    study, copy = open_study(folder), open_study(make_study(cold, {}, (folder / "study.toml").read_text()))
    shutil.copytree(study.store / "raw", copy.store / "raw")
    shutil.copy(ledger_path(study), ledger_path(copy))
    night(cold, str(day))
    return release_as_of(copy, day).tables


@pytest.mark.parametrize("seed", range(int(os.environ.get("EKIJO_HISTORIES", 2))))
def test_each_days_release_equals_a_cold_build_and_the_model(tmp_path, seed):
    chance, serials, model, today = random.Random(seed), count(1), Model(append=seed % 2 == 1), START
    folder = make_study(tmp_path / "study", {})

    def run(first_day, last_day):
        night(folder, str(today), first_day=first_day, last_day=last_day)
        model.capture(today)
        days = [first_day + timedelta(days) for days in range((last_day - first_day).days + 1)]
        days = [day for day in days if day >= min(model.captured, key=lambda version: version[0])[0]]
        query = "SELECT displacement_cm::INT FROM damage_points UNION ALL SELECT boring::INT FROM borings ORDER BY 1"
        for day in days:
            assert [number for (number,) in rows(folder, query, as_of=str(day))] == model.records(day), day
        return days

    for _ in range(3):
        today += timedelta(chance.choice([0, 0, 1, 1]))
        for _ in range(chance.randint(3, 5)):
            act(chance, serials, folder, model, today)
        back = sorted(chance.choices(range(3), k=2), reverse=True) if chance.random() < 0.4 else (0, 0)
        run(*(today - timedelta(days) for days in back))

    study = open_study(folder)
    last_days = {release_as_of(study, day).release_id: day for day in run(START - timedelta(3), today)}
    for day in last_days.values():
        assert release_as_of(study, day).tables == cold_tables(folder, tmp_path / "cold", day), day
    assert rows(folder, "SELECT release_id FROM release_info") == [(release_as_of(study, today).release_id,)]


def test_the_order_in_which_dated_files_are_captured_changes_nothing(tmp_path):
    paths = [f"damage/2011-03-1{day}/a.csv" for day in (3, 1, 2)]
    files = {path: bytes_of(path, (number,)) for number, path in enumerate(paths, 1)}
    night(make_study(tmp_path / "at_once", files))
    for day, path in enumerate(paths, 1):
        night(make_study(tmp_path / "one_by_one", {path: files[path]}), f"2011-04-0{day}")
    one, other = (release_as_of(open_study(folder), date(2011, 4, 3)) for folder in tmp_path.iterdir())
    assert one.tables == other.tables

"""Real runs that are killed or run out of room, and what must hold afterwards.

`try_out` starts this module in a copy of the source, since the code's digest is part of a release's id and an edit
meanwhile would change it. That process imports everything once, and forks for each run.
"""

import gc
import itertools
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from functools import partial
from importlib import import_module
from pathlib import Path

import duckdb
import pyarrow.parquet as pq

import ekijo
from ekijo.cli import main
from expectations.library import batch_definition
from flows.code_version import code_version, reader_version
from tests.studies import damage, deliver, make_study
from warehouse.release.history import load_history
from warehouse.store.study import open_study
from warehouse.upkeep.verify import verify

CHANGES = {"os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.link", "os.utime", "os.truncate", "ctypes.dlsym"}
DELIVERY = {"damage/2011-03-20/more.csv": damage(120, 250, 280)}


def try_out(trial, folder, *arguments, prefix=()):
    """What the function named `trial` gives."""
    for package in ("ekijo", "flows", "expectations", "warehouse", "transforms", "tests"):
        source = Path(__file__).parents[1] / package
        shutil.copytree(source, folder / "source" / package)
    command = [*prefix, sys.executable, "-m", "tests.mishaps", trial, str(folder), *map(str, arguments)]
    done = subprocess.run(command, cwd=folder / "source", capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def run(study, prepare=lambda: None, kill_after_s=None):
    """`ekijo run --direct` in a process of its own: its exit status and standard error."""
    reading, writing = os.pipe()
    if (pid := os.fork()) == 0:
        status = 70
        try:
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            os.dup2(writing, 2)
            sys.argv = ["ekijo", "run", str(study), "--direct"]
            prepare()
            main()
        except SystemExit as end:
            status = end.code or 0
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(status)
    os.close(writing)
    if kill_after_s is not None:
        time.sleep(kill_after_s)
        os.kill(pid, signal.SIGKILL)
    with os.fdopen(reading, encoding="utf-8") as pipe:
        errors = pipe.read()
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]), errors


def succeed(study):
    status, errors = run(study)
    assert status == 0, errors


def content(connection):
    with connection:
        names = [name for (name,) in connection.execute("SHOW TABLES").fetchall()]
        return {name: connection.execute(f'FROM "{name}"').fetchall() for name in names}


def views(study):
    """Every row of every table, by each way in."""
    return {
        "warehouse": content(duckdb.connect(study / "warehouse.duckdb", read_only=True)),
        "tables": {path.name: path.read_bytes() for path in (study / "tables").iterdir()},
        "connect": content(ekijo.connect(study)),
    }


class Night:
    """A study with a delivery waiting, and what readers see before and after an undisturbed run."""

    def __init__(self, folder, *, warm):
        """With `warm` the stages' results are in the cache, which leaves capture, sealing and publication."""
        self.before = make_study(folder / "before")
        succeed(self.before)
        deliver(self.before, DELIVERY)
        after = shutil.copytree(self.before, folder / "after")
        started = time.monotonic()
        succeed(after)
        self.duration_s = time.monotonic() - started
        self.old, self.new = views(self.before), views(after)
        assert [len(seen["warehouse"]["source_files"]) for seen in (self.old, self.new)] == [5, 6]
        assert pq.read_metadata(after / "tables" / "source_files.parquet").num_rows == 6
        self.after = after
        if warm:
            self.warm(self.before)

    def warm(self, study):
        for part in ("store/objects", "store/cache/memos"):
            shutil.copytree(self.after / part, study / part, dirs_exist_ok=True)

    def copy(self, folder):
        """As the last run left it: a copy's files have new stamps, which would make the next run distrust them."""
        shutil.rmtree(folder / "study", ignore_errors=True)
        study = shutil.copytree(self.before, folder / "study")
        (study / "store/cache/checked").touch()
        return study

    def examine(self, study):
        """Which release the warehouse, tables/ and `connect` show. Each is whole, and `verify` knows of a lag."""
        ages = []
        for way, seen in views(study).items():
            assert seen in (self.old[way], self.new[way]), f"{way} shows neither release"
            ages.append("old" if seen == self.old[way] else "new")
        faults = verify(open_study(study))
        assert all(fault.outdated for fault in faults), faults
        assert faults or len(set(ages)) == 1, f"verify is silent on {ages}"
        assert not faults or ages[2] == "new", f"nothing was published, yet {faults}"
        return " ".join(ages)

    def recover(self, study):
        succeed(study)
        assert views(study) == self.new
        assert verify(open_study(study)) == []
        assert len(load_history(open_study(study)).published) == 2
        assert {path.name for path in study.iterdir()} == {"study.toml", "inbox", "store", "tables", "warehouse.duckdb"}
        assert not (study / "store" / "staging").exists()


def die_at_step(number):
    """A step is a call that changes a file or folder. Like calls in a row that stay within staging count as one."""
    steps, last = itertools.count(1), None

    def hook(event, arguments):
        nonlocal last
        if event not in CHANGES and not (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
            return
        path = str(arguments[0])
        aside = event in ("open", "os.remove", "os.mkdir", "os.rmdir") and ("/staging/" in path or path[0] != "/")
        repeated, last = aside and last == event, event if aside else None
        if not repeated and "__pycache__" not in path and next(steps) == number:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(hook)


def lasting_state(study):
    """Without what the next writer discards unread."""
    files = (path for path in study.rglob("*") if not {"staging", "lock.holder"} & set(path.parts))
    return sorted((path, path.is_file() and path.stat().st_size) for path in files)


def kill_at_every_step(folder):
    night, outcomes, recovered = Night(folder, warm=True), [], []
    for number in itertools.count(1):
        study = night.copy(folder)
        status, errors = run(study, partial(die_at_step, number))
        if status == 0:
            break
        assert status == -signal.SIGKILL, errors
        outcomes.append(night.examine(study))
        if (state := (lasting_state(study), outcomes[-1])) not in recovered:
            night.recover(study)
            recovered.append(state)
    return outcomes


def kill_at_random(folder, kills):
    """Every other kill falls in the last third of the run, where it publishes."""
    night, outcomes, chance = Night(folder, warm=False), [], random.Random(0)
    while len(outcomes) < int(kills):
        study = night.copy(folder)
        status, errors = run(study, kill_after_s=night.duration_s * chance.uniform(len(outcomes) % 2 * 2 / 3, 1.1))
        assert status in (0, -signal.SIGKILL), errors
        if status:
            outcomes.append(night.examine(study))
            night.recover(study)
    return outcomes


def fill_the_disk(folder):
    """Needs a mount namespace of its own. Leaves ever more room, so that ever later writes fail."""
    night, failures = Night(folder, warm=False), []
    disk = Path(tempfile.mkdtemp(dir=folder))
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=96m", "tmpfs", disk], check=True)

    def fits(free_bytes):
        study = night.copy(disk)
        if free_bytes != 65536:  # that one fails among the stages
            night.warm(study)
        with (disk / "ballast").open("wb") as ballast:
            os.posix_fallocate(ballast.fileno(), 0, shutil.disk_usage(disk).free - free_bytes)
        status, errors = run(study)
        if status:
            failures.append({"status": status, "errors": errors, "seen": night.examine(study)})
        (disk / "ballast").unlink()
        night.recover(study)
        return status == 0

    database_bytes = (night.before / "warehouse.duckdb").stat().st_size
    for free_bytes in (0, 65536, database_bytes // 2, database_bytes * 3 // 2, database_bytes * 2):
        assert not fits(free_bytes)
    assert fits(database_bytes * 3)
    return failures


def limit_file_size(folder):
    import resource  # which Windows lacks

    night, failures = Night(folder, warm=True), []
    for size_bytes in (0, 200_000):
        study = night.copy(folder)
        status, errors = run(study, partial(resource.setrlimit, resource.RLIMIT_FSIZE, (size_bytes, size_bytes)))
        failures.append({"status": status, "errors": errors, "seen": night.examine(study)})
        night.recover(study)
    return failures


if __name__ == "__main__":
    for module in ("flows.building.release", "flows.launch", "flows.operate.run_summary"):
        import_module(module)
    batch_definition()
    gc.freeze()  # or each fork's collector would touch, and so copy, every page
    code_version(), reader_version()
    print(json.dumps(globals()[sys.argv[1]](Path(sys.argv[2]), *sys.argv[3:])))

"""A real Dask scheduler and two worker processes on loopback."""

import logging
import os
import pickle
import shutil
import socket
from datetime import UTC, datetime

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster, SchedulerPlugin

import ekijo
from ekijo.example.design import DESIGN, write_design
from flows.code_version import code_version
from flows.workers.dask_parcel import run_parcel
from tests.prefect_runs import await_task
from tests.studies import FILES, SETTINGS, deliver, make_study, point
from warehouse.query import current_release
from warehouse.store.study import open_study


class KillsAWorker(SchedulerPlugin):
    """The one that is given the 12th parcel, after the files are read."""

    def __init__(self):
        self.started, self.killed, self.finished_by = 0, None, set()

    def start(self, scheduler):
        self.scheduler, self.pids = scheduler, {}

    def transition(self, key, start, finish, *_, **details):
        if finish == "memory":
            self.finished_by.add(details.get("worker"))
        if finish == "processing":
            self.started += 1
            if self.started == 12:
                self.killed = self.scheduler.tasks[key].processing_on.address
                psutil.Process(self.pids[self.killed]).kill()


@pytest.fixture
def many_borings(tmp_path):
    """Enough for several patches of a surface; one design; and a district judged from a bedrock record."""
    random = np.random.default_rng(0)
    names = [f"B-{number}" for number in range(200)]
    sites = (f"{name},{point(*random.uniform(0, 900, 2))},1,{'AB'[name in names[:3]]}\n" for name in names)
    files = FILES | {
        "borings/2011-03-01/sites.csv": "boring,lon,lat,water_table_m,district\n" + "".join(sites),
        "borings/2011-03-01/layers.csv": "boring,bottom_m,soil\n" + "".join(f"{name},12,中砂\n" for name in names),
        "borings/2011-03-01/tests.csv": "boring,start_depth_m,n_value\n"
        + "".join(f"{name},7.85,{random.integers(5, 20)}\n" for name in names),
    }
    folder = make_study(tmp_path / "local", files, SETTINGS + '[scenario.districts.B]\nbedrock_record = "synthetic"\n')
    write_design(folder / "inbox/motions/2011-03-01", random)
    (folder / "inbox/motions/2011-03-01/house-lots.toml").unlink()
    deliver(folder, {"designs/2011-03-01/a.toml": DESIGN.replace("top_m = 1.5", "top_m = 1.5\nbottom_m = 6")})
    return folder


def test_the_tables_are_those_of_a_local_run_also_when_a_worker_is_killed(many_borings, prefect_api, monkeypatch):
    spread = shutil.copytree(many_borings, many_borings.with_name("spread"))
    ekijo.run(many_borings, direct=True)
    monkeypatch.setenv("PREFECT_API_URL", prefect_api)
    started = datetime.now(UTC)
    quiet = {"dashboard_address": "127.0.0.1:0", "silence_logs": logging.CRITICAL}
    with LocalCluster(host="127.0.0.1", n_workers=2, threads_per_worker=1, **quiet) as cluster:
        cluster.scheduler.add_plugin(killer := KillsAWorker())
        killer.start(cluster.scheduler)
        with Client(cluster, set_as_default=False) as client:
            killer.pids |= client.run(os.getpid)
        ekijo.run(spread, dask=cluster.scheduler_address)
    assert killer.killed in killer.finished_by
    assert len(killer.finished_by) >= 2
    local, remote = (current_release(open_study(folder)) for folder in (many_borings, spread))
    assert remote.tables == local.tables
    assert remote.summary["rows"]["grid_wall_cells"] == 4
    assert await_task(prefect_api, "read_batch", started)


def test_a_worker_with_other_code_or_without_the_study_is_refused(tmp_path):
    parcel = pickle.dumps((abs, [-1]))
    assert pickle.loads(run_parcel(code_version(), str(tmp_path), parcel)) == [1]
    with pytest.raises(ekijo.EkijoError, match="install the same release"):
        run_parcel("0.0", str(tmp_path), parcel)
    with pytest.raises(ekijo.EkijoError, match="mount the study"):
        run_parcel(code_version(), str(tmp_path / "none"), parcel)


def test_a_scheduler_that_does_not_answer_is_one_sentence(tmp_path, monkeypatch):
    monkeypatch.setattr("flows.workers.dask_cluster.CONNECT_TIMEOUT_S", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(ekijo.EkijoError, match="No Dask scheduler answers"):
            ekijo.run(make_study(tmp_path), direct=True, dask=f"tcp://127.0.0.1:{closed.getsockname()[1]}")

"""`ekijo serve` and the deployments, on real Prefect servers."""

import os
import re
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import httpx
import psutil
import pytest

import ekijo
from tests.prefect_runs import post, until
from tests.studies import SETTINGS, cli, damage, deliver, rows
from tests.systems import ON_WINDOWS, OWN_CONSOLE, press_ctrl_c, survivors
from warehouse.release.history import load_history
from warehouse.store.lock import current_writer
from warehouse.store.study import open_study

# One of the two is always on another date than UTC, and this one is hours from its midnight.
ZONE = "Etc/GMT+12" if datetime.now(UTC).hour < 11 else "Etc/GMT-14"
EKIJO = Path(sys.executable).with_name("ekijo")
PREFECT = (sys.executable, "-P", "-m", "prefect")  # infra/wine/run makes no prefect.exe


def deployment(api, name):
    return httpx.get(f"{api}/deployments/name/{name}", trust_env=False, timeout=60).raise_for_status().json()


def runs(api, deployment_id, *states):
    wanted = {"deployment_id": {"any_": [deployment_id]}, "state": {"type": {"any_": states}}}
    return post(f"{api}/flow_runs/filter", {"flow_runs": wanted})


def artifact(api, run):
    [found] = post(
        f"{api}/artifacts/filter", {"artifacts": {"flow_run_id": {"any_": [run["id"]]}, "type": {"any_": ["markdown"]}}}
    )
    return found["data"]


@contextmanager
def started(folder, *command, api=None):
    """An installed command, from a folder with a flows/ of its own."""
    (folder / "flows").mkdir(exist_ok=True)
    (folder / "flows" / "__init__.py").write_text("raise RuntimeError('not Ekijo')")
    env = {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}
    env |= {"PREFECT_HOME": str(folder / "home"), "DO_NOT_TRACK": "1"} | ({"PREFECT_API_URL": api} if api else {})
    output = folder / "output"
    with output.open("wb") as file:
        process = psutil.Popen(
            [*map(str, command)], cwd=folder, env=env, stdout=file, stderr=subprocess.STDOUT, **OWN_CONSOLE
        )
    try:
        yield process, lambda: output.read_text(encoding="utf-8")
    finally:
        with suppress(psutil.NoSuchProcess):
            for member in [process, *process.children(recursive=True)]:
                member.kill()


def stop_quietly(process, output, stop):
    children = process.children(recursive=True)
    stop(process)
    assert process.wait(60) == 0
    assert "Traceback" not in output() and "Warning" not in output()
    assert survivors(children, 5 if ON_WINDOWS else 0) == []  # there, the console's own process is among them


def names(text):
    return re.findall(r"ekijo-(?:nightly|backfill)/[\w-]+", text)


def test_a_scheduled_night_publishes_and_a_backfill_from_the_api_completes(study, prefect_api, tmp_path):
    (study / "study.toml").write_text(f'{SETTINGS}\n[schedule]\ncron = "* * * * *"\ntimezone = "{ZONE}"\n')
    today = str(datetime.now(ZoneInfo(ZONE)).date())
    history = open_study(study)
    ekijo.run(study, direct=True)  # nothing to catch up, so only the schedule starts a night
    odd = "damage/```odd.csv" if ON_WINDOWS else "damage/```<b>odd.csv"
    deliver(study, {"damage/more.csv": damage(150), odd: "no,such\n1,2\n"})
    with started(tmp_path, EKIJO, "serve", study, api=prefect_api) as (process, output):
        until(lambda: "Serving" in output() or process.poll() is not None)
        nightly, backfill = (deployment(prefect_api, name) for name in names(output()))
        assert nightly["schedules"][0]["schedule"]["timezone"] == ZONE
        assert "Another `ekijo serve`" in cli("serve", study).stderr
        days = {"first_day": "2011-03-20", "last_day": "2011-03-21"}
        post(f"{prefect_api}/deployments/{backfill['id']}/create_flow_run", {"parameters": days})

        ended = ("COMPLETED", "FAILED", "CRASHED")
        [filled] = until(lambda: runs(prefect_api, backfill["id"], *ended))
        night = until(lambda: runs(prefect_api, nightly["id"], *ended))[0]
        assert (filled["state_type"], night["state_type"], night["auto_scheduled"]) == ("COMPLETED", "COMPLETED", True)
        stop_quietly(process, output, press_ctrl_c if ON_WINDOWS else psutil.Popen.terminate)
    assert load_history(history).latest_day == today
    assert rows(study, "SELECT count(*) FROM damage_points") == [(3,)]
    assert rows(study, "SELECT count(*) FROM damage_points", as_of="2011-03-21") == [(2,)]
    assert "2011-03-20 to 2011-03-21: release" in artifact(prefect_api, filled)
    summary = artifact(prefect_api, night)
    assert summary.startswith("````text\n") and summary.endswith("\n````") and odd in summary
    assert deployment(prefect_api, names(output())[0])["paused"]


def test_a_worker_catches_up_the_missed_nights_in_one_run(study, prefect_api, tmp_path):
    done = cli("serve", study, "--work-pool", "nights", env={"PREFECT_API_URL": prefect_api})
    assert "Catching up from 2011-04-02" in done.stdout, done.stderr
    nightly = deployment(prefect_api, names(done.stdout)[0])["id"]
    for days in (1, 2):
        late = {"type": "SCHEDULED", "state_details": {"scheduled_time": str(datetime.now(UTC) - timedelta(days))}}
        post(f"{prefect_api}/deployments/{nightly}/create_flow_run", {"state": late})
    with started(tmp_path, *PREFECT, "worker", "start", "--pool", "nights", "--limit", "1", api=prefect_api):
        [night] = until(lambda: runs(prefect_api, nightly, "COMPLETED", "FAILED", "CRASHED"))
    assert night["state_type"] == "COMPLETED"
    assert len(runs(prefect_api, nightly, "CANCELLED")) == 2
    assert {"2011-04-02", "2020-02-29"} <= set(load_history(open_study(study)).days)


def test_its_own_server_shows_the_ui_asks_for_the_password_and_ends_on_ctrl_c(study, tmp_path, monkeypatch):
    monkeypatch.setenv("PREFECT_SERVER_API_AUTH_STRING", "admin:planted-secret")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (tmp_path / "home").mkdir()
    (tmp_path / "home/profiles.toml").write_text(f'active = "own"\n[profiles.own]\nPREFECT_SERVER_API_PORT = {port}\n')
    with started(tmp_path, EKIJO, "serve", study) as (process, output):
        until(lambda: "Serving" in output() or process.poll() is not None)
        address = re.search(r"Prefect UI: (http://127.0.0.1:\d+)", output())[1]
        with httpx.Client(base_url=address, trust_env=False, follow_redirects=True, timeout=60) as browser:
            page = browser.get("/", headers={"Accept": "text/html"}).text
            script = browser.get(re.search(r'src="([^"]+\.js)"', page)[1])
            assert "javascript" in script.headers["content-type"]
            assert browser.get("/ui-settings").json()["api_url"] == f"{address}/api" == f"http://127.0.0.1:{port}/api"
            assert browser.post("/api/flow_runs/filter").status_code == 401

            browser.auth = ("admin", "planted-secret")
            ended = {"flow_runs": {"state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED"]}}}}
            night = until(lambda: browser.post("/api/flow_runs/filter", json=ended).json())[0]  # it catches up
            assert night["state_type"] == "COMPLETED"
            until(lambda: "capture" in [task["name"] for task in browser.post("/api/task_runs/filter").json()], 60)
        stop_quietly(process, output, press_ctrl_c)
    assert [path for path in tmp_path.rglob("*") if path.is_file() and b"planted-secret" in path.read_bytes()] == []
    assert (study / "store/cache/prefect/prefect.db").is_file()


def test_killing_it_during_a_night_leaves_no_process_and_no_lock(study, prefect_api, tmp_path):
    deliver(study, {"damage/more.csv": damage(150)})
    with started(tmp_path, EKIJO, "serve", study, api=prefect_api) as (process, output):
        until(lambda: current_writer(open_study(study)) or process.poll() is not None)  # it catches up
        assert process.poll() is None, output()
        children = process.children(recursive=True)
        assert len(children) >= 2  # the runner and the night
        process.kill()
        assert survivors(children, 60) == []
    assert current_writer(open_study(study)) is None


def test_a_port_in_use_is_named(study):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("serve", study, "--port", taken.getsockname()[1])
    assert done.returncode == 1 and "is in use" in done.stderr


def test_a_failed_run_leaves_an_artifact_under_a_name_of_its_own(study, built_study, prefect_api):
    from flows.orchestration.artifacts import name_on_server
    from flows.orchestration.connection import talking_to
    from flows.prefect_flows import run_flow

    name = name_on_server(open_study(study))
    assert name != name_on_server(open_study(built_study))
    with talking_to(prefect_api), pytest.raises(ValueError, match="swap them"):
        run_flow(str(study), "2011-04-02", "2011-04-01")
    [found] = post(f"{prefect_api}/artifacts/filter", {"artifacts": {"key": {"any_": [f"ekijo-{name}"]}}})
    assert "The run failed: The first day, 2011-04-02, is after the last" in found["data"]

"""Asking a Prefect server, which the tests share, what has run."""

import json
import time

import httpx


def until(found, timeout_s=240):
    deadline = time.monotonic() + timeout_s
    while not (result := found()):
        assert time.monotonic() < deadline
        time.sleep(0.5)
    return result


def post(url, body=None):
    return httpx.post(url, json=body or {}, trust_env=False, timeout=60).raise_for_status().json()


def await_task(api, name, since):
    """The server records a task's run a moment after it ends."""
    wanted = {"name": {"like_": name}, "start_time": {"after_": since.isoformat()}}
    return until(lambda: post(f"{api}/task_runs/filter", {"task_runs": wanted}), 60)


def get(url):
    return httpx.get(url, trust_env=False, timeout=60).raise_for_status().json()


def last_run(api, study):
    runs = post(
        f"{api}/flow_runs/filter", {"sort": "START_TIME_DESC", "flow_runs": {"start_time": {"is_null_": False}}}
    )
    return next(run for run in runs if run["parameters"].get("study") == str(study))


def of_run(api, kind, run, **wanted):
    """Its task_runs, logs or artifacts. The server gives them a page at a time."""
    query, found = {kind: {"flow_run_id": {"any_": [run["id"]]}, **wanted}}, []
    while page := post(f"{api}/{kind}/filter", query | {"offset": len(found)}):
        found += page
    return found


def tables_of(api, run):
    """By the last word of their key."""
    tables = of_run(api, "artifacts", run, type={"any_": ["table"]})
    return {table["key"].rpartition("-")[2]: json.loads(table["data"]) for table in tables}

"""Asking a Prefect server, which the tests share, what has run."""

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

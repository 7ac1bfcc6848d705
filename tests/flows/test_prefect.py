"""The flow on a real Prefect server."""

import time

import httpx
import pytest

from flows.connection import talking_to
from tests.studies import cli, damage, deliver, rows
from transforms.errors import EkijoError


def task_names(api_url, expected):
    """The server records task runs a moment after they end."""
    deadline = time.monotonic() + 60
    while True:
        names = {run["name"] for run in httpx.post(f"{api_url}/task_runs/filter", json={}, trust_env=False).json()}
        if expected <= names or time.monotonic() > deadline:
            return names
        time.sleep(0.5)


def test_a_run_goes_to_the_server_in_prefect_api_url_with_named_tasks(study, prefect_api):
    deliver(study, {"damage/more.csv": damage(150)})
    done = cli("run", study, env={"PREFECT_API_URL": prefect_api})
    assert done.returncode == 0, done.stderr
    assert "temporary" not in done.stderr
    expected = {"capture", "read", "validate", "judge", "surfaces", "overlay", "audit", "publish"}
    assert expected <= task_names(prefect_api, expected)
    assert rows(study, "SELECT count(*) FROM damage_points") == [(3,)]


@pytest.mark.parametrize(("error", "calls"), [(OSError("share gone"), 2), (EkijoError("audit"), 1)])
def test_only_input_and_output_is_retried(prefect_api, error, calls):
    from flows.prefect_flows import call_as_task

    attempts = []

    def fails_once():
        attempts.append(1)
        if len(attempts) == 1:
            raise error

    with talking_to(prefect_api):
        if calls == 1:
            with pytest.raises(EkijoError):
                call_as_task("step", fails_once)
        else:
            call_as_task("step", fails_once)
    assert len(attempts) == calls

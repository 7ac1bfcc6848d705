"""The flow on a real Prefect server."""

from datetime import UTC, datetime

import pytest

from flows.orchestration.connection import talking_to
from tests.prefect_runs import await_task
from tests.studies import command, damage, deliver, rows
from transforms.base.errors import EkijoError


def test_a_run_goes_to_the_server_in_prefect_api_url_with_named_tasks(study, prefect_api, monkeypatch):
    deliver(study, {"damage/more.csv": damage(150)})
    monkeypatch.setenv("PREFECT_API_URL", prefect_api)
    started = datetime.now(UTC)
    done = command("run", study)
    assert done.returncode == 0, done.stderr
    assert "temporary" not in done.stderr
    for name in ("capture", "read", "validate", "judge", "surfaces", "overlay", "audit", "publish"):
        assert name in {run["name"] for run in await_task(prefect_api, name, started)}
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

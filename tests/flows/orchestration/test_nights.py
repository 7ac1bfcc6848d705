"""Good and bad nights on a real Prefect server, as Prefect, a monitor and a webhook each see them."""

import json
import re
from pathlib import Path

import httpx
import pytest

import ekijo
from flows.orchestration.artifacts import name_on_server
from flows.orchestration.connection import talking_to
from tests.nights import SECRET, VARIABLE, play_nights, webhook_receiver
from tests.prefect_runs import last_run, of_run, post, tables_of, until
from tests.studies import command
from warehouse.store.study import open_study

PAGE = Path(__file__).parents[3] / "docs/how-to/prefect.md"
STATES = {"ok": ("COMPLETED", "Completed"), "degraded": ("COMPLETED", "Degraded"), "failed": ("FAILED", "Failed")}


@pytest.fixture
def receiver(prefect_api, monkeypatch):
    with webhook_receiver() as receiver:
        monkeypatch.setenv(VARIABLE, receiver.url)
        monkeypatch.setenv("PREFECT_API_URL", prefect_api)
        yield receiver


def events(api, study):
    resource = {"id": [f"ekijo.study.{name_on_server(open_study(study))}"]}
    return [
        one["event"]
        for one in post(f"{api}/events/filter", {"filter": {"resource": resource, "order": "ASC"}})["events"]
    ]


def test_each_night_has_its_health_exit_code_state_event_and_alerts(study, prefect_api, receiver, monkeypatch):
    healths = []

    def strict_night(study):
        done, checked = command("run", study, "--strict"), command("status", study, "--check", "--format", "json")
        seen, run = json.loads(checked.stdout), last_run(prefect_api, study)
        health, reasons = seen["health"], seen["reasons"]
        assert done.returncode == checked.returncode == (health != "ok")
        assert (run["state_type"], run["state_name"]) == STATES[health]
        shown, log = tables_of(prefect_api, run)["health"], of_run(prefect_api, "logs", run)
        assert len(shown) == len(reasons)
        if health == "degraded":
            ending = [f"Health: {health}", *(f"  {one['code']}: {one['message']}" for one in reasons)]
            assert done.stdout.splitlines()[-len(ending) :] == ending
            assert [row["code"] for row in shown] == [one["code"] for one in reasons]
            assert run["state"]["message"].startswith(reasons[0]["message"])
            assert {one["message"] for one in reasons} <= {line["message"] for line in log if line["level"] == 30}
        assert SECRET not in json.dumps([done.stdout, done.stderr, run, log, of_run(prefect_api, "artifacts", run)])
        healths.append(health)
        return health, [reason["code"] for reason in reasons]

    play_nights(study, receiver, strict_night)

    with monkeypatch.context() as patch:
        patch.setattr("flows.pipeline.repair", lambda study: ekijo.connect(study.root / "no such study"))
        assert command("run", study).returncode == 2
    assert last_run(prefect_api, study)["state_name"] == "Failed"
    assert [alert["type"] for alert in receiver.take()] == ["failure"]
    until(lambda: len(events(prefect_api, study)) > len(healths), 60)
    assert events(prefect_api, study) == [f"ekijo.night.{health}" for health in (*healths, "failed")]


def test_the_automation_of_the_docs_calls_its_webhook_and_the_caller_gets_its_result(
    study, prefect_api, receiver, monkeypatch
):
    monkeypatch.setenv("WEBHOOK_URL", f"http://127.0.0.1:{receiver.server_port}/")
    with talking_to(prefect_api):
        exec(re.search(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)[1], {})
    (study / "inbox").rename(study / "away")
    try:
        result = ekijo.run(study)
        assert result.health == "degraded"
        [call] = until(receiver.take, 60)
    finally:
        for automation in post(f"{prefect_api}/automations/filter"):
            httpx.delete(f"{prefect_api}/automations/{automation['id']}", trust_env=False, timeout=60)
    assert call == {"study": name_on_server(open_study(study)), "reasons": [str(one.message) for one in result.reasons]}

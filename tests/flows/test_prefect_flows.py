"""The flow on a real Prefect server."""

import json
import re
from datetime import UTC, datetime

import pytest

from flows.orchestration import night_tables
from flows.orchestration.artifacts import leave_table, name_on_server
from flows.orchestration.connection import talking_to
from flows.orchestration.tasks import TaskSteps
from tests.prefect_runs import await_task, get, last_run, of_run, post, tables_of, until
from tests.studies import command, damage, deliver, night, rows
from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.release.manifests import list_releases
from warehouse.store.study import open_study


def test_a_run_shows_its_edges_logs_rows_reuse_findings_and_changes(study, prefect_api, monkeypatch):
    deliver(study, {"damage/more.csv": damage(150), "damage/<b>odd.csv": "no,such\n1,2\n"})
    monkeypatch.setenv("PREFECT_API_URL", prefect_api)
    started = datetime.now(UTC)
    done = command("run", study)
    assert done.returncode == 0, done.stderr
    assert "temporary" not in done.stderr and "Rows in" not in done.stderr
    assert rows(study, "SELECT count(*) FROM damage_points") == [(3,)]

    await_task(prefect_api, "publish", started)
    run = last_run(prefect_api, study)
    until(lambda: {task["state_type"] for task in of_run(prefect_api, "task_runs", run)} == {"COMPLETED"}, 60)
    tasks = {task["name"]: task for task in of_run(prefect_api, "task_runs", run)}
    nodes = dict(get(f"{prefect_api}/flow_runs/{run['id']}/graph-v2")["nodes"])
    parents = {node["label"]: {nodes[one["id"]]["label"] for one in node["parents"]} for node in nodes.values()}
    assert (parents["read"], parents["editions"], parents["publish"]) == ({"capture"}, {"read"}, {"seal"})
    assert parents["analyse"] == {"overlay"}
    assert "roadside" in parents["place"] and "judge" not in parents["place"]
    assert [tasks[name]["state_name"] for name in ("judge", "place", "audit")] == ["Cached", "Completed", "Completed"]
    log = [line["message"] for line in of_run(prefect_api, "logs", run, task_run_id={"any_": [tasks["place"]["id"]]})]
    assert any(re.match(r"Rows in: .*damage_records 3\b", line) for line in log)
    assert any(re.match(r"Rows out: .*damage_points 3\b", line) for line in log)
    read = of_run(prefect_api, "logs", run, task_run_id={"any_": [tasks["read"]["id"]]})
    assert "2 of 2 new files read" in [line["message"] for line in read]

    tables = tables_of(prefect_api, run)
    steps = {step["step"]: step for step in tables["steps"]}
    assert (steps["analyse"]["rows_in"], steps["judge"]["state"]) == (3, "Cached")  # 300 m in segments of 100 m
    [points] = [change for change in tables["changes"] if change["table"] == "damage_points"]
    assert [points[count] for count in ("rows_before", "rows", "added", "removed")] == [2, 3, 1, 0]
    assert any("damage/more.csv" in cause["name"] for cause in tables["causes"])
    assert [tables["findings"][0][column] for column in ("severity", "count", "count_before")] == ["rejected", 1, 0]
    assert [row["file"] for row in tables["rejected"]] == ["` damage/<b>odd.csv `"]


@pytest.mark.filterwarnings("ignore:Artifact creation outside")
def test_a_table_is_bounded_and_its_cells_are_not_markup(built_study, prefect_api):
    texts = ["道路/a_b.csv", "![x](y.png)", "a`b\n# c", "\x1b[31m", "x" * 5000, *["row"] * 300]
    with talking_to(prefect_api):
        leave_table(open_study(built_study), "trial", say("artifact.steps"), [{"text": text} for text in texts])
    key = f"ekijo-{name_on_server(open_study(built_study))}-trial"
    [found] = post(f"{prefect_api}/artifacts/filter", {"artifacts": {"key": {"any_": [key]}}})
    cells = [row["text"] for row in json.loads(found["data"])]
    assert cells[:5] == ["道路/a_b.csv", "` ![x](y.png) `", "`` a`b # c ``", "` \\x1b[31m `", "x" * 999 + "…"]
    assert len(cells) == 200 and "the first 200 of 305 rows" in found["description"]


def test_a_large_table_is_said_to_be_uncompared(study, monkeypatch):
    deliver(study, {"damage/more.csv": damage(150)})
    night(study, "2011-04-02")
    opened = open_study(study)
    monkeypatch.setattr(night_tables, "MOST_ROWS_COMPARED", 2)
    [points] = [
        row for row in night_tables.change_rows(opened, *list_releases(opened)) if row["table"] == "damage_points"
    ]
    assert (points["rows_before"], points["rows"], points["added"]) == (2, 3, None) and "ekijo diff" in points["note"]


@pytest.mark.parametrize(("error", "calls"), [(OSError("share gone"), 2), (EkijoError("audit"), 1)])
def test_only_input_and_output_is_retried(built_study, prefect_api, error, calls):
    attempts, step = [], TaskSteps(open_study(built_study))

    def fails_once():
        attempts.append(1)
        if len(attempts) == 1:
            raise error

    with talking_to(prefect_api):
        if calls == 1:
            with pytest.raises(EkijoError):
                step("step", fails_once)
        else:
            step("step", fails_once)
    assert len(attempts) == calls

"""Fetching within whole runs."""

import shutil
import subprocess
import sys
from datetime import UTC, date, datetime

from flows.health.arrivals import inbox_gone, overdue_sources
from flows.health.facts import gather_facts
from flows.orchestration import tasks
from flows.pipeline import preview_pipeline
from tests.nights import add_settings
from tests.prefect_runs import await_task, last_run, of_run
from tests.servers.web import answer, in_turn
from tests.studies import command, damage, night, rows
from transforms.intake.inventory import take_inventory
from warehouse.intake.ledger import load_ledger
from warehouse.release.history import load_history
from warehouse.store.study import open_study


def fetching(web, name="damage.csv"):
    return f'\n[[sources.damage.fetch]]\nurl = "{web.url}/{name}?token=planted"\n'


def codes(result):
    return [reason.code for reason in result.reasons]


def test_a_fetched_file_is_a_delivery_like_any_other(study, web):
    before = load_history(open_study(study)).current
    add_settings(study, fetching(web))
    failed = night(study)
    assert (load_history(open_study(study)).current, failed.health, codes(failed)) == (
        before,
        "degraded",
        ["fetch_failed"],
    )

    web.answers["/damage.csv"], web.asked = answer(damage(20, 60, 150)), []
    day = date(2011, 4, 1)
    assert codes(night(study, first_day=day, last_day=day)) == ["fetch_failed"]
    preview_pipeline(open_study(study), day, day)
    assert "fetch_failed" in command("status", study).stdout
    assert web.asked == []

    assert night(study, "2011-04-02").health == "ok"
    assert rows(study, "SELECT source_file, count(*) FROM damage_points GROUP BY ALL") == [("damage/damage.csv", 3)]
    assert rows(study, "SELECT file_date FROM source_files WHERE path = 'damage/damage.csv'") == [(date(2011, 4, 2),)]
    with_secret = [file.name for file in study.rglob("*") if file.is_file() and b"planted" in file.read_bytes()]
    assert with_secret == ["study.toml"]

    shutil.rmtree(study / "inbox")
    assert codes(night(study, "2011-04-02")) == ["inbox_missing"]


def test_a_study_that_only_fetches_needs_no_inbox_and_can_be_overdue_or_withdrawn(fetcher, web):
    web.answers["/damage.csv"] = answer(damage(20))
    fetcher.asks(url=f"{web.url}/damage.csv").night()
    add_settings(fetcher.study.root, "\nexpect_every_days = 7\n")
    study = fetcher.study
    facts = gather_facts(study, study.load_settings(), load_ledger(study), date(2011, 4, 9))
    assert [reason.code for reason in (*inbox_gone(facts), *overdue_sources(facts))] == ["source_overdue"]
    add_settings(study.root, 'withdraw = ["damage.csv"]')
    assert [file.role for file in take_inventory(facts.ledger, "2011-04-09", study.load_settings().sources)] == [
        "withdrawn"
    ]


def test_under_prefect_it_is_a_retried_task_that_shows_no_secret(study, web, prefect_api, monkeypatch):
    web.answers["/damage.csv"] = in_turn(answer(status=503), answer(damage(20, 60)))
    web.answers["/down.csv"] = answer(status=500)
    add_settings(study, fetching(web, "down.csv") + fetching(web))
    monkeypatch.setenv("PREFECT_API_URL", prefect_api)
    monkeypatch.setattr(tasks, "RETRY_DELAYS_S", [0.01, 0.01])
    started = datetime.now(UTC)
    done = command("run", study)
    assert done.returncode == 0 and "fetch_failed" in done.stdout, done.stderr
    await_task(prefect_api, "publish", started)
    run = last_run(prefect_api, study)
    fetches = of_run(prefect_api, "task_runs", run, name={"like_": "fetch damage"})
    assert (run["state_name"], sorted(task["run_count"] for task in fetches)) == ("Degraded", [2, 3])
    shown = [done, run, fetches, of_run(prefect_api, "logs", run), of_run(prefect_api, "artifacts", run)]
    assert "down.csv" in str(shown) and "planted" not in str(shown)


def test_without_the_extra_one_sentence_says_so(fetcher, monkeypatch):
    for library, module in (("paramiko", "sftp"), ("botocore", "s3")):
        monkeypatch.setitem(sys.modules, library, None)
        monkeypatch.delitem(sys.modules, f"flows.fetching.{module}", raising=False)
    reasons = fetcher.asks({"url": "sftp://127.0.0.1/*.csv"}, {"url": "s3://bucket/"}).night()
    assert reasons.count("needs the extra `fetch`: in Ekijo's folder, run pip install '.[fetch]'.") == 2


def test_a_study_that_fetches_nothing_imports_no_client(study):
    code = (
        "import sys; from flows.pipeline import run_pipeline; from warehouse.store.study import open_study;"
        "run_pipeline(open_study(sys.argv[1]));"
        "print({'flows.fetching', 'boto3', 'paramiko', 'httpx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, study], text=True) == "set()\n"

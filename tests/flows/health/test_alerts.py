"""Nights as an operator and a monitor see them: health, exit codes, and the alerts that a webhook receives."""

import json
import logging

import pytest

from flows.health import alerts
from tests.nights import ALERTS, SECRET, VARIABLE, add_settings, edit_settings, webhook_receiver
from tests.studies import command, deliver


@pytest.fixture
def receiver(monkeypatch):
    with webhook_receiver() as receiver:
        monkeypatch.setenv(VARIABLE, receiver.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield receiver


def run(study, *flags):
    done = command("run", study, "--direct", *flags)
    assert SECRET not in done.stdout + done.stderr
    return done


def status(study):
    return json.loads(command("status", study, "--format", "json").stdout)


def hide_inbox(study):
    (study / "inbox").rename(study / "away")


def test_a_new_reason_is_told_and_a_degraded_night_exits_0_unless_strict(study, receiver):
    add_settings(study, ALERTS + "[sources.damage]\nexpect_every_days = 7\n")
    assert run(study).returncode == 0
    hide_inbox(study)
    run(study)
    first, second = receiver.take()
    assert "inbox_missing" not in first["message"]
    assert second["message"].index("inbox_missing") < second["message"].index("source_overdue")
    (study / "away").rename(study / "inbox")
    run(study)
    assert receiver.take() == []  # a reason fewer is no news


@pytest.mark.parametrize("slip", ["pga_gal = 300\npga = 1", "pga_gal = = 300"])
def test_wrong_settings_are_told_once(study, receiver, slip):
    add_settings(study, ALERTS)
    if "= =" in slip:
        run(study)  # where the file cannot be parsed, only an earlier run can know the variable
    edit_settings(study, "pga_gal = 300", slip)
    assert [run(study).returncode, command("run", study).returncode] == [2, 2]
    [alert] = receiver.take()
    assert (alert["type"], "study.toml" in alert["message"]) == ("failure", True)
    assert [reason["code"] for reason in status(study)["reasons"]] == ["settings_wrong", "run_failed"]
    edit_settings(study, slip, "pga_gal = 300")
    assert status(study)["health"] == "failed"
    run(study)
    assert [alert["type"] for alert in receiver.take()] == ["success"]


def test_an_unsent_alert_is_sent_by_the_next_run_to_that_address_alone_and_no_address_shows(
    study, receiver, monkeypatch, caplog, capfd
):
    caplog.set_level(logging.DEBUG)
    add_settings(study, ALERTS)
    hide_inbox(study)
    with webhook_receiver() as refusing:
        refusing.status = 500
        monkeypatch.setenv(VARIABLE, f"{receiver.url}, {refusing.url} nosuchservice://{SECRET}")
        done = run(study)
        assert (done.returncode, done.stdout.count("could not be sent to address")) == (0, 2)
        assert (len(receiver.take()), status(study)["alert_unsent"]) == (1, True)
        refusing.status = 200
        assert "address 2" not in run(study).stdout
        [late] = refusing.take()
    assert "inbox_missing" in late["message"] and "earlier alert" in late["message"]
    assert receiver.take() == []
    assert SECRET not in caplog.text + "".join(capfd.readouterr()) + json.dumps([late, status(study)])
    assert [path for path in study.rglob("*") if path.is_file() and SECRET.encode() in path.read_bytes()] == []


def test_a_receiver_that_hangs_or_is_not_named_holds_up_no_run(study, receiver, monkeypatch):
    add_settings(study, ALERTS)
    hide_inbox(study)
    receiver.answering.clear()
    monkeypatch.setenv(VARIABLE, f"{receiver.url}&rto=3600")
    monkeypatch.setattr(alerts, "PATIENCE_S", 2)
    assert "could not be sent" in run(study).stdout
    monkeypatch.delenv(VARIABLE)
    done = run(study)
    assert (done.returncode, "holds no address" in done.stdout, status(study)["alert_unsent"]) == (0, True, True)


@pytest.mark.parametrize("line", ['urls_env = "{}"', 'urls_env = ["{}"]', 'urls = "{}"'])
def test_an_address_written_into_the_settings_is_not_repeated(study, line):
    add_settings(study, "[alerts]\n" + line.format(f"json://127.0.0.1/{SECRET}"))
    assert run(study).returncode == 2
    assert SECRET not in json.dumps(status(study))


def test_a_files_name_stays_text(study, receiver, monkeypatch):
    monkeypatch.setenv(VARIABLE, f"{receiver.url} {receiver.url}&format=html")
    add_settings(study, ALERTS)
    deliver(study, {"damage/<!channel> @everyone <b>&lt;\x1b.csv": b"\x00\x01"})
    run(study)
    plain, html = sorted((alert["message"] for alert in receiver.take()), key=len)
    assert "＜!channel> ＠everyone ＜b>&lt;\\x1b.csv" in plain
    assert "＜b&gt;&amp;lt;" in html

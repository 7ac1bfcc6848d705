"""Good and bad nights of the small study, each with its cure, and a webhook receiver on loopback for their alerts."""

import json
import re
import shutil
import threading
from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.servers.serving import serving
from tests.studies import damage, deliver, point

VARIABLE = "EKIJO_ALERT_URLS"
ALERTS = f'\n[alerts]\nurls_env = "{VARIABLE}"\n'
SECRET = "s3cr3t-planted"
REGISTER = "damage/2011-03-15/register.csv"
FORTY = tuple(range(100, 260, 4))


class Receiver(ThreadingHTTPServer):
    """`alerts` has what it has accepted. Set `status` to make it refuse, or clear `answering` to make it hang."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.alerts, self.status, self.answering = [], 200, threading.Event()
        self.answering.set()
        self.url = f"json://user:{SECRET}@127.0.0.1:{self.server_port}/{SECRET}?+X-Token={SECRET}"

    def take(self):
        """The alerts since the last call."""
        alerts, self.alerts = self.alerts, []
        return alerts


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        alert = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if not self.server.answering.is_set():
            self.server.answering.wait()
            return
        if self.server.status == 200:
            self.server.alerts.append(alert)
        self.send_response(self.server.status)
        self.end_headers()

    def log_message(self, *arguments):
        pass


@contextmanager
def webhook_receiver():
    with serving(Receiver()) as receiver:
        try:
            yield receiver
        finally:
            receiver.answering.set()


def add_settings(study, toml):
    with (study / "study.toml").open("a", encoding="utf-8") as file:
        file.write(toml)


def edit_settings(study, old, new):
    path = study / "study.toml"
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def as_the_cure_says(key, message):
    """The value that a reason's message asks to have added to `withdraw` or `accept`."""
    return re.search(rf'add ("[^"]+") to `{key}`', message)[1]


def off_road(*east_m):
    """Rows to add to a table of damage, 2 km north of the road."""
    return "".join(f"step,12,{point(east, 2000)}\n" for east in east_m)


def placeless(count):
    """Rows to add to a table of damage that are rejected."""
    return "".join(f"step,{size},,\n" for size in range(1, count + 1))


@dataclass(frozen=True)
class BadNight:
    codes: list[str]
    spoil: Callable
    mend: Callable


def _delivering(path, content):
    return lambda study: deliver(study, {path: content})


def _unmount(study):
    (study / "inbox").rename(study / "share")
    (study / "inbox").mkdir()


def _mount(study):
    shutil.rmtree(study / "inbox")
    (study / "share").rename(study / "inbox")


# To be played in this order, on the small study with `ALERTS` and a `REGISTER` of `FORTY` rows.
BAD_NIGHTS = (
    BadNight(
        ["file_rejected"],
        _delivering("damage/2011-03-16/a.csv", b"\x00\x01\x02 no table"),
        _delivering("damage/2011-03-16/a.csv", damage(5)),
    ),
    BadNight(
        ["edition_shrank", "results_fell"],
        _delivering("damage/2011-03-17/register.csv", damage(*FORTY[:3])),
        _delivering("damage/2011-03-18/register.csv", damage(*FORTY)),
    ),
    BadNight(
        ["off_the_roads"],
        _delivering("damage/2011-03-19/b.csv", damage() + off_road(10, 30)),
        _delivering("damage/2011-03-19/b.csv", damage(10, 30)),
    ),
    BadNight(["inbox_empty"], _unmount, _mount),
    BadNight(
        ["source_overdue"],
        lambda study: add_settings(study, "[sources.damage]\nexpect_every_days = 7\n"),
        lambda study: deliver(study, {f"damage/{date.today() - timedelta(2)}/weekly.csv": damage(7)}),
    ),
)


def play_nights(study, receiver, run, bad_nights=BAD_NIGHTS):
    """Takes the small study through a good night, and each bad night with a quiet one after it and the recovery.

    `run(study)` makes one night, with `receiver.url` in `VARIABLE`, and gives its health and its reasons' codes.
    """
    add_settings(study, ALERTS)
    deliver(study, {REGISTER: damage(*FORTY)})
    assert (run(study), receiver.take()) == (("ok", []), [])
    for bad in bad_nights:
        bad.spoil(study)
        assert run(study) == ("degraded", bad.codes)
        [alert] = receiver.take()
        assert alert["type"] == "warning" and all(code in alert["message"] for code in bad.codes)
        assert (run(study), receiver.take()) == (("degraded", bad.codes), [])
        bad.mend(study)
        assert run(study) == ("ok", [])
        assert [alert["type"] for alert in receiver.take()] == ["success"]
    assert (run(study), receiver.take()) == (("ok", []), [])

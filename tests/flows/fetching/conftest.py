import logging
from datetime import date

import pytest

from flows.fetching import run, transfer
from flows.health.facts import gather_facts
from flows.health.fetches import failed_fetches
from flows.steps import call_directly
from tests.servers.web import web_server, write_certificate
from tests.studies import SETTINGS, make_study
from transforms.messages.message import say
from transforms.settings.sources.recipe_text import toml_value
from warehouse.intake.capture import capture
from warehouse.intake.ledger import load_ledger
from warehouse.intake.raw import read_raw
from warehouse.store.lock import writing
from warehouse.store.study import open_study


class Fetcher:
    """A study that fetches damage and captures it, and builds nothing."""

    def __init__(self, folder):
        self.study, self.notices = open_study(make_study(folder, {})), []

    def asks(self, *fetches, **fetch):
        self.study.settings_file.write_text(f"{SETTINGS}[sources.damage]\nfetch = {toml_value(fetches or [fetch])}")
        return self

    def night(self, day="2011-04-01"):
        """The reasons, in one text."""
        settings, today = self.study.load_settings(), date.fromisoformat(day)
        with writing(self.study, say("lock.run")):
            self.notices = [*map(str, run.fetch_sources(self.study, settings, today, call_directly))]
            assert not any(self.study.staging.iterdir())
            capture(self.study, load_ledger(self.study), today)
        reasons = failed_fetches(gather_facts(self.study, settings, [], today))
        return "\n".join(str(reason.message) for reason in reasons)

    @property
    def captured(self):
        """Each entry of the ledger: its path below the source, and its bytes."""
        return [(one.path.partition("/")[2], read_raw(self.study, one.sha256)) for one in load_ledger(self.study)]

    @property
    def names(self):
        return [one.path.partition("/")[2] for one in load_ledger(self.study)]


@pytest.fixture(autouse=True)
def _quick_and_local(monkeypatch, tmp_path):
    monkeypatch.setattr(run, "RETRY_DELAYS_S", (0, 0))
    monkeypatch.setattr(transfer, "SECOND_LOOK_S", 0)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("HOME", str(tmp_path))  # no key of the developer's is offered


@pytest.fixture
def fetcher(tmp_path, caplog):
    """Every secret of these tests has `planted` in it, and none may be logged or stored."""
    caplog.set_level(logging.DEBUG)
    made = Fetcher(tmp_path / "fetcher")
    yield made
    logged = "\n".join(map(logging.Formatter().format, caplog.get_records("call")))
    assert "planted" not in logged
    assert not [file for file in made.study.store.rglob("*") if file.is_file() and b"planted" in file.read_bytes()]


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    return write_certificate(tmp_path_factory.mktemp("tls") / "loopback.pem")


@pytest.fixture
def web(certificate, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    with web_server(certificate) as server:
        yield server

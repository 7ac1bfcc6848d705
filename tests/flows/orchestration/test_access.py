"""Passwords, keys and profiles. The planted secret must show nowhere."""

import base64
import json
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from urllib.parse import urlsplit

import pytest

from flows.orchestration.redaction import without_secrets
from flows.orchestration.user_settings import named_server
from tests.prefect_runs import await_task, last_run, of_run
from tests.servers.serving import serving
from tests.studies import cli, command

SECRET = "planted-s3cret"
BASIC = "Basic " + base64.b64encode(f"admin:{SECRET}".encode()).decode()


@contextmanager
def guarded(api, authorization):
    """The shared server behind a proxy that, as Prefect does, asks for a login on all but its health."""

    def pipe(source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                is_request = data.startswith((b"GET /", b"POST /", b"PATCH /", b"PUT /"))
                if is_request and b" /api/health " not in data and authorization.encode() not in data:
                    source.sendall(b"HTTP/1.1 401 Unauthorized\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")
                    break
                target.sendall(data)
        with suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)

    class Guard(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", urlsplit(api).port)) as server:
                threading.Thread(target=pipe, args=(server, self.request), daemon=True).start()
                pipe(self.request, server)

    with serving(socketserver.ThreadingTCPServer(("127.0.0.1", 0), Guard)) as proxy:
        proxy.daemon_threads = True
        yield f"http://127.0.0.1:{proxy.server_address[1]}/api"


def holding_the_secret(folder):
    return [path for path in folder.rglob("*") if path.is_file() and SECRET.encode() in path.read_bytes()]


def assert_ran_in_secret(done, study, api, started):
    assert done.returncode == 0 and "temporary" not in done.stderr, done.stderr
    await_task(api, "capture", started)  # tasks report through a websocket, which needs the login too
    run = last_run(api, study)
    on_server = json.dumps([run, of_run(api, "logs", run), of_run(api, "artifacts", run)])
    assert SECRET not in done.stdout + done.stderr + on_server and holding_the_secret(study) == []


@pytest.mark.parametrize("way", ["password", "key", "address"])
def test_a_run_logs_in(study, prefect_api, monkeypatch, way):
    with guarded(prefect_api, f"Bearer {SECRET}" if way == "key" else BASIC) as url:
        monkeypatch.setenv("PREFECT_API_URL", url.replace("//", f"//admin:{SECRET}@") if way == "address" else url)
        monkeypatch.setenv("PREFECT_API_AUTH_STRING", f"admin:{SECRET}" if way == "password" else "")
        monkeypatch.setenv("PREFECT_API_KEY", SECRET if way == "key" else "")
        started = datetime.now(UTC)
        assert_ran_in_secret(command("run", study), study, prefect_api, started)


def test_run_and_serve_follow_the_profile(study, prefect_api, tmp_path):
    with guarded(prefect_api, BASIC) as url:
        profile = f'PREFECT_API_URL = "{url}"\nPREFECT_API_AUTH_STRING = "admin:{SECRET}"\n'
        (tmp_path / "profiles.toml").write_text(f'active = "office"\n[profiles.office]\n{profile}')
        home, started = {"PREFECT_HOME": str(tmp_path)}, datetime.now(UTC)
        assert_ran_in_secret(cli("run", study, env=home), study, prefect_api, started)
        served = cli("serve", study, "--work-pool", "profiled", env=home)
    assert served.returncode == 0 and "ekijo-nightly/" in served.stdout and SECRET not in served.stdout + served.stderr


def test_a_profiles_server_is_set_aside_only_while_it_is_off(monkeypatch):
    monkeypatch.delenv("PREFECT_API_URL", raising=False)
    with socket.create_server(("127.0.0.1", 0)) as listening:
        url = f"http://127.0.0.1:{listening.getsockname()[1]}/api"
        assert named_server({"PREFECT_API_URL": url}) == url
    assert named_server({"PREFECT_API_URL": url}) == ""
    monkeypatch.setenv("PREFECT_API_URL", url)
    assert named_server({"PREFECT_API_URL": url}) == url


@pytest.mark.parametrize(
    ("login", "settings", "words"),
    [
        ("", {}, "asks for a password or a key, and none is set"),
        ("", {"PREFECT_API_AUTH_STRING": f"admin:x{SECRET}"}, "refuses the password or key"),
        ("", {"PREFECT_API_KEY": SECRET}, "refuses the password or key"),
        (f"admin:{SECRET}/#@", {}, "refuses the password or key"),
    ],
)
def test_a_wrong_or_missing_login_is_a_clear_error(study, prefect_api, monkeypatch, login, settings, words):
    with guarded(prefect_api, BASIC) as url:
        for name, value in (settings | {"PREFECT_API_URL": url.replace("//", f"//{login}")}).items():
            monkeypatch.setenv(name, value)
        done = command("run", study)
    assert done.returncode == 1 and f"at {urlsplit(url).netloc} {words}" in done.stderr
    assert SECRET not in done.stderr


def test_a_wrong_setting_is_named_without_its_value(study, tmp_path):
    done = cli("run", study, env={"PREFECT_HOME": str(tmp_path), "PREFECT_SERVER_API_PORT": SECRET})
    assert done.returncode == 2 and "Prefect cannot use its settings (port)" in done.stderr
    assert SECRET not in done.stderr


def test_another_programs_words_lose_their_secrets():
    settings = {"PREFECT_API_AUTH_STRING": "admin:one", "PREFECT_API_KEY": "two", "PREFECT_HOME": "kept"}
    settings["PREFECT_SERVER_DATABASE_CONNECTION_URL"] = "postgresql+asyncpg://me:thr%2Fee@db/prefect"
    text = "one two thr/ee thr%2Fee kept https://you:four@host/api"
    assert without_secrets(text, settings) == "*** *** *** *** kept https://***@host/api"

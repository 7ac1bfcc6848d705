"""A Prefect server of Ekijo's own, on loopback. It runs as a child process and ends when its parent does."""

import http.client
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from flows.orchestration.redaction import without_secrets
from flows.orchestration.user_settings import API_KEY, API_URL, CLIENT_PASSWORD, SERVER_PASSWORD
from flows.prefect_environment import HOST, QUIET_PREFECT, quiet_prefect
from transforms.base.children import OWN_GROUP, child_command, kill_group
from transforms.base.errors import EkijoError
from transforms.messages.message import say

START_TIMEOUT_S = 300
_DATABASE_SETTINGS = [f"PREFECT_SERVER_DATABASE_{name}" for name in ("CONNECTION_URL", "DRIVER")]


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen[bytes]
    port: int
    log_file: Path
    is_temporary: bool
    environment: Mapping[str, str] = field(repr=False)

    @property
    def password(self) -> str | None:
        return self.environment.get(SERVER_PASSWORD)

    @property
    def has_users_database(self) -> bool:
        return any(name in self.environment for name in _DATABASE_SETTINGS)

    @property
    def api_url(self) -> str:
        return f"http://{HOST}:{self.port}/api"

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + START_TIMEOUT_S
        while not self._answers():
            if self.process.poll() is not None or time.monotonic() > deadline:
                last_words = last_line(self.log_file, self.environment)
                if self.has_users_database:
                    raise EkijoError(say("prefect_server.own_with_database", detail=last_words))
                if self.is_temporary:
                    raise EkijoError(say("prefect_server.temporary", detail=last_words))
                raise EkijoError(say("prefect_server.own", detail=last_words, home=self.log_file.parent))
            time.sleep(0.05)

    def _answers(self) -> bool:
        try:
            with closing(http.client.HTTPConnection(HOST, self.port, timeout=5)) as connection:
                connection.request("GET", "/api/health")
                return connection.getresponse().status == http.client.OK
        except (OSError, http.client.HTTPException):
            return False


@contextmanager
def temporary_server() -> Iterator[Server]:
    """For one run: no UI, no scheduler, nothing kept, and none of the user's settings."""
    # On Windows a virus scanner may still hold a file there, which must not fail the run.
    folder = tempfile.TemporaryDirectory(prefix="ekijo-prefect-", ignore_cleanup_errors=True)
    with folder as home, start_server(Path(home), full=False) as server:
        yield server


@contextmanager
def start_server(
    home: Path, *, full: bool, port: int = 0, settings: Mapping[str, str] | None = None
) -> Iterator[Server]:
    """Returns at once, so that the caller can import its libraries meanwhile."""
    quiet_prefect()
    with socket.create_server((HOST, port)) as probe:
        port = probe.getsockname()[1]
    environment = _environment(home, port, settings or {})
    command = child_command(__name__, str(port), "full" if full else "temporary")
    with (home / "server.log").open("wb") as log_file:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=log_file,
            stderr=log_file,
            env=environment,
            cwd=home,
            **OWN_GROUP,  # Ctrl-C is for the parent, which still has to report to the server
        )
    try:
        yield Server(process, port, home / "server.log", is_temporary=not full, environment=environment)
    finally:
        kill_group(process)  # SQLite is safe against this, and an orderly stop logs tracebacks for seconds


def last_line(log_file: Path, settings: Mapping[str, str]) -> str:
    return without_secrets(log_file.read_text("utf-8", errors="replace"), settings).strip().rpartition("\n")[2]


def _environment(home: Path, port: int, settings: Mapping[str, str]) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if not name.upper().startswith("PREFECT_")}
    defaults = {name: os.environ[name] for name in QUIET_PREFECT if "LOGGING" not in name} | {
        "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
        # The UI is unpacked here, since the installation may be read-only. Only its own pages may read the API.
        "PREFECT_UI_STATIC_DIRECTORY": str(home / "ui"),
        "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": f"http://{HOST}:{port},http://localhost:{port}",
    }
    # The profile has been read into `settings`, and must not be looked for in this home.
    dropped = (API_KEY, "PREFECT_PROFILES_PATH", "PREFECT_SERVER_API_BASE_PATH")
    chosen = {name: value for name, value in settings.items() if name not in dropped}
    if password := settings.get(SERVER_PASSWORD) or settings.get(CLIENT_PASSWORD):
        chosen |= {SERVER_PASSWORD: password, CLIENT_PASSWORD: password}
    return inherited | defaults | chosen | {"PREFECT_HOME": str(home), API_URL: f"http://{HOST}:{port}/api"}


def _serve(port: int, full: bool) -> None:
    import uvicorn
    from prefect.server.api.server import create_app

    uvicorn.run(create_app(ephemeral=not full, final=True), host=HOST, port=port, log_level="error", lifespan="on")


if __name__ == "__main__":
    _serve(int(sys.argv[1]), sys.argv[2] == "full")

"""`ekijo serve`: a server if none is given, the study's deployments, and a runner for them until stopped."""

import errno
import logging
import os
import signal
import socket
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock, Timeout

from flows.orchestration.connection import talking_to
from flows.orchestration.own_server import Server, start_server
from flows.prefect_environment import HOST, quiet_prefect
from flows.scheduling.night_runner import run_deployments
from transforms.base.errors import EkijoError, UsageError
from warehouse.store.study import Study

log = logging.getLogger("ekijo")

USUAL_PORT = 4200


def serve_study(
    study: Study, say: Callable[[str], None], *, port: int | None = None, work_pool: str | None = None
) -> None:
    """With a work pool, its workers do the runs, and this returns once the deployments are there."""
    schedule = study.load_settings().schedule
    api_url = os.environ.get("PREFECT_API_URL", "")
    if api_url and port:
        raise UsageError("--port is for Ekijo's own server, and PREFECT_API_URL names another; drop one of them.")
    if work_pool is not None and not api_url:
        raise UsageError("--work-pool needs the server that its workers use; set PREFECT_API_URL.")
    quiet_prefect()
    for stop in (signal.SIGINT, signal.SIGTERM):  # a shell starts a background job with SIGINT ignored
        signal.signal(stop, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        server = None
        if work_pool is None:
            stack.enter_context(_only_one_serving(study))
        if not api_url:
            log.info("Starting a Prefect server, which takes 10 to 20 s")
            home = study.cache / "prefect"
            home.mkdir(exist_ok=True)
            server = stack.enter_context(start_server(home, full=True, port=_free_port(port)))
            api_url = server.api_url
        stack.enter_context(talking_to(api_url, server))

        from flows.scheduling import deployments

        if server:
            deployments.tidy_own_server(study)
        nightly, backfill = deployments.deploy(study, work_pool)
        if server:
            say(f"Prefect UI: http://{HOST}:{server.port}\nFor the prefect command: export PREFECT_API_URL={api_url}")
        say(f'Nightly:  {nightly}, at "{schedule.cron}" in {schedule.timezone}')
        say(f"Backfill: prefect deployment run {backfill} -p first_day=DATE -p last_day=DATE")
        if first_day := deployments.catch_up(study):
            say(f"Catching up from {first_day}.")
        if work_pool is None:
            say("Serving until Ctrl-C.")
            run_deployments(study, api_url, lambda: _check_alive(server))


@contextmanager
def _only_one_serving(study: Study) -> Iterator[None]:
    study.cache.mkdir(parents=True, exist_ok=True)
    lock = FileLock(study.cache / "serve.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise EkijoError(f"Another `ekijo serve` is serving {study.root}; use that one, or stop it first.") from None
    try:
        yield
    finally:
        lock.release()


def _free_port(asked: int | None) -> int:
    """0 stands for any."""
    try:
        with socket.create_server((HOST, asked or USUAL_PORT)):
            return asked or USUAL_PORT
    except OSError as error:
        if asked is None:
            return 0
        cause = "is in use" if error.errno == errno.EADDRINUSE else "cannot be opened"
        raise EkijoError(f"Port {asked} {cause}; give another --port, or leave it out.") from None


def _check_alive(server: Server | None) -> None:
    if server and server.process.poll() is not None:
        raise EkijoError(f"The Prefect server has ended; read {server.log_file}, then serve again.")

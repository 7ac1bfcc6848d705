"""`ekijo serve`: a server if none is given, the study's deployments, and a runner for them until stopped."""

import errno
import logging
import os
import signal
import socket
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress

from filelock import FileLock, Timeout

from flows.orchestration.own_server import Server, start_server
from flows.orchestration.user_settings import API_URL, named_server, user_settings
from flows.prefect_environment import HOST
from flows.scheduling.night_runner import run_deployments
from transforms.base.errors import EkijoError, UsageError
from transforms.messages.message import say
from warehouse.store.study import Study

log = logging.getLogger("ekijo")

USUAL_PORT = 4200
# A shell starts a background job with SIGINT ignored. SIGBREAK is Ctrl-Break on Windows.
_STOPS = ("SIGINT", "SIGTERM", "SIGBREAK")


def serve_study(
    study: Study, show: Callable[[str], None], *, port: int | None = None, work_pool: str | None = None
) -> None:
    """With a work pool, its workers do the runs, and this returns once the deployments are there."""
    schedule = study.load_settings().schedule
    if port and os.environ.get(API_URL):
        raise UsageError(say("serve_options"))
    settings = user_settings()
    api_url = "" if port else named_server(settings)  # a flag counts for more than a profile
    if work_pool is not None and not api_url:
        raise UsageError(say("serve_options.work_pool"))
    for stop in signal.Signals:
        if stop.name in _STOPS:
            signal.signal(stop, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        server = None
        if work_pool is None:
            stack.enter_context(_only_one_serving(study))
        if not api_url:
            server = stack.enter_context(_own_server(study, port, settings))
            api_url = server.api_url

        from flows.orchestration.connection import settings_in_force, talking_to  # late: while the server starts
        from flows.scheduling import deployments

        stack.enter_context(talking_to(api_url, server))
        if server and not server.has_users_database:  # which may hold other studies, and their runs
            deployments.tidy_own_server(study)
        nightly, backfill = deployments.deploy(study, work_pool)
        if server:
            show(str(say("serve.addresses", ui_url=f"http://{HOST}:{server.port}", api_url=api_url)))
            if server.password:
                show(str(say("serve.password")))
        show(str(say("serve.nightly", name=nightly, cron=schedule.cron, timezone=schedule.timezone)))
        show(str(say("serve.backfill", name=backfill)))
        if first_day := deployments.catch_up(study):
            show(str(say("serve.catching_up", day=first_day)))
        if work_pool is None:
            show(str(say("serve.serving")))
            run_deployments(study, settings_in_force(), lambda: _check_alive(server))


def _own_server(study: Study, port: int | None, settings: dict[str, str]) -> AbstractContextManager[Server]:
    for name, kept in (("PREFECT_SERVER_API_HOST", (HOST, "localhost")), ("PREFECT_SERVER_API_BASE_PATH", ("/api",))):
        if name in settings and settings[name] not in kept:
            log.warning(say("serve.setting_ignored", name=name, host=HOST))
    log.info(say("serve.starting"))
    home = study.cache / "prefect"
    home.mkdir(exist_ok=True)
    asked = port or int(settings.get("PREFECT_SERVER_API_PORT", 0)) or None
    return start_server(home, full=True, port=_free_port(asked), settings=settings)


@contextmanager
def _only_one_serving(study: Study) -> Iterator[None]:
    study.cache.mkdir(parents=True, exist_ok=True)
    lock = FileLock(study.cache / "serve.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise EkijoError(say("already_served", path=study.root)) from None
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
        is_in_use = error.errno == errno.EADDRINUSE
        raise EkijoError(say("port_unusable.in_use" if is_in_use else "port_unusable", port=asked)) from None


def _check_alive(server: Server | None) -> None:
    if server and server.process.poll() is not None:
        raise EkijoError(say("prefect_server.ended", log_file=server.log_file))

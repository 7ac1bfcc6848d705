"""Which Prefect server a flow runs on: the one in PREFECT_API_URL, else a temporary one."""

import logging
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

from flows.orchestration.own_server import Server, temporary_server
from flows.prefect_environment import quiet_prefect
from transforms.base.errors import EkijoError

log = logging.getLogger("ekijo")


@contextmanager
def prefect_server(meanwhile: Callable[[], None]) -> Iterator[None]:
    """`meanwhile` is called while a temporary server starts."""
    quiet_prefect()
    with ExitStack() as stack:
        if api_url := os.environ.get("PREFECT_API_URL"):
            stack.enter_context(talking_to(api_url))
        else:
            log.info("Starting a temporary Prefect server, which takes 10 to 20 s (--direct needs none)")
            server = stack.enter_context(temporary_server())
            meanwhile()
            stack.enter_context(talking_to(server.api_url, server))
        yield


@contextmanager
def talking_to(api_url: str, starting: Server | None = None) -> Iterator[None]:
    from prefect import get_client
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker
    from prefect.settings import PREFECT_API_URL, temporary_settings

    if starting is not None:
        starting.wait_until_ready()
    with temporary_settings({PREFECT_API_URL: api_url}):
        with get_client(sync_client=True) as client:
            fault = client.api_healthcheck()
        if fault is not None:
            address = urlsplit(api_url).netloc.rpartition("@")[2] or api_url
            raise EkijoError(
                f"The Prefect server at {address} does not answer ({type(fault).__name__}); "
                "start it, correct or unset PREFECT_API_URL, or run with --direct."
            )
        try:
            yield
        finally:  # while the server is still there to take them
            APILogWorker.drain_all(timeout=10)
            EventsWorker.drain_all(timeout=10)

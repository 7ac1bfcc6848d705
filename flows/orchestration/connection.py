"""Talking to a Prefect server, from the first check that it answers to the last line of the log."""

from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

from prefect import get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import PREFECT_API_URL, temporary_settings

from flows.orchestration.own_server import Server
from transforms.base.errors import EkijoError
from transforms.messages.message import say


@contextmanager
def talking_to(api_url: str, starting: Server | None = None) -> Iterator[None]:
    if starting is not None:
        starting.wait_until_ready()
    with temporary_settings({PREFECT_API_URL: api_url}):
        with get_client(sync_client=True) as client:
            fault = client.api_healthcheck()
        if fault is not None:
            address = urlsplit(api_url).netloc.rpartition("@")[2] or api_url
            raise EkijoError(say("prefect_server", address=address, fault=type(fault).__name__))
        try:
            yield
        finally:  # while the server is still there to take them
            APILogWorker.drain_all(timeout=10)
            EventsWorker.drain_all(timeout=10)

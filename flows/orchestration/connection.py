"""Talking to a Prefect server, from the first check that it lets us in to the last line of the log."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any
from urllib.parse import unquote

import httpx
from prefect import get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import get_current_settings, temporary_settings

from flows.orchestration.own_server import Server
from flows.orchestration.redaction import split_login
from flows.orchestration.user_settings import API_KEY, API_URL, CLIENT_PASSWORD, user_settings
from flows.prefect_environment import on_temporary_server
from transforms.base.errors import EkijoError
from transforms.messages.message import say


@contextmanager
def talking_to(api_url: str, starting: Server | None = None) -> Iterator[None]:
    """A login inside the address becomes Prefect's password, since Prefect quotes addresses in logs and errors."""
    api_url, login = split_login(api_url)
    settings = user_settings()
    password, key = unquote(login) if login else settings.get(CLIENT_PASSWORD), settings.get(API_KEY)
    if starting is not None:
        starting.wait_until_ready()
        password, key = starting.password, None
    is_temporary = starting is not None and starting.is_temporary
    updates: dict[Any, Any] = {"api.url": api_url, "api.auth_string": password, "api.key": key}
    if key and not password and not api_url.startswith(get_current_settings().cloud.api_url):
        # Tasks report through a websocket, on which Prefect gives a key only to its Cloud.
        headers = get_current_settings().client.custom_headers
        updates["client.custom_headers"] = {"Authorization": f"Bearer {key}"} | headers
    with temporary_settings(updates):
        _check_access(api_url, has_credentials=bool(password or key), is_own=starting is not None)
        token = on_temporary_server.set(is_temporary)
        try:
            yield
        finally:
            on_temporary_server.reset(token)
            # While the server is still there to take them.
            APILogWorker.drain_all(timeout=10)
            EventsWorker.drain_all(timeout=10)


def settings_in_force() -> dict[str, str]:
    """For a child process that is to talk to the same server, from whatever folder."""
    return get_current_settings().to_environment_variables(exclude_unset=True)


def _check_access(api_url: str, *, has_credentials: bool, is_own: bool) -> None:
    address = api_url.split("://")[-1].partition("/")[0].partition("?")[0]
    try:
        with get_client(sync_client=True) as client:
            if fault := client.api_healthcheck():
                raise fault
            client.read_flows(limit=1)  # the check of health needs no password
    except (httpx.HTTPError, httpx.InvalidURL, RuntimeError, ValueError) as error:
        status = error.response.status_code if isinstance(error, httpx.HTTPStatusError) else None
        if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
            refusal = say("prefect_login.wrong" if has_credentials else "prefect_login", address=address)
            raise EkijoError(refusal) from None
        detail = f"HTTP {status}" if status else type(error).__name__
        is_named = is_own or bool(os.environ.get(API_URL))
        raise EkijoError(
            say("prefect_server" if is_named else "prefect_server.of_profile", address=address, fault=detail)
        ) from None

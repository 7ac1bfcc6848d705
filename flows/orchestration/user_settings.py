"""The user's settings of Prefect, as Prefect reads them: the environment, .env, prefect.toml, the active profile."""

import io
import logging
import os
import socket
import sys
from contextlib import redirect_stderr
from urllib.parse import urlsplit

from pydantic import ValidationError

from flows.orchestration.redaction import split_login
from flows.prefect_environment import quiet_prefect
from transforms.base.errors import UsageError
from transforms.messages.message import say

log = logging.getLogger("ekijo")

API_URL = "PREFECT_API_URL"
API_KEY = "PREFECT_API_KEY"
CLIENT_PASSWORD = "PREFECT_API_AUTH_STRING"
SERVER_PASSWORD = "PREFECT_SERVER_API_AUTH_STRING"


def user_settings() -> dict[str, str]:
    """Those that are set and not empty, under their names in the environment."""
    quiet_prefect()
    try:
        with redirect_stderr(io.StringIO()) as remarks:  # Prefect prints a wrong value before it raises
            from prefect.settings import get_current_settings  # late: the import itself reads the settings

            current = get_current_settings()
    except ValidationError as error:  # its own text quotes the values, which may be secrets
        names = sorted({".".join(map(str, fault["loc"])) or error.title for fault in error.errors()})
        raise UsageError(say("prefect_settings", detail=names)) from None
    except ValueError as error:
        raise UsageError(say("prefect_settings", detail=type(error).__name__)) from None
    sys.stderr.write(remarks.getvalue())
    settings = current.to_environment_variables(exclude_unset=True)
    if (database := current.server.database).password and database.connection_url:
        # Once Prefect has put the password into the address, it counts the address as unset.
        settings["PREFECT_SERVER_DATABASE_CONNECTION_URL"] = database.connection_url.get_secret_value()
    # Prefect reads the environment once, and a program may set these between two runs.
    settings |= {name: os.environ[name] for name in (API_URL, API_KEY, CLIENT_PASSWORD) if name in os.environ}
    return {name: value for name, value in settings.items() if value}


def named_server(settings: dict[str, str]) -> str:
    """Its address, or nothing. A profile often names a server that is seldom up, which must not cost a night."""
    api_url = settings.get(API_URL, "")
    if api_url and API_URL not in os.environ:
        try:
            parts = urlsplit(split_login(api_url)[0])
            port = parts.port or (443 if parts.scheme == "https" else 80)
            socket.create_connection((parts.hostname, port), timeout=3).close()
        except ConnectionRefusedError:
            log.warning(say("run.profiles_server_is_off", address=parts.netloc))
            return ""
        except (OSError, ValueError):
            pass  # a proxy may still reach it
    return api_url

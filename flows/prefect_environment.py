"""What Prefect must find in the environment: no analytics, a quiet console, and no proxy for loopback."""

import os
from contextvars import ContextVar

HOST = "127.0.0.1"
QUIET_PREFECT = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",  # logs still reach the server
}

on_temporary_server: ContextVar[bool] = ContextVar("on_temporary_server", default=False)
"""Nobody will look at such a server, and no other machine can reach it."""


def quiet_prefect() -> None:
    """Call before Prefect is imported. What the user has set holds."""
    for name, value in QUIET_PREFECT.items():
        os.environ.setdefault(name, value)
    bypass = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
    if HOST not in bypass and bypass != "*":
        os.environ["no_proxy"] = os.environ["NO_PROXY"] = f"{bypass},{HOST}".lstrip(",")

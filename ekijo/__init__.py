"""Ekijo: from boring logs and road surveys to a checked warehouse. Only the names in `__all__` are public."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ekijo.flows import FlowsFinder
from ekijo.hidden_packages import FOR_READING, FOR_RUNNING, why_hidden

if TYPE_CHECKING:
    from ekijo.api.querying import connect
    from ekijo.api.running import backfill, run
    from ekijo.loose.judging import BoringLogs, judge, read_borings
    from transforms.base.errors import EkijoError, UsageError
    from transforms.settings.scenario import Scenario

__all__ = ["BoringLogs", "EkijoError", "Scenario", "UsageError", "backfill", "connect", "judge", "read_borings", "run"]

# Imported on first use, so that each command pays only for what it needs.
_HOMES = {
    "BoringLogs": "ekijo.loose.judging",
    "judge": "ekijo.loose.judging",
    "read_borings": "ekijo.loose.judging",
    "Scenario": "transforms.settings.scenario",
    "EkijoError": "transforms.base.errors",
    "UsageError": "transforms.base.errors",
    "backfill": "ekijo.api.running",
    "connect": "ekijo.api.querying",
    "run": "ekijo.api.running",
}

sys.meta_path.insert(0, FlowsFinder())


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ekijo' has no attribute {name!r}")
    if cause := why_hidden(FOR_RUNNING if _HOMES[name] == "ekijo.api.running" else FOR_READING):
        raise ImportError(cause)
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__

"""Telling people when a study's health changes, or a new reason joins.

The addresses are secrets. Apprise and the libraries under it log them, so it runs in a process of its own, whose output
is dropped and which is stopped if it hangs. Here an address is known only by its place in the list.
"""

import json
import os
import re
import subprocess
import tomllib
from collections.abc import Sequence
from contextlib import suppress

from flows.health.reason import Reason, health_of
from flows.health.wording import describe_health, headline
from transforms.base.children import child_command
from transforms.base.errors import UsageError
from transforms.messages.message import Message, say
from transforms.settings.health import VARIABLE_NAME
from warehouse.store.last_run import Json
from warehouse.store.study import Study

PATIENCE_S = 30.0

_BETWEEN_URLS = re.compile(r"[\s,]+(?=[A-Za-z][\w+.-]*://)")
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_NEVER_TOLD: Json = {"health": "ok", "reasons": []}


def send_alerts(study: Study, state: Json, reasons: Sequence[Reason]) -> list[Message]:
    """Brings `state` up to date, and gives notices of what could not be sent. The next run sends that."""
    variable = alerts_variable(study, state)
    if variable is None:
        state.clear()
        return []
    state["variable"] = variable
    urls = [url for url in _BETWEEN_URLS.split(os.environ.get(variable, "").strip(" \t\r\n,")) if url]
    now = {"health": health_of(reasons), "reasons": sorted({reason.identity for reason in reasons})}
    # For each address, what it was last told; None where an alert is owed to it.
    told = state.get("told", [])
    count = len(urls) or len(told) or 1
    told = [*told, *[_NEVER_TOLD] * count][:count]
    due = [at for at, last in enumerate(told) if _is_news(last, now)]
    sent = _send(study, {at: (urls[at], told[at]) for at in due}, reasons) if urls and due else set()
    state["told"] = [None if at in due and at not in sent else now for at in range(count)]
    if not urls:
        return [say("alert.no_urls", variable=variable)]
    return [say("alert.not_sent", number=at + 1, variable=variable) for at in due if at not in sent]


def alerts_variable(study: Study, state: Json) -> str | None:
    """Also where the settings are wrong: from what can be read of them, or else as the last run knew it."""
    with suppress(UsageError, OSError):
        return study.load_settings().alerts.urls_env
    with suppress(OSError, ValueError, KeyError, TypeError):
        name = tomllib.loads(study.settings_file.read_text("utf-8-sig", errors="replace"))["alerts"]["urls_env"]
        if VARIABLE_NAME.fullmatch(name):
            return str(name)
    return state.get("variable")


def _is_news(last: Json | None, now: Json) -> bool:
    return last is None or last["health"] != now["health"] or not set(now["reasons"]) <= set(last["reasons"])


def _send(study: Study, addresses: dict[int, tuple[str, Json | None]], reasons: Sequence[Reason]) -> set[int]:
    title = say("alert.title", study=study.root.name, health=headline(reasons))
    kind = {"ok": "success", "degraded": "warning", "failed": "failure"}[health_of(reasons)]
    alerts = [
        {
            "number": at,
            "url": url,
            "kind": kind,
            "title": _inert(title).replace("\n", " "),
            "body": _inert(_body(study, last, reasons)),
        }
        for at, (url, last) in addresses.items()
    ]
    command = child_command(f"{__package__}.apprise_child")
    try:
        output = subprocess.run(
            command, input=json.dumps(alerts).encode(), capture_output=True, timeout=PATIENCE_S
        ).stdout
    except subprocess.TimeoutExpired as late:
        output = late.stdout or b""
    except OSError:
        return set()
    return set(map(int, re.findall(rb"^sent (\d+)\r?$", output, re.MULTILINE)))


def _body(study: Study, last: Json | None, reasons: Sequence[Reason]) -> Message:
    known = set(last["reasons"] if last else ())
    new_first = sorted(reasons, key=lambda reason: reason.identity in known)
    lines = [*describe_health(new_first), *([] if reasons else [say("alert.recovered")])]
    return say("lines", lines=[*lines, *([] if last else [say("alert.late")]), say("alert.where", folder=study.root)])


def _inert(message: Message) -> str:
    """Apprise escapes markup for each service, but a chat finds links and mentions even in plain text."""
    text = _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(message))
    return re.sub(r"@(?=everyone|here|channel|all)", "＠", text.replace("<", "＜"))

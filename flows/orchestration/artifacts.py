"""What a run leaves on the Prefect server for people to read."""

import hashlib
import logging
import os
import platform
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import httpx
from prefect.artifacts import create_markdown_artifact, create_table_artifact

from transforms.messages.message import Message, say
from transforms.messages.printable import printable
from warehouse.store.study import Study

log = logging.getLogger("ekijo")

MOST_ROWS = 200
MOST_CHARACTERS = 1000
_MARKUP = re.compile(r"[][<>*`#~&@|$\\]|://|www\.|\b_|_\b|^\s|^([-+]|\d+[.)])(\s|$)|^-[-\s]*$", re.IGNORECASE)


def name_on_server(study: Study) -> str:
    """The folder's name and a digest of machine and path, so that neither a namesake nor a copy collides."""
    folder = study.root.resolve()
    words = "-".join(re.findall("[a-z0-9]+", folder.name.lower())) or "study"
    return f"{words}-{hashlib.sha256(os.fsencode(f'{platform.node()}:{folder}')).hexdigest()[:6]}"


def leave_artifact(study: Study, summary: str) -> None:
    with _tolerating_refusal():
        create_markdown_artifact(as_code_block(summary), key=f"ekijo-{name_on_server(study)}")


def leave_table(study: Study, subject: str, title: Message, rows: Sequence[Mapping[str, Any]]) -> None:
    """The title is Markdown, so it must hold no text of the user's."""
    if len(rows) > MOST_ROWS:
        title = say("artifact.cut", title=title, shown=MOST_ROWS, count=len(rows))
    shown = [{column: _cell(value) for column, value in row.items()} for row in rows[:MOST_ROWS]]
    with _tolerating_refusal():
        create_table_artifact(shown, key=f"ekijo-{name_on_server(study)}-{subject}", description=str(title))


def clipped(text: str) -> str:
    text = printable(text)
    return text if len(text) <= MOST_CHARACTERS else text[: MOST_CHARACTERS - 1] + "…"


def _cell(value: Any) -> Any:
    """Prefect's V1 UI reads a cell as Markdown, so text that could be markup goes into a code span."""
    if not isinstance(value, str):
        return value
    text = clipped(value).replace("\n", " ")
    if not _MARKUP.search(text):
        return text
    fence = _fence_for(text, at_least=1)
    return f"{fence} {text} {fence}"


def _fence_for(text: str, at_least: int) -> str:
    return "`" * max([at_least, *(len(run) + 1 for run in re.findall("`+", text))])


@contextmanager
def _tolerating_refusal() -> Iterator[None]:
    try:
        yield
    except httpx.HTTPError as error:  # the run's own outcome matters more
        log.warning(say("run.no_artifact", fault=type(error).__name__))


def as_code_block(text: str) -> str:
    """Markdown in which nothing is markup: the fence is longer than any run of backticks in the text."""
    fence = _fence_for(text, at_least=3)
    return f"{fence}text\n{printable(text)}\n{fence}"

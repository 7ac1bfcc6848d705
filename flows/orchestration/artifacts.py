"""What a run leaves on the Prefect server for people to read."""

import hashlib
import logging
import os
import platform
import re

import httpx
from prefect.artifacts import create_markdown_artifact

from transforms.messages.message import say
from warehouse.store.study import Study

log = logging.getLogger("ekijo")


def name_on_server(study: Study) -> str:
    """The folder's name and a digest of machine and path, so that neither a namesake nor a copy collides."""
    folder = study.root.resolve()
    words = "-".join(re.findall("[a-z0-9]+", folder.name.lower())) or "study"
    return f"{words}-{hashlib.sha256(os.fsencode(f'{platform.node()}:{folder}')).hexdigest()[:6]}"


def leave_artifact(study: Study, summary: str) -> None:
    try:
        create_markdown_artifact(as_code_block(summary), key=f"ekijo-{name_on_server(study)}")
    except httpx.HTTPError as error:  # the run's own outcome matters more
        log.warning(say("run.no_artifact", fault=type(error).__name__))


def as_code_block(text: str) -> str:
    """Markdown in which nothing is markup: the fence is longer than any run of backticks in the text."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}text\n{plain(text)}\n{fence}"


def plain(text: str) -> str:
    """Control characters, and the undecodable bytes of a file's name, as escapes."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]", lambda match: ascii(match[0])[1:-1], text)

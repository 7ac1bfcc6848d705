"""Arguments and options that several commands share. The message that ends each is its help."""

import os
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ekijo.output import Format
from transforms.messages.language import language
from transforms.messages.message import say


class Lang(StrEnum):
    en = "en"
    ja = "ja"


Language = Annotated[Lang | None, typer.Option("--lang", case_sensitive=False), say("flag_lang")]
StudyFolder = Annotated[Path, typer.Argument(metavar="STUDY"), say("flag_study")]
AsOf = Annotated[str | None, typer.Option("--as-of", metavar="DATE"), say("flag_as_of")]
Direct = Annotated[bool, typer.Option("--direct"), say("flag_direct")]
Workers = Annotated[int | None, typer.Option(min=1, metavar="N"), say("flag_workers")]
Dask = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS"),
    say("flag_dask"),
]
NoWait = Annotated[bool, typer.Option("--no-wait"), say("flag_no_wait")]
OutputFormat = Annotated[Format, typer.Option("--format", case_sensitive=False), say("flag_format")]


def language_of_files(lang: Lang | None) -> str:
    """The system's locale has no say here: a file is read by others than the one at the terminal."""
    return lang.value if lang else language() if os.environ.get("EKIJO_LANG") else "en"

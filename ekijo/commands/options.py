"""Arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ekijo.output import Format


class Lang(StrEnum):
    en = "en"
    ja = "ja"


Language = Annotated[Lang, typer.Option("--lang", case_sensitive=False, help="English or Japanese.")]
StudyFolder = Annotated[Path, typer.Argument(metavar="STUDY", help="The folder that holds study.toml.")]
AsOf = Annotated[str | None, typer.Option("--as-of", metavar="DATE", help="The study as it stood on this day.")]
Direct = Annotated[bool, typer.Option("--direct", help="Run the same stages with no Prefect server.")]
Workers = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Processes that read files; by default chosen by the load.")
]
Dask = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Send the heavy batches to this Dask scheduler; `local` starts one."),
]
NoWait = Annotated[bool, typer.Option("--no-wait", help="Fail at once if another run holds the study.")]
OutputFormat = Annotated[Format, typer.Option("--format", case_sensitive=False, help="How to print the rows.")]

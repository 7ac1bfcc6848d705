from pathlib import Path
from typing import Annotated

import typer

from ekijo.new_study.writing import write_example_study, write_new_study
from transforms.base.errors import UsageError
from transforms.messages.message import say


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR"), say("flag_init_folder")],
    example: Annotated[bool, typer.Option("--example"), say("flag_example")] = False,
) -> None:
    if (folder / "study.toml").exists():
        raise UsageError(say("init_is_study", folder=folder))
    if example:
        write_example_study(folder)
        print(say("init_example_written", folder=folder))
    else:
        write_new_study(folder)
        inbox, templates, settings = (folder / name for name in ("inbox", "templates", "study.toml"))
        print(say("init_started", folder=folder, inbox=inbox, templates=templates, settings=settings))

from pathlib import Path
from typing import Annotated

import typer

from transforms.base.errors import UsageError


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the study is to be.")],
    example: Annotated[bool, typer.Option("--example", help="Fill it with the synthetic example.")] = False,
) -> None:
    """Start a study: a commented study.toml, the inbox folders, and a template for each table."""
    from ekijo.new_study import write_example_study, write_new_study

    if (folder / "study.toml").exists():
        raise UsageError(f"{folder} is a study already; name another folder.")
    if example:
        write_example_study(folder)
        print(f"Wrote the synthetic example to {folder}. Next: ekijo run {folder}")
    else:
        write_new_study(folder)
        print(
            f"Started a study in {folder}. Next:\n"
            f"  1. put your files in {folder / 'inbox'} (the headings of each table are in {folder / 'templates'})\n"
            f"  2. set the earthquake in {folder / 'study.toml'}\n"
            f"  3. ekijo run {folder}"
        )

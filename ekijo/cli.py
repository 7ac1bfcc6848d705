"""The command line. Results go to standard output, progress and errors to standard error.

This is the door to the commands: only the one that is named is imported, with the libraries that it needs.
"""

import gc
import logging
import os
import sys
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Annotated, Any, NoReturn

import typer

from ekijo.flows import take_plain_name_if_free
from ekijo.output import write_utf8
from ekijo.usage.failures import os_failure
from ekijo.usage.help_pages import Command, Group
from transforms.base.errors import EkijoError, UsageError
from transforms.messages.message import Message, say
from transforms.messages.printable import printable

_FOLDERS = {
    "running": ("init", "demo", "run", "backfill", "serve"),
    "results": ("sql", "report", "data-docs", "export", "sheet", "diff"),
    "loose": ("check", "judge", "design"),
    "upkeep": ("status", "releases", "rollback", "verify", "prune"),
}
# Each command is the function of its name in the module of its name.
_MODULES = {
    name: f"ekijo.commands.{folder}.{name.replace('-', '_')}" for folder, names in _FOLDERS.items() for name in names
}
_PLAIN: dict[str, Any] = {"add_completion": False, "pretty_exceptions_enable": False, "rich_markup_mode": None}


class _ImportedWhenNamed(Mapping[str, Any]):
    def __getitem__(self, name: str) -> Any:
        alone = typer.Typer(**_PLAIN)
        alone.command(cls=Command)(getattr(import_module(_MODULES[name]), name.replace("-", "_")))
        return typer.main.get_command(alone)

    def __iter__(self) -> Iterator[str]:
        return iter(_MODULES)

    def __len__(self) -> int:
        return len(_MODULES)


class _LazyGroup(Group):
    def __init__(self, **settings: Any) -> None:
        settings["commands"] = _ImportedWhenNamed()
        super().__init__(**settings)


def build_app() -> typer.Typer:
    app = typer.Typer(name="ekijo", cls=_LazyGroup, no_args_is_help=True, **_PLAIN)
    app.callback()(_ekijo)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ekijo {version('ekijo')}")
        raise typer.Exit


def _ekijo(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True), say("help_version")
    ] = False,
) -> None:
    pass


def main() -> None:
    gc.set_threshold(100_000)  # collecting while libraries are imported, and at exit, is a third of a short command
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # or it searches every installed package for them
    write_utf8()
    take_plain_name_if_free()
    progress = logging.getLogger("ekijo")
    progress.addHandler(logging.StreamHandler())
    progress.setLevel(logging.INFO)
    progress.propagate = False
    try:
        build_app()()
    except EkijoError as error:
        _fail(str(error), 2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        _fail(os_failure(error), 1)
    finally:
        gc.freeze()


def _fail(message: Message | str, status: int) -> NoReturn:
    print(printable(say("cli_error", message=message)), file=sys.stderr)
    sys.exit(status)

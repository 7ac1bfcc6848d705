"""The command line. Results go to standard output, progress and errors to standard error."""

import errno
import gc
import io
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import typer

from ekijo.output import printable
from transforms.base.errors import EkijoError, UsageError

_FOLDERS = {
    "running": ("init", "demo", "run", "backfill", "serve"),
    "results": ("sql", "report", "export", "diff"),
    "loose": ("check", "judge", "design"),
    "upkeep": ("status", "releases", "rollback", "verify", "prune"),
}
# Each command is the function of its name in the module of its name.
_MODULES = {name: f"ekijo.commands.{folder}.{name}" for folder, names in _FOLDERS.items() for name in names}
COMMANDS = tuple(_MODULES)


def build_app(commands: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        name="ekijo", no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(_ekijo)
    for name in commands:
        app.command()(getattr(import_module(_MODULES[name]), name))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ekijo {version('ekijo')}")
        raise typer.Exit


def _ekijo(
    version: bool = typer.Option(False, "--version", callback=_show_version, is_eager=True, help="Show the version."),
) -> None:
    """From boring logs and road surveys to a checked DuckDB warehouse of liquefaction and road damage."""


def main() -> None:
    gc.set_threshold(100_000)  # collecting while libraries are imported, and at exit, is a third of a short command
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # or it searches every installed package for them
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # whatever the locale, no Japanese name is lost
    progress = logging.getLogger("ekijo")
    progress.addHandler(logging.StreamHandler())
    progress.setLevel(logging.INFO)
    progress.propagate = False
    try:
        build_app([name for name in sys.argv[1:2] if name in COMMANDS] or COMMANDS)()  # only the one that is named
    except EkijoError as error:
        _fail(str(error), 2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or "No space left" in str(error)
        cure = "free some space on the disk" if full else "check the path and the right to use it"
        _fail(f"{error}; {cure}, then try again. No release was harmed.", 1)
    finally:
        gc.freeze()


def _fail(message: str, status: int) -> None:
    print(f"Error: {printable(message)}", file=sys.stderr)
    sys.exit(status)

"""The folder of a study: where everything lies. Nothing stored names an absolute path, so the folder can move."""

import json
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from transforms.base.errors import EkijoError, UsageError
from transforms.messages.message import say
from warehouse.store.durable import write_atomically

if TYPE_CHECKING:
    from transforms.settings.study import Settings

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Study:
    root: Path

    @property
    def settings_file(self) -> Path:
        return self.root / "study.toml"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def warehouse_file(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def tables(self) -> Path:
        return self.root / "tables"

    @property
    def tables_aside(self) -> Path:
        """Where tables/ lies for the instant in which it is replaced. Not in staging, which a writer empties."""
        return self.store / "tables.old"

    @property
    def store(self) -> Path:
        return self.root / "store"

    @property
    def cache(self) -> Path:
        """What can be worked out again."""
        return self.store / "cache"

    @cached_property
    def staging(self) -> Path:
        """Where files are written before they are renamed into place. Every writer empties it first."""
        return self.store / "staging"

    def load_settings(self) -> "Settings":
        # Late, so that a query does not pay for pydantic.
        from transforms.settings.forecast import with_model_read
        from transforms.settings.parse import parse_toml
        from transforms.settings.study import Settings

        settings = parse_toml(self.settings_file.read_bytes(), Settings, str(self.settings_file))
        return settings.model_copy(update={"forecast": with_model_read(settings.forecast, self.root)})


def open_study(path: str | PathLike[str]) -> Study:
    root = Path(path).expanduser().absolute()
    if root.name == "study.toml":
        root = root.parent
    study = Study(root)
    if not study.settings_file.is_file():
        raise UsageError(say("no_study", path=path))
    version = stored_format(study)
    if version is not None and version > FORMAT_VERSION:
        raise EkijoError(say("newer_format", path=path, version=version, known=FORMAT_VERSION))
    return study


def stored_format(study: Study) -> int | None:
    """None where the mark is missing or unreadable. The ledger and the history carry the version too."""
    try:
        return int(json.loads((study.store / "format.json").read_bytes())["format_version"])
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        return None


def mark_format(study: Study) -> None:
    if stored_format(study) != FORMAT_VERSION:
        mark = json.dumps({"format_version": FORMAT_VERSION}).encode()
        write_atomically(study.store / "format.json", mark, study.staging)

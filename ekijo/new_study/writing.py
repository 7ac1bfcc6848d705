"""Writing the folders and files of a new study."""

import json
from pathlib import Path

from ekijo.example.study import write_example
from transforms.base.errors import UsageError
from transforms.messages.language import language
from transforms.messages.message import say
from transforms.sources.registry import SOURCES
from transforms.sources.templates import templates


def write_new_study(folder: Path) -> None:
    _write_folders(folder)
    name = json.dumps(folder.resolve().name or "study", ensure_ascii=False)  # a JSON string is a TOML string
    settings = Path(__file__).with_name(f"study.{language()}.toml").read_text("utf-8")
    (folder / "study.toml").write_text(settings.replace('"NAME"', name), encoding="utf-8")


def write_example_study(folder: Path) -> None:

    # Synthetic records must never mix with real ones.
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(say("example_folder_in_use", folder=folder))
    _write_folders(folder)
    write_example(folder)


def _write_folders(folder: Path) -> None:
    for source in SOURCES:
        (folder / "inbox" / source).mkdir(parents=True, exist_ok=True)
    (folder / "templates").mkdir(exist_ok=True)
    for name, text in templates().items():
        if not (path := folder / "templates" / name).exists():
            path.write_text(text, encoding="utf-8-sig")  # the mark makes Excel keep Japanese text in UTF-8

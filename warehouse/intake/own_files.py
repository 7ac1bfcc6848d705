"""The study's own files beside its inbox. Like the settings, they are inputs of a release, and have no date."""

from transforms.base.errors import UsageError
from transforms.messages.message import say
from transforms.sources.paths import is_safe_path
from warehouse.store.study import Study

SUFFIX_BY_FOLDER = {"checks": ".json", "models": ".sql"}

OwnFiles = dict[str, str]
"""From a path below the study, such as checks/borings.json, to its text."""


def read_own_files(study: Study) -> OwnFiles:
    """Neither a BOM nor the kind of line end makes a difference."""
    files = {}
    for folder, suffix in SUFFIX_BY_FOLDER.items():
        # Checks/ would be read on Windows and passed over on Linux, so it is a mistake on both.
        spellings = [entry for entry in study.root.iterdir() if entry.name.lower() == folder]
        for path in sorted((path for entry in spellings for path in entry.rglob("*")), key=str):
            below = path.relative_to(study.root)
            named_so = path.name.lower().endswith((suffix, f"{suffix}.txt"))  # Notepad adds .txt unseen
            if not named_so or path.is_dir() or any(part.startswith(".") for part in below.parts):
                continue
            if below.parts[:-1] != (folder,) or path.suffix != suffix:
                raise UsageError(say("own_file_misplaced", path=below.as_posix(), folder=folder, suffix=suffix))
            if not is_safe_path(path.name):
                raise UsageError(say("own_file_name_reserved", path=below.as_posix()))
            try:
                files[below.as_posix()] = path.read_text("utf-8-sig")
            except UnicodeDecodeError:
                raise UsageError(say("own_file_not_utf8", path=below.as_posix())) from None
    return files


def files_in(folder: str, files: OwnFiles) -> OwnFiles:
    return {path: text for path, text in files.items() if path.startswith(f"{folder}/")}

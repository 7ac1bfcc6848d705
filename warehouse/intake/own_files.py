"""The study's own files beside its inbox. Like the settings, they are inputs of a release, and have no date."""

from transforms.base.errors import UsageError
from transforms.messages.message import say
from warehouse.store.study import Study

SUFFIX_BY_FOLDER = {"checks": ".json", "models": ".sql"}

OwnFiles = dict[str, str]
"""From a path below the study, such as checks/borings.json, to its text."""


def read_own_files(study: Study) -> OwnFiles:
    """Neither a BOM nor the kind of line end makes a difference."""
    files = {}
    for folder, suffix in SUFFIX_BY_FOLDER.items():
        for path in sorted((study.root / folder).rglob("*")):
            below = path.relative_to(study.root)
            named_so = path.name.lower().endswith((suffix, f"{suffix}.txt"))  # Notepad adds .txt unseen
            if not named_so or path.is_dir() or any(part.startswith(".") for part in below.parts):
                continue
            if len(below.parts) > 2 or path.suffix != suffix:
                raise UsageError(say("own_file_misplaced", path=below.as_posix(), folder=folder, suffix=suffix))
            try:
                files[below.as_posix()] = path.read_text("utf-8-sig")
            except UnicodeDecodeError:
                raise UsageError(say("own_file_not_utf8", path=below.as_posix())) from None
    return files


def files_in(folder: str, files: OwnFiles) -> OwnFiles:
    return {path: text for path, text in files.items() if path.startswith(f"{folder}/")}

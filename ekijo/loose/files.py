"""Files named on the command line or in a call, outside any run."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from transforms.base.errors import UsageError
from transforms.messages.message import say
from transforms.readers.files.opened import InputFile
from transforms.sources.paths import companion_of, is_passed_over
from warehouse.intake.inbox import MAX_FILE_BYTES


def load_files(paths: Iterable[str | os.PathLike[str]]) -> list[InputFile]:
    """A folder stands for the files below it. The parts of a Shapefile or a GeoPackage come with its main file."""
    found = dict.fromkeys(file for path in paths for file in _files_at(Path(path).expanduser()))
    mains = dict.fromkeys(_main_of(file) for file in found)
    return [InputFile(f"{number}", _shown(file), _read(file), _companions(file)) for number, file in enumerate(mains)]


def _files_at(path: Path) -> Iterator[Path]:
    if path.is_dir():
        below = (file for file in sorted(path.rglob("*")) if file.is_file())
        yield from (file for file in below if not is_passed_over(file.relative_to(path).as_posix()))
    elif path.is_file():
        yield path
    else:
        raise UsageError(say("loose_path", path=path))


def _parts(file: Path) -> list[Path]:
    return sorted(other for other in file.parent.iterdir() if other.stem.lower() == file.stem.lower())


def _main_of(file: Path) -> Path:
    if suffix := companion_of(file.name):
        return next((part for part in _parts(file) if part.suffix.lower() == suffix), file)
    return file


def _companions(file: Path) -> dict[str, bytes]:
    parts = _parts(file) if file.suffix.lower() in (".shp", ".gpkg") else []
    return {part.suffix.lower(): _read(part) for part in parts if companion_of(part.name) == file.suffix.lower()}


def _read(file: Path) -> bytes:
    if file.stat().st_size > MAX_FILE_BYTES:
        raise UsageError(say("loose_path.too_large", path=file, most_gib=MAX_FILE_BYTES // 1024**3))
    return file.read_bytes()


def _shown(file: Path) -> str:
    return os.fsencode(file.as_posix()).decode(errors="backslashreplace")

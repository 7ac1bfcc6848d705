"""Digests of the code, so that a changed program never passes off an old result as its own."""

import hashlib
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

from transforms.settings.sources.section import SourceSettings
from warehouse.store.sealed import digest

_ROOT = Path(__file__).parent.parent
_CODE = (".py", ".toml")
_READER_LIBRARIES = ("lxml", "numpy", "pandas", "pyarrow", "pyogrio", "pyproj", "python-calamine", "shapely")
_STAGE_LIBRARIES = ("geopandas", "great-expectations", "scipy")


@cache
def reader_version() -> str:
    """Of all that decides what a file is read as. A new method or table leaves it as it is."""
    folders = ("messages", "base", "geo", "values", "sources", "readers", "settings/sources")
    modules = ["transforms/settings/design.py", "transforms/linking/identity.py"]
    modules += ["flows/building/read_files.py", "warehouse/store/frames.py"]
    return _digest([*(f"transforms/{folder}/**/*" for folder in folders), *modules], _READER_LIBRARIES)


def reading_group(source: str, settings: SourceSettings) -> str:
    """Names the stored readings of a source that today's reader and settings would give."""
    return f"read-{source}-{digest([reader_version(), settings.model_dump(exclude={'append', 'withdraw'})])[:16]}"


@cache
def code_version() -> str:
    patterns = [f"{package}/**/*" for package in ("transforms", "warehouse", "expectations", "flows")]
    return f"{version('ekijo')}+{_digest(patterns, _READER_LIBRARIES + _STAGE_LIBRARIES)}"


def _digest(patterns: Iterable[str], libraries: Iterable[str]) -> str:
    state = hashlib.sha256(" ".join(version(library) for library in libraries).encode())
    for pattern in patterns:
        # The same on every system: Windows would sort paths without regard to case, and Git may give it CRLF.
        for parts in sorted(path.relative_to(_ROOT).parts for path in _ROOT.glob(pattern) if path.suffix in _CODE):
            state.update("/".join(parts).encode() + b"\0" + _ROOT.joinpath(*parts).read_bytes().replace(b"\r\n", b"\n"))
    return state.hexdigest()[:12]

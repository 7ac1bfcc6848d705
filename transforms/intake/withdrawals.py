"""What an entry of `withdraw` names: a file, a folder, or with `file@1a2b3c4d` the version whose checksum begins so."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from transforms.intake.captures import Capture, source_of
from transforms.settings.sources.section import SourceSettings
from transforms.sources.paths import companion_of, layer_key


def withdrawn_captures(
    ledger: Sequence[Capture], sources: Mapping[str, SourceSettings]
) -> Iterator[tuple[Capture, str, bool]]:
    """Each capture with each entry that names it, and whether that names just this version."""
    for source, settings in sources.items():
        by_name: dict[str, list[tuple[str, str]]] = {}
        for entry in settings.withdraw:
            name = unicodedata.normalize("NFC", entry).replace("\\", "/").removeprefix("./").strip("/")
            by_name.setdefault(name, []).append((entry, ""))
            path, _, checksum = name.rpartition("@")
            if path and checksum:
                by_name.setdefault(path, []).append((entry, checksum.lower()))
            if layer_key(name) and not companion_of(name):
                by_name.setdefault(f"{layer_key(name)}\0parts", []).append((entry, ""))
        for capture in ledger if by_name else ():
            if source_of(capture.path) == source:
                for name in _names(capture.path):
                    for entry, checksum in by_name.get(name, ()):
                        if (capture.sha256 or "").startswith(checksum):
                            yield capture, entry, bool(checksum)


def _names(path: str) -> Iterator[str]:
    """The file and its folders, as seen from the source's folder, from the inbox and from the study."""
    for spelling in (path.partition("/")[2], path, f"inbox/{path}"):
        if companion_of(spelling):
            yield f"{layer_key(spelling)}\0parts"
        while spelling:
            yield spelling
            spelling = spelling.rpartition("/")[0]

"""The files of a study as of one day, from its ledger. Free of pandas, so that a quiet night is quick."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from transforms.intake.captures import Capture, source_of, stem_of
from transforms.settings.sources import SourceSettings
from transforms.sources.paths import companion_of

Role = Literal["data", "companion", "withdrawn", "refused", "orphan"]


class StudyFile(NamedTuple):
    file_id: str
    source: str
    path: str
    sha256: str | None
    size_bytes: int
    file_date: str
    role: Role
    """Only `data` goes to a reader."""
    refusal: str | None
    companions: tuple[tuple[str, str], ...]
    """Suffix and checksum of the other parts of a Shapefile."""


def take_inventory(ledger: Sequence[Capture], day: str, sources: Mapping[str, SourceSettings]) -> list[StudyFile]:
    """Files dated `day` or earlier, the later after the earlier: by date, then path, then order of capture."""
    files: list[StudyFile] = []
    shapefiles: dict[str, list[Capture]] = defaultdict(list)
    for capture in ledger:
        if capture.file_date > day:
            continue
        role = _role(capture, sources)
        if role == "data" and (capture.path.lower().endswith(".shp") or companion_of(capture.path)):
            shapefiles[stem_of(capture.path)].append(capture)
        else:
            files.append(_study_file(capture, role))
    for parts in shapefiles.values():
        files.extend(_shapefile_editions(parts))
    files.sort(key=lambda file: (file.file_date, file.path))
    # Bytes that come back to a path count once, at their latest arrival.
    return list({file.file_id: file for file in reversed(files)}.values())[::-1]


def idle_withdrawals(ledger: Sequence[Capture], sources: Mapping[str, SourceSettings]) -> list[tuple[str, str]]:
    """Source and entry of each `withdraw` that matches no captured file."""
    return [
        (source, entry)
        for source, settings in sources.items()
        for entry in settings.withdraw
        if not any(source_of(capture.path) == source and _is_withdrawn(capture, [entry]) for capture in ledger)
    ]


def _role(capture: Capture, sources: Mapping[str, SourceSettings]) -> Role:
    settings = sources.get(source_of(capture.path))
    if settings is not None and _is_withdrawn(capture, settings.withdraw):
        return "withdrawn"
    return "refused" if capture.refusal else "data"


def _is_withdrawn(capture: Capture, entries: Iterable[str]) -> bool:
    """An entry names a file or a folder; `file@1a2b3c4d` names the one version whose checksum begins so."""
    for entry in entries:
        name = entry.replace("\\", "/").strip("/")
        for path in (capture.path.partition("/")[2], capture.path, f"inbox/{capture.path}"):
            if path == name or path.startswith(f"{name}/"):
                return True
            if len(name) > len(path) + 1 and f"{path}@{capture.sha256}".startswith(name):
                return True
            if name.lower().endswith(".shp") and companion_of(path) and stem_of(path) == stem_of(name):
                return True
    return False


def _shapefile_editions(parts: list[Capture]) -> Iterator[StudyFile]:
    """One edition for each run that captured a change to any of the parts."""
    main: Capture | None = None
    companions: dict[str, str] = {}
    has_main = not all(companion_of(part.path) for part in parts)
    for _, batch in groupby(parts, key=lambda part: part.batch):
        for part in batch:
            if companion_of(part.path):
                companions["." + part.path.rpartition(".")[2].lower()] = str(part.sha256)
                yield _study_file(part, "companion" if has_main else "orphan")
            else:
                main = part
        if main is not None:
            yield _study_file(main._replace(file_date=part.file_date), "data", tuple(sorted(companions.items())))


def _study_file(capture: Capture, role: Role, companions: tuple[tuple[str, str], ...] = ()) -> StudyFile:
    file_id = hashlib.sha256(f"{capture.path}\0{capture.sha256}\0{companions}".encode()).hexdigest()[:20]
    path, sha256, size_bytes, file_date, _, refusal = capture
    return StudyFile(file_id, source_of(path), path, sha256, size_bytes, file_date, role, refusal, companions)

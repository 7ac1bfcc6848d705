"""The files of a study as of one day, from its ledger. Free of pandas, so that a quiet night is quick."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Literal, NamedTuple

from transforms.intake.captures import Capture, source_of
from transforms.intake.withdrawals import withdrawn_captures
from transforms.settings.sources.section import SourceSettings
from transforms.sources.paths import companion_of, layer_key, suffix_of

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
    """Suffix and checksum of the other parts of a Shapefile or a GeoPackage."""


def take_inventory(ledger: Sequence[Capture], day: str, sources: Mapping[str, SourceSettings]) -> list[StudyFile]:
    """Files dated `day` or earlier, the later after the earlier: by date, then path, then order of capture."""
    files: list[StudyFile] = []
    layers: dict[str, list[Capture]] = defaultdict(list)
    withdrawn = {(capture, one_version) for capture, _, one_version in withdrawn_captures(ledger, sources)}
    gone = {capture for capture, one_version in withdrawn if not one_version}
    bad_versions = {capture for capture, one_version in withdrawn if one_version}
    for capture in ledger:
        if capture.file_date > day:
            continue
        if gone and capture in gone:
            files.append(_study_file(capture, "withdrawn"))
        elif capture.refusal:
            files.append(_study_file(capture, "refused"))
        elif key := layer_key(capture.path):
            layers[key].append(capture)
        else:
            files.append(_study_file(capture, "withdrawn" if bad_versions and capture in bad_versions else "data"))
    for parts in layers.values():
        for own_parts in _told_apart(parts):
            files.extend(_layer_files(own_parts, bad_versions))
    files.sort(key=attrgetter("file_date", "path"))
    # Bytes that come back to a path count once, at their latest arrival.
    latest = {file.file_id: file for file in files}
    return files if len(latest) == len(files) else [file for file in files if latest[file.file_id] is file]


def idle_withdrawals(ledger: Sequence[Capture], sources: Mapping[str, SourceSettings]) -> list[tuple[str, str]]:
    """Source and entry of each `withdraw` that matches no captured file."""
    used = {(source_of(capture.path), entry) for capture, entry, _ in withdrawn_captures(ledger, sources)}
    return [(source, entry) for source in sources for entry in sources[source].withdraw if (source, entry) not in used]


def _told_apart(parts: list[Capture]) -> list[list[Capture]]:
    """Parts belong together whatever their case, unless two main files differ in nothing else."""
    if len({part.path.rpartition(".")[0] for part in parts if not companion_of(part.path)}) < 2:
        return [parts]
    stems = sorted({part.path.rpartition(".")[0] for part in parts})
    return [[part for part in parts if part.path.rpartition(".")[0] == stem] for stem in stems]


def _layer_files(parts: list[Capture], bad_versions: set[Capture]) -> Iterator[StudyFile]:
    """One edition for each run that captured a change. To withdraw a version of a part withdraws its editions."""
    has_main = not all(companion_of(part.path) for part in parts)
    for part in parts:
        if companion_of(part.path):
            yield _study_file(part, "withdrawn" if part in bad_versions else "companion" if has_main else "orphan")
    held: dict[str, Capture] = {}
    batches = [list(batch) for _, batch in groupby(parts, key=lambda part: part.batch)]
    for batch, following in zip(batches, [*batches[1:], []], strict=True):
        arrived = {suffix_of(part.path): part for part in batch}
        if ".gpkg" in held and ".gpkg" in arrived:  # the earlier copy's edits would undo the later copy's
            held = {}
        held |= arrived
        # Parts that only complete it, under the same date, give what one delivery of them all would have given.
        if following and all(
            part.file_date == batch[0].file_date and suffix_of(part.path) not in held for part in following
        ):
            continue
        if main := held.get(".shp") or held.get(".gpkg"):
            companions = tuple(sorted((suffix, str(part.sha256)) for suffix, part in held.items() if part != main))
            role: Role = "data" if bad_versions.isdisjoint(held.values()) else "withdrawn"
            yield _study_file(main._replace(file_date=batch[0].file_date), role, companions)


def _study_file(capture: Capture, role: Role, companions: tuple[tuple[str, str], ...] = ()) -> StudyFile:
    path, sha256, size_bytes, file_date, _, refusal = capture
    file_id = hashlib.sha256(f"{path}\0{sha256}\0{companions}".encode()).hexdigest()[:20]
    return StudyFile(file_id, source_of(path), path, sha256, size_bytes, file_date, role, refusal, companions)

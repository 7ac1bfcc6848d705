"""From what a server lists to deliveries: a file, or the parts of a layer, each with its path in the study."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from flows.fetching.patterns import Pattern
from flows.fetching.remote import FetchFault, RemoteFile
from transforms.intake.captures import split_date
from transforms.messages.message import say
from transforms.sources.paths import delivery_key, is_passed_over, is_safe_path, layer_key, suffix_of

# What upload programs call a file until it is whole.
_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".uploading")
_SHAPEFILE = (".shp", ".shx", ".dbf")

Delivery = list[tuple[str, RemoteFile]]
"""Each file after its path in the study."""


def deliveries_of(
    files: Iterable[RemoteFile], pattern: Pattern | None, source: str, folder: str | None
) -> dict[str, Delivery]:
    """By `delivery_key`. A pattern that matches one part of a layer brings them all."""
    found: dict[str, Delivery] = defaultdict(list)
    for file in sorted(files, key=lambda file: file.name):
        is_noise = is_passed_over(file.name) or file.name.lower().endswith(_UNFINISHED)
        if not is_noise or ".." in file.name.replace("\\", "/").split("/"):
            path = _path_in_study(source, folder, file.name)
            found[delivery_key(path)].append((path, file))
    return {key: own for key, own in found.items() if not pattern or any(pattern.matches(one.name) for _, one in own)}


def check_names(delivery: Delivery) -> None:
    paths = [path for path, _ in delivery]
    if not all(map(is_safe_path, paths)):
        raise FetchFault(say("fetch_fault.unsafe_name"), may_be_meant=True)
    if len({path.lower() for path in paths}) < len(paths):
        raise FetchFault(say("fetch_fault.namesakes"), may_be_meant=True)


def check_parts(delivery: Delivery) -> None:
    has = {suffix_of(path) for path, _ in delivery}
    if suffix_of(layer_key(delivery[0][0]) or "") == ".shp" and (lacks := [s for s in _SHAPEFILE if s not in has]):
        raise FetchFault(say("fetch_fault.parts_missing", parts=lacks), may_be_meant=True)


def main_path(delivery: Delivery) -> str:
    return next((path for path, _ in delivery if path.lower() == layer_key(path)), delivery[0][0])


def _path_in_study(source: str, folder: str | None, name: str) -> str:
    """A dated folder on the server stays directly below the source's, where it dates the file."""
    day, undated = split_date(f"{source}/{name}")
    names = [source, *filter(None, (day, folder)), undated.partition("/")[2]]
    return unicodedata.normalize("NFC", "/".join(names))

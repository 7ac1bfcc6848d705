"""The members of a zip file, unpacked in memory one at a time. Nothing is written to disk."""

import io
import re
import stat
import unicodedata
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from transforms.base.refusals import Refusal
from transforms.messages.message import say
from transforms.readers.files.limits import MAX_TABLE_BYTES, MAX_UNPACKED_BYTES, MAX_XML_BYTES, MAX_ZIP_MEMBERS, MIB
from transforms.readers.files.opened import InputFile
from transforms.sources.paths import companion_of, is_passed_over, layer_key, suffix_of

ARCHIVE_SUFFIXES = (".zip", ".lzh", ".7z", ".rar", ".tar", ".gz", ".tgz")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OverflowError, ValueError)
_ENCRYPTED_FLAG, _UTF8_FLAG = 0x1, 0x800
_DIRECTORY_ENTRY = b"PK\x01\x02"
_LEADS_OUTSIDE = re.compile(r"^/|^[A-Za-z]:|(^|/)\.\.(/|$)")

Entry = tuple[str, zipfile.ZipInfo]


def unpack(file: InputFile) -> Iterator[tuple[InputFile, Refusal | None]]:
    """Each member that may hold records, in order of name, with the reason if it cannot be had.

    A fault of the whole archive is raised before the first member.
    """
    archive = _open_archive(file.data)
    entries = _entries(archive)
    times_named = Counter(name for name, _ in entries)
    parts = _layer_parts(entries)
    stems = {name.rpartition(".")[0] for name, _ in entries if name.lower() in parts}
    wanted = [
        (name, [(name, info), *_own_parts(name, parts.get(name.lower(), []), stems)])
        for name, info in entries
        if not (companion_of(name) and layer_key(name) in parts)
    ]
    unpacked_bytes = sum(info.file_size for _, own in wanted for name, info in own if not _fault(name, info))
    if unpacked_bytes > MAX_UNPACKED_BYTES:
        raise Refusal(say("too_large.zip_bytes", mib=MAX_UNPACKED_BYTES // MIB))
    for name, own in wanted:
        member = InputFile(file.file_id, f"{file.path}/{name}", b"")
        try:
            if any(times_named[part] > 1 for part, _ in own) or len({suffix_of(part) for part, _ in own}) < len(own):
                raise Refusal(say("repeated_member"))
            contents = [_read(archive, *entry) for entry in own]
        except Refusal as refusal:
            yield member, refusal
        else:
            companions = {suffix_of(part): data for (part, _), data in zip(own[1:], contents[1:], strict=True)}
            yield replace(member, data=contents[0], companions=companions), None


def member_names(data: bytes) -> list[str]:
    """None of a zip file that cannot be opened."""
    with suppress(Refusal):
        return [name for name, _ in _entries(_open_archive(data))]
    return []


def _open_archive(data: bytes) -> zipfile.ZipFile:
    if data.count(_DIRECTORY_ENTRY) > MAX_ZIP_MEMBERS:  # counted first, since zipfile loads the whole directory
        raise Refusal(say("too_large.zip_members", count=MAX_ZIP_MEMBERS))
    with suppress(*_DAMAGE):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(info.compress_size for info in archive.infolist()) <= len(data):  # or else members overlap
            return archive
    raise Refusal(say("unreadable_file.zip"))


def _entries(archive: zipfile.ZipFile) -> list[Entry]:
    named = sorted(((_name(info), info) for info in archive.infolist()), key=lambda entry: entry[0])
    return [
        (name, info)
        for name, info in named
        if _LEADS_OUTSIDE.search(name) or not (name.endswith("/") or not name or is_passed_over(name))
    ]


def _name(info: zipfile.ZipInfo) -> str:
    """Windows writes names in cp932 and macOS in UTF-8, and neither says so."""
    name = info.orig_filename
    if not info.flag_bits & _UTF8_FLAG:
        for encoding in ("utf-8", "cp932"):
            with suppress(UnicodeDecodeError):
                name = info.orig_filename.encode("cp437").decode(encoding)
                break
    # Only now is a backslash a separator: in cp932 it is also the second byte of 表 and ソ.
    name = unicodedata.normalize("NFC", name).replace("\\", "/")
    return re.sub(r"[\x00-\x1f\x7f]", "\ufffd", re.sub(r"(?<![^/])\./", "", name))


def _layer_parts(entries: list[Entry]) -> dict[str, list[Entry]]:
    """The other parts of each .shp and .gpkg, by its name in lower case."""
    parts: dict[str, list[Entry]] = {name.lower(): [] for name, _ in entries if layer_key(name) == name.lower()}
    for name, info in entries:
        if companion_of(name) and (main := str(layer_key(name))) in parts:
            parts[main].append((name, info))
    return parts


def _own_parts(main: str, parts: list[Entry], stems: set[str]) -> list[Entry]:
    """Parts belong to a layer whatever their case, but those of a.shp are never A.shp's."""
    own = main.rpartition(".")[0]
    return [part for part in parts if (stem := part[0].rpartition(".")[0]) == own or stem not in stems]


def _fault(name: str, info: zipfile.ZipInfo) -> Refusal | None:
    """What the directory alone tells against a member."""
    if _LEADS_OUTSIDE.search(name) or stat.S_ISLNK(info.external_attr >> 16):
        return Refusal(say("member_outside"))
    if info.flag_bits & _ENCRYPTED_FLAG:
        return Refusal(say("encrypted_member"))
    if name.lower().endswith(ARCHIVE_SUFFIXES):
        return Refusal(say("nested_archive"))
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # zipfile cannot bound the others
        return Refusal(say("unsupported_format.compression"))
    limit_bytes = MAX_XML_BYTES if name.lower().endswith(".xml") else MAX_TABLE_BYTES
    if info.file_size > limit_bytes:
        return Refusal(say("too_large.zip_member", mib=limit_bytes // MIB))
    return None


def _read(archive: zipfile.ZipFile, name: str, info: zipfile.ZipInfo) -> bytes:
    if fault := _fault(name, info):
        raise fault
    try:
        with archive.open(info) as stream:
            return stream.read(info.file_size + 1)  # without a size, a member that understates its own is unbounded
    except _DAMAGE:
        raise Refusal(say("unreadable_file.zip_member")) from None

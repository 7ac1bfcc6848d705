"""Which reader opens a file."""

from collections.abc import Callable, Iterator
from pathlib import PurePosixPath

from transforms.readers.archives import ARCHIVE_SUFFIXES, unpack
from transforms.readers.blocks import add_blocks
from transforms.readers.exchange_xml import add_xml_blocks
from transforms.readers.files import InputFile, Note, Opened, Refusal, Sheet
from transforms.readers.limits import MAX_ROWS
from transforms.readers.maps import MAP_READERS
from transforms.readers.positions import settle_crs
from transforms.readers.tables import TABLE_READERS
from transforms.settings.sources import SourceSettings
from transforms.sources.paths import companion_of
from transforms.sources.source import Source

_SHEET_READERS: dict[str, tuple[str, Callable[[Opened], list[Sheet]]]] = {
    **{suffix: ("table", reader) for suffix, reader in TABLE_READERS.items()},
    **{suffix: ("map", reader) for suffix, reader in MAP_READERS.items()},
}
_MEDIA = {
    "xml": "exchange XML",
    "record": "a K-NET, KiK-net or PEER record",
    "table": "a table (CSV, TSV, Excel or Parquet)",
    "map": "a map layer (GeoJSON, GeoPackage, FlatGeobuf, KML or Shapefile)",
}


def open_members(source: Source, file: InputFile, settings: SourceSettings) -> Iterator[Opened]:
    """The file opened, or each member of a zip file. There is always at least one, and all have the file's id."""
    if not file.path.lower().endswith(".zip"):  # many times quicker than `suffix`
        yield open_file(source, file, settings)
        return
    archive = Opened(file, "passed_over", "zip")
    members = records = 0
    layers: dict[tuple[str, int], str] = {}
    try:
        for member, refusal in unpack(file):
            if records > MAX_ROWS:
                refusal = Refusal("too_large", f"The zip file has over {MAX_ROWS:,} records before this: split it.")
            opened = Opened(member) if refusal else open_file(source, member, settings)
            if refusal:
                opened.reject(refusal.note)
            _note_repeated_layer(opened, layers)
            members, records = members + 1, records + opened.records_read
            yield opened
    except Refusal as fault:
        archive.reject(fault.note)
    if not members:
        yield archive


def open_file(source: Source, file: InputFile, settings: SourceSettings) -> Opened:
    """The file's cells, or the reason for which it is rejected."""
    opened = Opened(file)
    try:
        if source.open is not None and source.open(opened):
            return opened
        if file.path.lower().endswith(".xml"):
            add_xml_blocks(opened, source.forms)
        else:
            _add_sheets(opened, source, settings)
    except Refusal as refusal:
        opened.reject(refusal.note)
    return opened


def _note_repeated_layer(opened: Opened, layers: dict[tuple[str, int], str]) -> None:
    """Published map data often holds one layer in several formats or encodings."""
    if opened.records_read and any(block.form.medium == "map" for block in opened.blocks):
        path = opened.file.path
        if (first := layers.setdefault((PurePosixPath(path).stem.lower(), opened.records_read), path)) != path:
            message = "The layer in `value` has the same name and length, and both count: if they are one, remove one."
            opened.notes.append(Note(None, "warning", "layer_repeated", first, message))


def _add_sheets(opened: Opened, source: Source, settings: SourceSettings) -> None:
    medium, read_sheets = _SHEET_READERS.get(opened.file.suffix, (None, None))
    forms = [form for form in source.forms if form.medium == medium]
    if not forms or read_sheets is None:
        raise _unsupported(opened.file, source)
    sheets = read_sheets(opened)
    if medium == "map" and sheets and all(len(sheet.rows) == 1 for sheet in sheets):
        return  # a layer with no features need not name its attributes
    add_blocks(opened, sheets, forms, settings.columns)
    for block in opened.blocks:
        settle_crs(opened, block, settings.crs)


def _unsupported(file: InputFile, source: Source) -> Refusal:
    if companion_of(file.path):
        return Refusal("missing_companion", "This part of a Shapefile has no .shp file: put that beside it.", ".shp")
    media = " or ".join(dict.fromkeys(_MEDIA[form.medium] for form in source.forms))
    cure = "unpack it into the folder" if file.suffix in ARCHIVE_SUFFIXES else f"save it as {media}"
    return Refusal("unsupported_format", f"This kind of file is not read in {source.name}: {cure}.", file.suffix)

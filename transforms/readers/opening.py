"""Which reader opens a file, and which places its rows.

This is the readers' one door. Judging exchange XML loads neither the readers of tables and maps nor Shapely, and
pyogrio and the libraries for workbooks and Parquet are loaded only by a file of theirs.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import PurePosixPath

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.designs import add_design_block
from transforms.readers.files.limits import MAX_ROWS
from transforms.readers.files.opened import InputFile, Opened, SheetReader
from transforms.readers.files.zips import unpack
from transforms.readers.motions import add_motion_block, looks_like_motion
from transforms.readers.rows.parsing import Rows
from transforms.readers.rows.positions import locate_points
from transforms.readers.xml.delivery import add_xml_blocks
from transforms.readers.xml.shakemap import add_shakemap_block, looks_like_shakemap
from transforms.settings.sources.section import SourceSettings
from transforms.sources.designs import DESIGN
from transforms.sources.ground.motions import RECORD, SHAKEMAP
from transforms.sources.source import Source

_GDAL_SUFFIXES = (".gpkg", ".fgb", ".shp")


def open_members(source: Source, file: InputFile, settings: SourceSettings) -> Iterator[Opened]:
    """The file opened, or each member of a zip file. There is always at least one, and all have the file's id."""
    # endswith is many times quicker than `suffix`.
    if not file.path.lower().endswith(".zip") or _is_workbook(file):
        yield open_file(source, file, settings)
        return
    archive = Opened(file, "passed_over", "zip")
    members = records = 0
    layers: dict[tuple[str, int], str] = {}
    try:
        for member, refusal in unpack(file):
            if records > MAX_ROWS:
                refusal = Refusal(say("too_large.zip_records", count=MAX_ROWS))
            opened = Opened(member) if refusal else open_file(source, member, settings)
            if refusal:
                opened.reject(refusal.note)
            _note_repeated_layer(opened, layers)
            members, records = members + 1, records + opened.records_read
            yield opened
    except Refusal as fault:
        _reject(archive, source, fault)
    if not members:
        yield archive


def open_file(source: Source, file: InputFile, settings: SourceSettings) -> Opened:
    """The file's cells, or the reason for which it is rejected."""
    opened = Opened(file)
    try:
        if DESIGN in source.forms and file.suffix == ".toml":
            add_design_block(opened, DESIGN)
        elif SHAKEMAP in source.forms and looks_like_shakemap(file.data):
            add_shakemap_block(opened, SHAKEMAP)
        elif RECORD in source.forms and not _is_table(source, file):
            add_motion_block(opened, RECORD)
        elif file.path.lower().endswith(".xml") and not _is_workbook(file):
            add_xml_blocks(opened, source.forms)
        else:
            _add_sheets(opened, source, settings)
    except Refusal as refusal:
        _reject(opened, source, refusal)
    return opened


def _reject(opened: Opened, source: Source, refusal: Refusal) -> None:
    """What a reader says of a file in a foreign format would mislead, so the format is named instead."""
    from transforms.readers.tables.signatures import named_refusal

    if named := named_refusal(opened.file.data, _streams(opened.file), opened.file.suffix, RECORD in source.forms):
        opened.format, opened.encoding, opened.records_read = None, None, 0
    opened.reject((named or refusal).note)


def place_rows(rows: Rows) -> None:
    if rows.form.medium in ("table", "map"):
        from transforms.readers.rows.places import locate_rows

        locate_rows(rows)
    elif rows.form.geometry:
        locate_points(rows)


def _add_sheets(opened: Opened, source: Source, settings: SourceSettings) -> None:
    from transforms.readers.tables_and_maps import add_sheets

    if opened.file.suffix in _GDAL_SUFFIXES:
        from transforms.readers.maps.gdal import binary_sheets

        add_sheets(opened, source, settings, _table_reader(opened.file), partial(binary_sheets, forms=source.forms))
    else:
        add_sheets(opened, source, settings, _table_reader(opened.file))


def _table_reader(file: InputFile) -> SheetReader | None:
    from transforms.readers.tables.choice import table_format

    match table_format(file, _streams(file)):
        case "delimited":
            from transforms.readers.tables.formats import delimited_sheets

            return delimited_sheets
        case "excel":
            from transforms.readers.tables.workbooks import excel_sheets

            return excel_sheets
        case "html":
            from transforms.readers.tables.html_tables import html_sheets

            return html_sheets
        case "parquet":
            from transforms.readers.tables.parquet import parquet_sheets

            return parquet_sheets
    return None


def _streams(file: InputFile) -> dict[str, bytes]:
    from transforms.readers.tables.signatures import COMPOUND_FILE

    if not file.data.startswith(COMPOUND_FILE):
        return {}
    from transforms.readers.tables.compound_files import streams_of

    return streams_of(file.data)


def _is_workbook(file: InputFile) -> bool:
    if not file.data.startswith((b"PK", b"\xd0\xcf")):
        return False
    from transforms.readers.tables.signatures import is_workbook

    return is_workbook(file.data, _streams(file))


def _is_table(source: Source, file: InputFile) -> bool:
    """The suffix of a strong-motion record does not tell its format, so a record is whatever is not a table."""
    has_tables = any(form.medium == "table" for form in source.forms)
    return has_tables and _table_reader(file) is not None and not looks_like_motion(file.data)


def _note_repeated_layer(opened: Opened, layers: dict[tuple[str, int], str]) -> None:
    """Published map data often holds one layer in several formats or encodings."""
    if opened.records_read and any(block.form.medium == "map" for block in opened.blocks):
        path = opened.file.path
        if (first := layers.setdefault((PurePosixPath(path).stem.lower(), opened.records_read), path)) != path:
            opened.notes.append(Note(None, say("layer_repeated"), first))

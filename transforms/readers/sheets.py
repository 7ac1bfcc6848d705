"""Opening a table or a map layer, and settling its coordinate system."""

from collections.abc import Callable

import numpy as np
import shapely

from transforms.readers.archives import ARCHIVE_SUFFIXES
from transforms.readers.blocks import add_blocks
from transforms.readers.datums import JGD2011, check_crs, is_geographic
from transforms.readers.files import Block, InputFile, Note, Opened, Refusal, Sheet
from transforms.readers.maps import MAP_READERS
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


def add_sheets(opened: Opened, source: Source, settings: SourceSettings) -> None:
    medium, read_sheets = _SHEET_READERS.get(opened.file.suffix, (None, None))
    forms = [form for form in source.forms if form.medium == medium]
    if not forms or read_sheets is None:
        raise _unsupported(opened.file, source)
    sheets = read_sheets(opened)
    if medium == "map" and sheets and all(len(sheet.rows) == 1 for sheet in sheets):
        return  # a layer with no features need not name its attributes
    add_blocks(opened, sheets, forms, settings.columns)
    for block in opened.blocks:
        _settle_crs(opened, block, settings.crs)


def _settle_crs(opened: Opened, block: Block, stated: str | None) -> None:
    """Give the block its coordinate system. `stated` is the setting `crs`, for files that carry none."""
    if block.form.geometry is None or block.form.medium == "xml" or not block.places:
        return
    if block.crs is None and _is_in_degrees(opened, block):
        block.crs = stated if stated and is_geographic(stated) else JGD2011
    block.crs = block.crs or stated
    if block.crs is None:
        message = 'The file names no coordinate system: set one for this source in study.toml, as in crs = "EPSG:6677".'
        raise Refusal("missing_crs", message)
    check_crs(block.crs)
    if block.shapes is not None and len(opened.blocks) > 1 and block is opened.blocks[0]:
        layers = ", ".join(other.places[0].rpartition(", ")[0] for other in opened.blocks if other.places)
        message = "Several layers fit this source and all were read: if one does not belong, export without it."
        opened.notes.append(Note(None, "warning", "several_layers", layers, message))


def _is_in_degrees(opened: Opened, block: Block) -> bool:
    if block.shapes is None:
        return {"lon", "lat"} <= block.cells.keys()
    # GeoJSON is in degrees by definition, yet tools write plane coordinates into it.
    sizes = np.abs(shapely.get_coordinates(block.shapes))
    return opened.format == "GeoJSON" and bool((sizes <= 180).sum() >= sizes.size / 2)


def _unsupported(file: InputFile, source: Source) -> Refusal:
    if companion_of(file.path):
        return Refusal("missing_companion", "This part of a Shapefile has no .shp file: put that beside it.", ".shp")
    media = " or ".join(dict.fromkeys(_MEDIA[form.medium] for form in source.forms))
    cure = "unpack it into the folder" if file.suffix in ARCHIVE_SUFFIXES else f"save it as {media}"
    return Refusal("unsupported_format", f"This kind of file is not read in {source.name}: {cure}.", file.suffix)

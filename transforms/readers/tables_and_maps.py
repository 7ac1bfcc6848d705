"""Opening a table or a map layer, and settling its coordinate system."""

import numpy as np
import shapely

from transforms.base.refusals import Note, Refusal
from transforms.geo.datums import JGD2011, check_crs, is_geographic
from transforms.messages.message import say
from transforms.readers.files.opened import Block, InputFile, Opened, SheetReader
from transforms.readers.files.zips import ARCHIVE_SUFFIXES
from transforms.readers.layout.find_table import add_blocks
from transforms.readers.layout.recipe_ranges import selected
from transforms.readers.maps.geojson import geojson_sheets
from transforms.readers.maps.kml import kml_sheets, kmz_sheets
from transforms.readers.offers.recipes import crs_offer
from transforms.readers.tables.grids import note_unseen, without_struck_rows
from transforms.settings.sources.section import SourceSettings
from transforms.sources.paths import companion_of
from transforms.sources.source import Source

_MAP_READERS = {".geojson": geojson_sheets, ".json": geojson_sheets, ".kml": kml_sheets, ".kmz": kmz_sheets}
_MEDIA = {
    "xml": say("medium_xml"),
    "record": say("medium_record"),
    "table": say("medium_table"),
    "map": say("medium_map"),
}


def add_sheets(
    opened: Opened,
    source: Source,
    settings: SourceSettings,
    read_table: SheetReader | None,
    map_reader: SheetReader | None = None,
) -> None:
    """The readers that are handed in are loaded only when a file needs them."""
    medium = "table" if read_table else "map"
    read_sheets = read_table or map_reader or _MAP_READERS.get(opened.file.suffix)
    forms = [form for form in source.forms if form.medium == medium]
    if not forms or read_sheets is None:
        raise _unsupported(opened.file, source)
    opened.source, opened.own_recipe = source.name, settings.first_match(opened.file.path)
    opened.recipe = settings.with_recipe(opened.own_recipe)
    sheets = [without_struck_rows(opened, sheet) for sheet in selected(opened, read_sheets(opened))]
    if medium == "map" and sheets and all(len(sheet.rows) == 1 for sheet in sheets):
        return  # a layer with no features need not name its attributes
    add_blocks(opened, sheets, forms)
    note_unseen(opened, sheets)
    for block in opened.blocks:
        _settle_crs(opened, block, opened.recipe.crs)


def _settle_crs(opened: Opened, block: Block, stated: str | None) -> None:
    """Give the block its coordinate system. `stated` is the setting `crs`, for files that carry none."""
    if block.form.geometry is None or block.form.medium == "xml" or not block.places:
        return
    if block.shapes is None and not any(pair <= block.cells.keys() for pair in ({"lon", "lat"}, {"x", "y"})):
        return  # placed by route and chainage
    if block.crs is None and _is_in_degrees(opened, block):
        block.crs = stated if stated and is_geographic(stated) else JGD2011
    block.crs = block.crs or stated
    if block.crs is None:
        raise Refusal(say("missing_crs", offer=crs_offer(opened, block.shapes is not None and _are_small(block))))
    check_crs(block.crs)
    if block.shapes is not None and len(opened.blocks) > 1 and block is opened.blocks[0] and not opened.recipe.sheet:
        layers = ", ".join(other.places[0].rpartition(", ")[0] for other in opened.blocks if other.places)
        opened.notes.append(Note(None, say("several_layers"), layers))


def _is_in_degrees(opened: Opened, block: Block) -> bool:
    if block.shapes is None:
        return {"lon", "lat"} <= block.cells.keys()
    # GeoJSON is in degrees by definition, yet tools write plane coordinates into it.
    return opened.format == "GeoJSON" and _are_small(block)


def _are_small(block: Block) -> bool:
    sizes = np.abs(shapely.get_coordinates(block.shapes))
    return bool((sizes <= 180).sum() >= sizes.size / 2)


def _unsupported(file: InputFile, source: Source) -> Refusal:
    if main := companion_of(file.path):
        return Refusal(say("missing_companion.shp" if main == ".shp" else "missing_companion.gpkg"), main)
    if file.suffix in ARCHIVE_SUFFIXES:
        return Refusal(say("unsupported_format.archive", source=source.name), file.suffix)
    media = list(dict.fromkeys(_MEDIA[form.medium] for form in source.forms))
    return Refusal(say("unsupported_format", source=source.name, media=media), file.suffix)

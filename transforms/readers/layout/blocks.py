"""From one table of a sheet to a block: the cells under each heading, by field."""

from collections.abc import Sequence
from dataclasses import replace

from transforms.base.refusals import Note
from transforms.messages.message import say
from transforms.readers.files.opened import Block, Opened, Sheet
from transforms.readers.layout.addresses import is_grid
from transforms.readers.layout.data_rows import record_rows
from transforms.readers.layout.doubtful_numbers import refuse_fractions, settle_numbers
from transforms.readers.layout.header.datums_and_levels import settle_datum
from transforms.readers.layout.header.field_cells import columns_of, keep_attributes, refuse_unread_parts, take_cells
from transforms.readers.layout.header.headings import (
    Header,
    Heading,
    scale_of,
)
from transforms.readers.layout.ledger import Ledger, Role
from transforms.readers.layout.missing_columns import (
    note_kind_and_route,
    note_unread,
    unread_columns,
)
from transforms.readers.layout.shared_headings import refuse_partly_read
from transforms.readers.layout.unread_cells import ignored_columns, list_unread
from transforms.settings.sources.section import Recipe


def block_of(opened: Opened, sheet: Sheet, header: Header, rows: Sequence[int], ledger: Ledger) -> Block:
    form, recipe, place = header.form, opened.recipe, sheet.places[header.start]
    headings = _to_read(header.headings, recipe)
    body = replace(sheet, rows=[sheet.rows[at] for at in rows], places=[sheet.places[at] for at in rows])
    notes: list[Note] = []
    if sheet.shapes is None:
        body, notes = record_rows(body, header.cells, headings)
    ledger.claim(Role.HEADING, range(header.start, header.end))
    if left_out := notes and {note.place for note in notes}.difference(body.places):
        ledger.claim(Role.REPORTED, [at for at in rows if sheet.places[at] in left_out])
    block = Block(
        form, body.places, {}, shapes=sheet.shapes, crs=sheet.crs, header_place=place, station_m=recipe.station_m
    )
    for name in dict.fromkeys(heading.field.name for heading in headings):
        take_cells(opened, block, body, [one for one in headings if one.field.name == name])
    headings = [heading for heading in headings if heading.text in block.headings.get(heading.field.name, "")]
    constants = (field.name for field in form.fields if field.name in recipe.set)
    block.cells |= {name: [recipe.set[name]] * len(body.places) for name in constants}
    settle_datum(opened, block, headings)

    settled = [heading for heading in header.headings if recipe.settles(heading.field.name)]
    read = {at for heading in (*headings, *settled) for at in columns_of(heading, header.cells)}
    kept = keep_attributes(opened, block, body, header.cells)
    if is_grid(opened, sheet):
        refuse_partly_read(opened, sheet, header, body, read | kept | header.restated)
    used = {at for heading in headings for at in columns_of(heading, header.cells)}
    ledger.claim(Role.USED, rows, used)
    ledger.claim(Role.KEPT, rows, kept)
    ledger.claim(Role.LISTED, rows, list_unread(opened, body, header.cells, used | kept))
    read |= ignored_columns(header.cells, recipe)
    refuse_unread_parts(opened, block, body, header, read | kept)
    opened.notes += _units_assumed(headings, place)
    if body.places:
        note_kind_and_route(opened, block, header, unread_columns(header.cells, body.rows, read))
    note_unread(opened, block, header, unread_columns(header.cells, (), read | kept))
    opened.notes += notes
    settle_numbers(opened, block, headings, sheet.separator)
    refuse_fractions(opened, block, headings)
    return block


def _to_read(headings: Sequence[Heading], recipe: Recipe) -> list[Heading]:
    headings = [heading for heading in headings if not recipe.settles(heading.field.name)]
    names = [heading.field.name for heading in headings]
    unwanted = {"x", "y"} if {"lon", "lat"} <= set(names) else set()
    if unwanted or {"x", "y"} <= set(names):  # beside a position, a chainage in doubt is not worth the file
        ends = [heading for heading in headings if heading.field.name in ("from_m", "to_m") and heading.rank]
        unwanted |= {one.field.name for one in ends if names.count(one.field.name) > 1 or scale_of(one) is None}
    return [heading for heading in headings if heading.field.name not in unwanted]


def _units_assumed(headings: Sequence[Heading], place: str) -> list[Note]:
    notes = []
    for heading in headings:
        unit = heading.field.column.unit
        if unit in ("cm", "mm") and not heading.unit and heading.field.name not in ("d50_mm", "d10_mm"):
            notes.append(Note(place, say("unit_assumed", unit=unit), heading.text))
    return notes

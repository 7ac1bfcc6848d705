"""What to say of a sheet that lacks a column: one that it needs, its kind, or its route."""

import re
from collections.abc import Collection, Sequence

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import Message, say
from transforms.readers.files.opened import Block, Opened, Sheet
from transforms.readers.layout.header.headings import Header, heading_key, unmet_needs
from transforms.readers.layout.header.spread_columns import step_of
from transforms.readers.offers.guesses import Columns, heading_for
from transforms.readers.offers.recipes import columns_offer
from transforms.sources.source import Field, Form
from transforms.values.cells import plain

_ROWS_LOOKED_AT = 1000
_ROW_COUNTERS = frozenset(["no", "#", "id", "fid", "objectid", "番号", "連番", "通番", "整理番号"])
_PLACING = frozenset(["route", "lon", "lat", "x", "y", "datum", "from_m", "to_m"])


def unread_columns(header: Sequence[str], rows: Sequence[Sequence[str]], read: Collection[int]) -> Columns:
    """The first cells under each heading that was not read. Names that begin with _ are a web map's styles."""
    return {
        text: [row[at] if at < len(row) else "" for row in rows[:_ROWS_LOOKED_AT]]
        for at, text in enumerate(header)
        if at not in read and text.strip() and not text.startswith("_") and heading_key(text) not in _ROW_COUNTERS
    }


def likeliest_header(sheet: Sheet, tried: Sequence[Header]) -> Header | None:
    """None where every row may be data, which is not repeated in a finding."""
    best = max(tried, key=lambda header: (len(header.headings), -len(header.form.needs)))
    if best.headings or sheet.shapes is not None:
        return best
    widest = max(tried, key=lambda header: sum(map(bool, header.cells)))
    below = sheet.rows[widest.end : widest.end + 1]
    return widest if not _has_number(widest.cells) and any(map(_has_number, below)) else None


def missing_needs(opened: Opened, header: Header) -> list[Message]:
    return [
        say("needs_one_of", options=[say("needs_all_of", names=option) for option in options])
        for options in unmet_needs(header.headings, header.form, opened.recipe)
    ] or [say("needs_any_value")]


def missing_column(opened: Opened, sheet: Sheet, header: Header, shows_headings: bool) -> Refusal:
    form, found = header.form, {heading.field.name for heading in header.headings} | set(opened.recipe.set)
    read = {heading.position for heading in header.headings}
    unread = unread_columns(header.cells, sheet.rows[header.end :], read) if shows_headings else {}
    unread = {text: cells for text, cells in unread.items() if not step_of(text)}  # one step is not the test
    fields = {field.name: field for field in form.fields}
    told = found | {name for name, field in fields.items() if heading_for(field, unread)}
    # Of the ways to meet a need, the one that the file comes nearest to; with nothing to go by, the first.
    ways = [
        max(options, key=lambda option: (told.issuperset(option), len(told.intersection(option) - {"route"})))
        for options in unmet_needs(header.headings, form, opened.recipe)
    ]
    asked = [fields[name] for way in ways for name in way if name not in found]
    welcome = _lacking(opened, form, found, ("kind", "route"))
    offer = columns_offer(opened, asked, welcome, unread)
    message = say("missing_column", needs=missing_needs(opened, header), offer=offer)
    return Refusal(message, ", ".join(header.cells) if shows_headings else None)


def tells_its_source(opened: Opened, header: Header) -> bool:
    """Whether a sheet has more than a place, which a list of anything has."""
    return opened.recipe.settles("kind") or any(one.field.name not in _PLACING for one in header.headings)


def note_kind_and_route(opened: Opened, block: Block, header: Header, unread: Columns) -> None:
    """One finding for a sheet that is read without its kind, or without a route that it plainly holds."""
    form, place = block.form, block.header_place
    kind, route = (_lacking(opened, form, block.cells, (name,)) for name in ("kind", "route"))
    if kind and form.foreign:
        foreign = [text for text in unread if re.match(form.foreign, heading_key(text))]
        offer = columns_offer(opened, kind, route, unread)
        if foreign and not tells_its_source(opened, header):
            raise Refusal(say("wrong_source", form=form.name, offer=offer), ", ".join(foreign), place)
        opened.notes.append(Note(place, say("kind_missing", form=form.name, offer=offer)))
    elif route and (heading := heading_for(route[0], unread)):
        offer = columns_offer(opened, [], route, unread)
        opened.notes.append(Note(place, say("route_not_read", offer=offer), heading))


def note_unread(opened: Opened, block: Block, header: Header, unread: Columns) -> None:
    recipe, place = opened.recipe, block.header_place
    lacking = [field.name for field in block.form.fields if field.name not in block.cells]
    named = {heading.field.name for heading in header.headings if heading.rank == 0}
    # What a section says for all files may be meant for others, where this one has a heading that is known.
    own = opened.own_recipe.columns if opened.own_recipe else {}
    for name in (field.name for field in block.form.fields if field.name not in named):
        if recipe.headings_of(name) and name not in recipe.set and (name in lacking or name in own):
            message = say("named_column_missing", name=name)
            value = ", ".join(recipe.headings_of(name))
            opened.notes.append(Note(place, message, value))
    if unread and {name for name in lacking if not recipe.settles(name)} - {"x", "y", "datum", *block.form.seldom}:
        opened.notes.append(Note(place, say("columns_not_read"), ", ".join(unread)))


def _lacking(opened: Opened, form: Form, found: Collection[str], names: Collection[str]) -> list[Field]:
    wanted = (field for field in form.fields if field.name in names)
    return [field for field in wanted if field.name not in found and not opened.recipe.settles(field.name)]


def _has_number(row: Sequence[str]) -> bool:
    return any(re.fullmatch(r"[-+\d.,/: ]*\d", plain(cell)) for cell in row)

"""The cells of each field: taken from under its headings, and then as the recipe rewrites them."""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from functools import cache

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files.opened import Block, Opened, Sheet
from transforms.readers.layout.header.datums_and_levels import measured_cells
from transforms.readers.layout.header.headings import SECOND_CHOICE, Header, Heading, heading_key, scale_of
from transforms.readers.offers.recipes import course_offer, repeated_offer, unit_offer
from transforms.sources.source import Field
from transforms.values.cells import UNKNOWN_MARKS, is_understood, plain, word_key
from transforms.values.qualified import kind_parts

_BARE_NUMBER = re.compile(r"[-+]?[\d,]*\.?\d+")


def take_cells(opened: Opened, block: Block, body: Sheet, headings: Sequence[Heading]) -> None:
    """Fill the block's cells, scales and headings. `headings` are those of one field."""
    field, place = headings[0].field, block.header_place
    cells = {heading: _cells(body.rows, heading) for heading in headings}
    if len(headings) > 1 and not (cells := _reconciled(opened, cells, body.shapes is not None, place)):
        return
    scales = {heading: scale_of(heading) for heading in cells}
    for heading in (heading for heading, scale in scales.items() if scale is None):
        raise Refusal(
            say("unknown_unit", name=field.name, offer=unit_offer(opened, field, heading.text)), heading.text, place
        )
    if field.name in opened.recipe.values:
        cells = {heading: _mapped(own, field, opened.recipe.values[field.name]) for heading, own in cells.items()}
    measured = {heading: measured_cells(opened, heading, own, body, place) for heading, own in cells.items()}
    if not (cells := {heading: own for heading, own in measured.items() if own is not None}):
        return
    first = next(iter(cells))
    if len({(scale, heading.is_post) for heading, scale in scales.items()}) > 1:
        cells = {one: [_with_unit(cell, one.unit) for cell in own] for one, own in cells.items()}
    else:
        block.scales[field.name] = scales[first] or 1.0
        block.posts |= {field.name} if first.is_post else set()
    block.cells[field.name] = cells[first] if len(cells) == 1 else _first_filled(list(cells.values()))
    block.headings[field.name] = ", ".join(heading.text for heading in cells)


def columns_of(heading: Heading, header: Sequence[str]) -> list[int]:
    """Every column of the header that its value is made of."""
    return [at for at in heading.columns if at < len(header)]


def refuse_unread_parts(opened: Opened, block: Block, body: Sheet, header: Header, read: Collection[int]) -> None:
    """A sum must not pass for the total while a column that looks like one of its parts is left out."""
    form = block.form
    for total, parts in form.totals.items():
        given = block.cells.get(total) or [""] * len(body.rows)
        for at, text in enumerate(header.cells):
            if at in read or not re.search(form.part_headings, heading_key(text)):
                continue
            summed = (
                plain(row[at]) for row, cell in zip(body.rows, given, strict=True) if plain(cell) in UNKNOWN_MARKS
            )
            if any(re.fullmatch(r"[\d.]*[1-9][\d.]* ?[cm]?m?", cell) for cell in summed):
                offer = course_offer(opened, text, [part for part in parts if part not in block.cells])
                raise Refusal(say("course_not_read", offer=offer), text, block.header_place)


def keep_attributes(opened: Opened, block: Block, body: Sheet, header: Sequence[str]) -> set[int]:
    """Add the columns that `keep` names, and give their positions."""
    keys = [heading_key(text) for text in header]
    # Under a group, a column answers to its own heading too.
    own_keys = [heading_key(text.rpartition(" / ")[2]) for text in header]
    kept = {}
    for name in opened.recipe.keep:
        if among := next((known for known in (keys, own_keys) if heading_key(name) in known), None):
            kept[name] = among.index(heading_key(name))
        else:
            opened.notes.append(Note(block.header_place, say("named_column_missing.keep"), name))
    if kept:
        objects = ({name: row[at].strip() or None for name, at in kept.items()} for row in body.rows)
        block.cells["attributes"] = [json.dumps(one, ensure_ascii=False) for one in objects]
    return set(kept.values())


def _cells(rows: Sequence[Sequence[str]], heading: Heading) -> Sequence[str]:
    if heading.spread is None:
        return [row[heading.position] for row in rows]
    join, parts, _ = heading.spread
    as_plain = cache(plain)
    return [join(*("" if at is None else as_plain(row[at]) for at in parts)) for row in rows]


def _reconciled(
    opened: Opened, cells: dict[Heading, Sequence[str]], is_layer: bool, place: str
) -> dict[Heading, Sequence[str]]:
    """Of several headings for one field, those to read, in the order in which they count."""
    first = next(iter(cells))
    field = first.field
    are_distinct = len({heading_key(heading.text) for heading in cells}) == len(cells)
    if first.rank == 0 and are_distinct:
        return dict(sorted(cells.items(), key=lambda pair: pair[0].order))
    if field.column.values and are_distinct:  # beside 規制内容, a feed's 規制種別 gives the cause
        telling = {one: own for one, own in cells.items() if any(_is_word(field, cell) for cell in set(own))}
        cells = telling or cells
    if len(cells) == 1 or not any(cells.values()):
        return cells
    if is_layer and all(
        len({plain(cell) for cell in row} - UNKNOWN_MARKS) < 2 for row in zip(*cells.values(), strict=True)
    ):
        return cells
    if first.rank == SECOND_CHOICE:
        return {}
    texts = ", ".join(heading.text for heading in cells)
    if not are_distinct:
        raise Refusal(say("repeated_heading", name=field.name), texts, place)
    columns = {heading.text: own for heading, own in cells.items()}
    offer = repeated_offer(opened, field, columns)
    raise Refusal(say("repeated_heading.two", name=field.name, offer=offer), texts, place)


def _is_word(field: Field, cell: str) -> bool:
    return plain(cell) not in UNKNOWN_MARKS and is_understood(field, cell)


def _first_filled(columns: Sequence[Sequence[str]]) -> list[str]:
    rows = zip(*columns, strict=True)
    return [next((cell for cell in row if plain(cell) not in UNKNOWN_MARKS), "") for row in rows]


def _with_unit(cell: str, unit: str | None) -> str:
    return f"{cell.strip()}{unit}" if unit and _BARE_NUMBER.fullmatch(plain(cell)) else cell


def _mapped(cells: Sequence[str], field: Field, pairs: Mapping[str, str]) -> list[str]:
    # A number in the recipe is in the column's own unit, whatever the heading's is.
    unit = field.column.unit if field.column.unit != "degree" else None
    targets = {_value_key(field, written): _with_unit(meant, unit) for written, meant in pairs.items()}

    def rewritten(cell: str) -> str:
        if (key := _value_key(field, cell)) in targets:
            return targets[key]
        parts = kind_parts(plain(cell)) if field.several else ()
        return "、".join(targets.get(_value_key(field, part), part) for part in parts) or cell

    distinct = {cell: rewritten(cell) for cell in set(cells)}
    return [distinct[cell] for cell in cells]


def _value_key(field: Field, text: str) -> str | float:
    """Among numbers, 0 is also 0.0."""
    key = word_key(text)
    return float(key) if field.column.type != "text" and re.fullmatch(r"[-+]?\d+\.?\d*", key) else key

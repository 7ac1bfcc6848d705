"""Numbers that can be read in two ways: 1,200, an angle as 139.5436, a share as 0.35."""

import re
from collections.abc import Sequence

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import Message, say
from transforms.readers.files.opened import Block, Opened
from transforms.readers.layout.header.decimal_commas import settle_commas
from transforms.readers.layout.header.headings import (
    Heading,
)
from transforms.readers.offers.recipes import offer, unit_offer
from transforms.settings.sources.recipe_text import Choice, Option
from transforms.values.cells import plain


def settle_numbers(opened: Opened, block: Block, headings: Sequence[Heading], separator: str | None) -> None:
    """Rewrite commas. A number that can be read in two ways costs its row, or if it is optional only itself."""
    numbers = {h.field.name: block.cells[h.field.name] for h in headings if h.field.column.type == "float"}
    mended, either = settle_commas(numbers, separator)
    doubts: dict[int, tuple[Message, str]] = {}
    lenient = {heading.field.name for heading in headings if heading.field.lenient}
    dropped: list[tuple[int, str, Message]] = []
    for name, cells in numbers.items() if either else ():
        message = say("ambiguous_number.kept" if name in lenient else "ambiguous_number", name=name)
        if name in lenient:
            dropped += [(row, cell, message) for row, cell in enumerate(cells) if cell in either]
            numbers[name] = block.cells[name] = ["" if cell in either else cell for cell in cells]
        else:
            doubts |= {row: (message, cell) for row, cell in enumerate(cells) if cell in either}
    for name, field in ((heading.field.name, heading.field) for heading in headings if heading.unit == "度分秒"):
        message = say("ambiguous_number.angle", name=name, offer=unit_offer(opened, field))
        doubts |= {
            row: (message, cell)
            for row, cell in enumerate(numbers.get(name, ()))
            if re.fullmatch(r"[\d.]+", plain(cell))
        }
    opened.notes += [Note(block.places[row], message, cell) for row, cell, message in dropped if row not in doubts]
    if mended:
        block.cells |= {name: [mended.get(cell, cell) for cell in cells] for name, cells in numbers.items()}
    if doubts:
        opened.notes += [Note(block.places[row], *doubts[row], 1) for row in sorted(doubts)]
        kept = [row for row in range(len(block.places)) if row not in doubts]
        block.places = [block.places[row] for row in kept]
        block.cells = {name: [cells[row] for row in kept] for name, cells in block.cells.items()}
        block.shapes = None if block.shapes is None else block.shapes[kept]


def refuse_fractions(opened: Opened, block: Block, headings: Sequence[Heading]) -> None:
    """35% pasted as a value is 0.35. Only a plain number above 1 tells what the other plain ones are."""
    for heading in headings if opened.format == "Excel" else ():
        name = heading.field.name
        if heading.field.column.unit != "%" or name in opened.recipe.units or block.scales.get(name, 1) != 1:
            continue
        texts = {plain(cell) for cell in set(block.cells[name])}
        numbers = [float(text) for text in texts if re.fullmatch(r"\d+\.?\d*", text)]
        if any(0 < number < 1 for number in numbers) and max(numbers) <= 1:
            options = [
                Option(("units", name), "fraction", say("offer_fraction")),
                Option(("units", name), "%", say("offer_per_cent")),
            ]
            recipe = offer(opened, choices=[Choice(say("offer_ask_unit"), options)])
            raise Refusal(say("ambiguous_percent", offer=recipe), heading.text, block.header_place)

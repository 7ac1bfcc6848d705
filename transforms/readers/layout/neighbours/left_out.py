"""The warning for each other table on a sheet, with the `range` that settles it either way."""

from collections.abc import Sequence

from transforms.base.refusals import Note
from transforms.messages.message import say
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.layout.addresses import Region, address, stated_range
from transforms.readers.layout.cell_looks import cell_at
from transforms.readers.offers.recipes import offer
from transforms.settings.sources.recipe_text import Choice, Option


def note_other_tables(
    opened: Opened,
    sheet: Sheet,
    tables: Sequence[Region],
    notes: Sequence[int],
    others: Sequence[Region],
    is_only_sheet: bool,
) -> None:
    """One `range` holds for all sheets and is one rectangle, so it is offered only where it would lose no record."""
    recipe, own = opened.recipe, _around(tables)
    own, others = _with_remarks(sheet, own, notes, others)
    above = [other.rows.stop for other in others if other.rows.stop <= own.rows.start]
    own = own._replace(rows=range(max(above, default=0), own.rows.stop))  # a title may give a unit
    has_end = stated_range(recipe)[0].stop is not None or any(other.rows.start >= own.rows.stop for other in others)
    can_offer = is_only_sheet and not any(_overlap(own, other) for other in others)
    for other in sorted(others, key=lambda other: other.rows.start):
        message = say("other_table.no_range")
        if can_offer:
            options = [Option(("range",), address(sheet, own, recipe, to_the_end=not has_end), say("offer_only_table"))]
            if other.rows.stop > own.rows.start:
                is_below = other.rows.start >= own.rows.stop
                both = _around([own, other])
                both = both._replace(columns=own.columns) if is_below else both._replace(rows=own.rows)
                whole = address(sheet, both, recipe, to_the_end=not has_end)
                options.append(Option(("range",), whole, say("offer_one_table")))
            message = say("other_table", offer=offer(opened, choices=[Choice(say("offer_ask_range"), options)]))
        opened.notes.append(Note(sheet.places[other.rows.start], message, address(sheet, other, recipe)))


def _with_remarks(
    sheet: Sheet, own: Region, notes: Sequence[int], others: Sequence[Region]
) -> tuple[Region, list[Region]]:
    """A range must keep what bears on the records: the notes below them, and marks such as 記入例 in the margin."""
    stop = max([own.rows.stop, *(index + 1 for index in notes)])
    others = [
        one._replace(rows=range(stop, one.rows.stop)) if own.rows.stop <= one.rows.start < stop < one.rows.stop else one
        for one in others
    ]
    rows, left = range(own.rows.start, stop), own.columns.start
    has_marks = any(cell_at(sheet.rows[index], left - 1) for index in rows) if left else False
    return Region(rows, range(left - has_marks, own.columns.stop)), others


def _around(regions: Sequence[Region]) -> Region:
    rows, columns = (
        range(min(side.start for side in sides), max(side.stop for side in sides))
        for sides in zip(*regions, strict=True)
    )
    return Region(rows, columns)


def _overlap(one: Region, other: Region) -> bool:
    return all(a.start < b.stop and b.start < a.stop for a, b in zip(one, other, strict=True))

"""The rows below a header, as people keep them: with totals, notes, ditto marks and stray separators."""

import re
from collections.abc import Sequence

from transforms.base.refusals import Note
from transforms.messages.message import say
from transforms.readers.files.opened import Sheet
from transforms.readers.layout.header.headings import Heading
from transforms.sources.columns import UNKNOWN_KIND
from transforms.values.cells import plain

_TOTAL = re.compile(
    r"[(\[【<]?((.*[ 号線区])?計|.*[合小総累] *計|平 *均値?|(grand |sub ?)?totals?|sum|average)[)\]】>:]?"
)
_NOTE = re.compile(r"[※*#`]|\(?(注|備考|出典|凡例|以上|以下余白|notes?\b)|.*[:。]")
_DITTO_MARKS = frozenset(["〃", "同上", "同", "仝", "々", "″", "”", '"', "＂", "↑", "上に同じ", "ditto"])


def is_total(cell: str) -> bool:
    return _TOTAL.fullmatch(plain(cell)) is not None


def record_rows(sheet: Sheet, width: int, headings: Sequence[Heading]) -> tuple[Sheet, list[Note]]:
    """The rows that are records, with ditto marks filled, and a note for each other row."""
    rows, places, notes = [], [], []
    needed = [heading.position for heading in headings if not heading.field.lenient]
    optional = [heading.position for heading in headings if heading.field.lenient]
    # 平均 in a column of free text is a value; in place of a name or a number it marks a total.
    telling = [h.position for h in headings if h.field.column.type != "text" or not h.field.column.nullable]
    firsts = [next(filter(str.strip, row)) for row in sheet.rows]
    labels = set(firsts).union(*({row[at] for row in sheet.rows if at < len(row)} for at in telling))
    words = {cell: plain(cell) for cell in labels if not cell[-1:].isdigit() or not cell[:1].isdigit()}
    totals = {cell for cell, text in words.items() if _TOTAL.fullmatch(text)}
    remarks = {cell for cell, text in words.items() if _NOTE.match(text)}
    dittos = {cell for row in sheet.rows for cell in row if cell.strip() in _DITTO_MARKS}
    above: Sequence[str] = [""] * width
    for row, place, first in zip(sheet.rows, sheet.places, firsts, strict=True):
        sums_up = totals and (first in totals or any(row[at] in totals for at in telling if at < len(row)))
        if sums_up or (first in remarks and sum(map(bool, map(str.strip, row))) == 1):
            notes.append(Note(place, say("row_not_read.total" if sums_up else "row_not_read.note")))
            continue
        if sheet.separator and len(row) > width and "".join(row[width:]).strip():
            notes.append(Note(place, say("too_many_cells", cells=len(row), headings=width), None, 1))
            above = [""] * width  # none of its cells can be trusted
            continue
        if len(row) < width:
            notes.append(Note(place, say("too_few_cells", cells=len(row), headings=width)))
            row = [*row, *[""] * (width - len(row))]
        if dittos and not dittos.isdisjoint(row):
            row = [over if cell in dittos and over.strip() else cell for cell, over in zip(row, above, strict=False)]
        above = row
        if dittos and (mark := next((row[at] for at in needed if row[at] in dittos), None)):
            notes.append(Note(place, say("missing_value.ditto"), mark, 1))
            continue
        if orphans := [at for at in optional if row[at] in dittos] if dittos else []:
            notes.append(Note(place, say("missing_value.ditto_kept"), row[orphans[0]]))
            row = [UNKNOWN_KIND if at in orphans else cell for at, cell in enumerate(row)]
        rows.append(row)
        places.append(place)
    return Sheet(rows, places, sheet.name, sheet.separator), notes

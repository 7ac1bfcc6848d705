"""The rows below a header, as people keep them: with totals, notes, samples, ditto marks and stray separators."""

import re
from collections.abc import Mapping, Sequence

from transforms.base.refusals import Note
from transforms.messages.message import say
from transforms.readers.files.opened import Sheet
from transforms.readers.layout.cell_looks import cell_at, is_typed
from transforms.readers.layout.header.headings import Heading
from transforms.readers.layout.header.remarks import says_something
from transforms.sources.columns import UNKNOWN_KIND
from transforms.values.cells import is_understood, plain

_TOTAL = re.compile(
    r"[(\[【<]?((.*[ 号線区])?計|.*[合小総累] *計|平 *均値?|(grand |sub ?)?totals?|sum|average)[)\]】>:]?"
)
_NOTE = re.compile(
    r"[※*#`■◆●▼]|【.*】|[<(\[〔《].*[>)\]〕》]$|単位|\(?(注|備考|出典|凡例|以上|以下余白|notes?\b)|.*[:。]"
)
_NOTE_MARK = re.compile(r"\(?(※|注意?|注記|備考|出典|notes?)\d?[):.]?")
_SAMPLE = re.compile(r"\W*(例|見本)\s?\d?(\W*|[)\]】>:].*)|\W*(記入|記載|入力|作成)(例|見本).*|(ex|e\.g)[.)]")
# These also name a specimen of soil, so they mark no more rows than a form has samples.
_SAMPLE_OR_NAME = re.compile(r"\W*(sample|example|サンプル)\W*")
_MOST_SAMPLES = 3
DITTO_MARKS = frozenset(["〃", "同上", "同", "仝", "々", "″", "”", '"', "＂", "↑", "上に同じ", "ditto"])


def is_total(cell: str) -> bool:
    return _TOTAL.fullmatch(plain(cell)) is not None


def record_rows(sheet: Sheet, header: Sequence[str], headings: Sequence[Heading]) -> tuple[Sheet, list[Note]]:
    """The rows that are records, with ditto marks filled, and a note for each other row that is under a heading."""
    rows, places, notes = [], [], []
    width, headed = len(header), [at for at, text in enumerate(header) if text.strip()]
    needed = [heading.position for heading in headings if not heading.field.lenient]
    optional = [heading.position for heading in headings if heading.field.lenient]
    # 平均 in a column of free text is a value; in place of a name or a number it marks a total.
    telling = [h.position for h in headings if h.field.column.type != "text" or not h.field.column.nullable]
    firsts = [next(filter(str.strip, row), "") for row in sheet.rows]
    labels = set(firsts).union(*({row[at] for row in sheet.rows if at < len(row)} for at in telling))
    words = {cell: plain(cell) for cell in labels if not cell[-1:].isdigit() or not cell[:1].isdigit()}
    totals = {cell for cell, text in words.items() if _TOTAL.fullmatch(text)}
    remarks = {cell for cell, text in words.items() if _NOTE.match(text) or ("は" in text and says_something(text))}
    marks = {cell for cell in remarks if _NOTE_MARK.fullmatch(words[cell])}
    samples = _sample_rows(sheet, firsts, telling, words)
    dittos = {cell for row in sheet.rows for cell in row if cell.strip() in DITTO_MARKS}
    above: Sequence[str] = [""] * width
    for row, place, first in zip(sheet.rows, sheet.places, firsts, strict=True):
        if place in samples:
            notes.append(Note(place, say("row_not_read.sample")))
            continue
        sums_up = totals and (first in totals or any(row[at] in totals for at in telling if at < len(row)))
        if sums_up or (first in remarks and _is_note(row, first in marks, headings)):
            notes.append(Note(place, say("row_not_read.total" if sums_up else "row_not_read.note")))
            continue
        if not cell_at(row, headed[0]) and not any(cell_at(row, at) for at in headed):
            continue  # what it has is beside the table, and the ledger reports that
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


def _is_note(row: Sequence[str], has_mark: bool, headings: Sequence[Heading]) -> bool:
    """Its mark may have a cell of its own. But ※ before a value flags a record."""
    cells = [at for at, cell in enumerate(row) if cell.strip()]
    last_read = max((at for heading in headings for at in heading.columns), default=len(row))
    cells = [at for at in cells if at <= last_read] or cells
    if len(cells) != 2 or not has_mark:
        return len(cells) == 1
    fields = (heading.field for heading in headings if heading.position == cells[1])
    return not any(is_typed(field) and is_understood(field, row[cells[1]]) for field in fields)


def _sample_rows(sheet: Sheet, firsts: Sequence[str], telling: Sequence[int], words: Mapping[str, str]) -> set[str]:
    """Their places. The mark is in a row's first cell or in place of a value; in the first rows it may be anywhere."""
    words = {**words, **{cell: plain(cell) for row in sheet.rows[:_MOST_SAMPLES] for cell in row}}
    found: set[str] = set()
    for pattern, most in ((_SAMPLE, len(firsts)), (_SAMPLE_OR_NAME, _MOST_SAMPLES)):
        marks = {cell for cell, text in words.items() if pattern.fullmatch(text)}
        marked = [index for index, row in enumerate(sheet.rows if marks else ()) if not marks.isdisjoint(row)]
        for index in marked if len(marked) <= most else ():
            row = sheet.rows[index]
            is_anywhere = index < _MOST_SAMPLES and pattern is _SAMPLE
            if is_anywhere or firsts[index] in marks or any(row[at] in marks for at in telling if at < len(row)):
                found.update(sheet.places[at] for at in (index, *_pointed_at(sheet, index, firsts)))
    return found


def _pointed_at(sheet: Sheet, index: int, firsts: Sequence[str]) -> list[int]:
    """記入例 on a line of its own marks the next row, unless that has its number; with an arrow up, the one before."""
    label = plain(firsts[index])
    if sum(map(bool, map(str.strip, sheet.rows[index]))) > 1 or re.search(r"例\s?\d?[)\]】>:]\s*\w", label):
        return []
    if "↑" in label:
        return [index - 1] if index else []
    return [index + 1] if index + 1 < len(firsts) and not plain(firsts[index + 1]).isdecimal() else []

"""A heading over several columns, of which only some were read. The others may be a part of the value."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, takewhile

from transforms.base.refusals import Refusal
from transforms.messages.message import say
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.layout.addresses import whole_column
from transforms.readers.layout.cell_looks import cell_at, filled, is_number
from transforms.readers.layout.header.headings import Header, Heading, heading_key, match_headings, unmet_needs
from transforms.readers.layout.header.stacked_headers import OF_WIDTHS
from transforms.readers.layout.unread_cells import ignored_columns
from transforms.readers.offers.guesses import sample_of
from transforms.readers.offers.recipes import offer
from transforms.settings.sources.recipe_text import Choice, Option
from transforms.settings.sources.section import Recipe
from transforms.values.cells import UNKNOWN_MARKS, plain

_NO_PART = re.compile(r"(写真|整理|図面|管理|試料)(番号|no\.?)$")
_LIKE_A_TITLE = re.compile(r"\d|:|単位|台帳|一覧|調書|[表票簿]$")


def refuse_partly_read(opened: Opened, sheet: Sheet, header: Header, body: Sheet, taken: Collection[int]) -> None:
    """`taken` are the columns that were read, kept or settled by the recipe."""
    recipe = opened.recipe
    taken = {*taken, *ignored_columns(header.cells, recipe)}
    read = [one for one in header.headings if one.position in taken and not recipe.settles(one.field.name)]
    shared = [*_groups(sheet, header, body, recipe), *_wide_headings(sheet, header, body, read)]
    for text, columns in shared:
        own = [heading for heading in read if heading.position in columns]
        others = [at for at in columns if at not in taken and _values(body, at)]
        # To name a column by a heading that it alone has is to choose it.
        is_chosen = all(one.rank == 0 and one.text != text for one in own) and all(header.cells[at] for at in others)
        if own and others and not is_chosen:
            names = [_name(header, at, recipe) for at in others]
            choice = Choice(say("offer_ask_part"), _options(opened, header, body, own, others))
            message = say("heading_partly_read", columns=names, offer=offer(opened, choices=[choice]))
            raise Refusal(message, text, sheet.places[header.start])


def heading_moves(header: Header, recipe: Recipe) -> dict[int, int]:
    """Where `ignore` names the first of a heading's columns, the heading stands for the first that is left."""
    ignored, moves = ignored_columns(header.cells, recipe), {}
    for at in (one.position for one in header.headings if whole_column(one.position, recipe) in recipe.ignore):
        if left := [column for column in _without_heading_after(header, at) if column not in ignored]:
            moves[at] = left[0]
    return moves


def _options(
    opened: Opened, header: Header, body: Sheet, own: Sequence[Heading], others: Sequence[int]
) -> list[Option]:
    recipe, first = opened.recipe, own[0]
    ignoring = [*recipe.ignore, *(_name(header, at, recipe) for at in others)]
    texts = [" ".join(one.text.split()) for one in own]  # a line break would end the recipe's comment
    options = [Option(("ignore",), ignoring, say("offer_read_only", columns=texts))]
    for at in others if len(own) == 1 else ():
        name = _name(header, at, recipe)
        remark = say(
            "offer_read_instead",
            column=" ".join(name.split()),
            sample=sample_of(header.cells[at], _values(body, at)[:20]),
        )
        if at in _without_heading_after(header, first.position):
            rest = (column for column in range(first.position, others[-1] + 1) if column != at)
            options.append(Option(("ignore",), [*recipe.ignore, *(whole_column(one, recipe) for one in rest)], remark))
        elif name == header.cells[at]:
            options.append(Option(("columns", first.field.name), name, remark))
    return options


def _name(header: Header, at: int, recipe: Recipe) -> str:
    text = header.cells[at]
    return text if text.strip() and header.cells.count(text) == 1 else whole_column(at, recipe)


def _values(body: Sheet, at: int) -> list[str]:
    distinct = {cell for cell in {cell_at(row, at) for row in body.rows} if plain(cell) not in UNKNOWN_MARKS}
    return [row[at] for row in body.rows if cell_at(row, at) in distinct] if distinct else []


def _holds_numbers(body: Sheet, at: int) -> bool:
    values = _values(body, at)[:200]
    return sum(map(is_number, values)) > len(values) / 2


def _may_be_a_part(header: Header, body: Sheet, at: int) -> bool:
    return _holds_numbers(body, at) and not _NO_PART.search(plain(header.cells[at]))


def _holds_marks(body: Sheet, at: int) -> bool:
    values = _values(body, at)[:200]
    return sum(plain(value) in ("°", "度", "+", "k") for value in values) > len(values) / 2


def _without_heading_after(header: Header, at: int) -> list[int]:
    return list(takewhile(lambda column: not header.cells[column].strip(), range(at + 1, len(header.cells))))


def _merged(sheet: Sheet, index: int) -> dict[int, range]:
    return {first: range(first, last + 1) for first, last in (sheet.spans or {}).get(sheet.places[index], ())}


def _wide_headings(sheet: Sheet, header: Header, body: Sheet, read: Sequence[Heading]) -> Iterator[tuple[str, range]]:
    """Saved as text, a merged heading is one with blanks after it. Numbers under those are taken to be its own."""
    merged = _merged(sheet, header.end - 1) | (_merged(sheet, header.start) if not any(header.groups) else {})
    for heading in read:
        at = heading.position
        if at in merged:
            yield heading.text, range(at, min(merged[at].stop, len(header.cells)))
        elif heading.field.column.type in ("float", "integer"):
            after = _without_heading_after(header, at)
            numbers = list(takewhile(lambda one: _holds_numbers(body, one) or _holds_marks(body, one), after))
            yield heading.text, range(at, at + 1 + len(numbers))


def _groups(sheet: Sheet, header: Header, body: Sheet, recipe: Recipe) -> Iterator[tuple[str, range]]:
    for text, run in groupby(range(len(header.groups)), header.groups.__getitem__):
        if not text:
            continue
        columns = list(run)
        rows = range(header.start, header.end)
        top = next((index for index in rows if cell_at(sheet.rows[index], columns[0]) == text), header.start)
        merged = _merged(sheet, top).get(columns[0])
        if _is_title(sheet, header, top, text, merged, recipe):
            continue
        if merged:
            columns = [at for at in columns if at in merged]
        elif OF_WIDTHS.fullmatch(heading_key(text)):
            continue
        else:  # where it ends is not written, and text after its last number is a column of its own
            columns = _before_other_fields(header, text, columns, recipe)
            read = {heading.position for heading in header.headings}
            while columns and columns[-1] not in read and not _may_be_a_part(header, body, columns[-1]):
                columns.pop()
        if columns:
            yield text, range(columns[0], columns[-1] + 1)


def _before_other_fields(header: Header, text: str, columns: Sequence[int], recipe: Recipe) -> list[int]:
    """緯度 stands over its own parts, and ends before any other value."""
    own = {one.field.name for one in match_headings([text], header.form, recipe)} & {"lon", "lat"}
    others = {one.position for one in header.headings if own and one.field.name not in own}
    return list(takewhile(lambda at: at not in others, columns))


def _is_title(sheet: Sheet, header: Header, top: int, text: str, merged: range | None, recipe: Recipe) -> bool:
    """A line just above a header that is whole without it may have been taken for a row of groups."""
    if top + 1 >= header.end or match_headings([text], header.form, recipe):
        return False
    upper, lower = sheet.rows[top : top + 2]
    if unmet_needs(match_headings(lower, header.form, recipe), header.form, recipe):
        return False
    is_alone = len(filled(upper)) == 1 and merged is not None and not filled(lower[: merged.start])
    return merged is None or is_alone or _LIKE_A_TITLE.search(plain(text)) is not None

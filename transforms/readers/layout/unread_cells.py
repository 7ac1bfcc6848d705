"""Naming what was not read. Only headings and addresses are repeated: the cells may be personal data."""

from collections.abc import Collection, Sequence
from itertools import groupby

from transforms.base.refusals import Note
from transforms.messages.message import say
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.layout.addresses import Region, address, is_grid, whole_column
from transforms.readers.layout.cell_looks import cell_at
from transforms.readers.layout.header.headings import heading_key
from transforms.readers.layout.ledger import Ledger
from transforms.readers.offers.recipes import offer
from transforms.settings.sources.recipe_text import Choice, Option
from transforms.settings.sources.section import Recipe


def ignored_columns(header: Sequence[str], recipe: Recipe) -> set[int]:
    """Under a group, a column answers to its own heading too."""
    keys = set(map(heading_key, recipe.ignore)) - {""}
    return {
        at
        for at, text in enumerate(header if keys else ())
        if not keys.isdisjoint(map(heading_key, (text, text.rpartition(" / ")[2], whole_column(at, recipe))))
    }


def list_unread(opened: Opened, body: Sheet, header: Sequence[str], taken: Collection[int]) -> list[int]:
    """Add to `unread_columns` the filled columns that have a heading and were not taken, and give their positions."""
    unread = [
        at
        for at, text in enumerate(header)
        if at not in taken
        and (text.strip() or not is_grid(opened, body))
        and any(cell_at(row, at) for row in body.rows)
    ]
    _add(opened, [" ".join(header[at].split()) or whole_column(at, Recipe()) for at in unread])
    return unread


def report_unclaimed(opened: Opened, sheet: Sheet, ledger: Ledger) -> None:
    """One warning for each run of columns. Row numbers, and what the recipe ignores, are only listed."""
    recipe, unclaimed = opened.recipe, ledger.unclaimed()
    names = {at: whole_column(at, recipe) for at in unclaimed}
    _add(opened, list(names.values()))
    ignored = set(map(heading_key, recipe.ignore))
    strays = [
        at
        for at, rows in unclaimed.items()
        if heading_key(names[at]) not in ignored
        and not (at == 0 and all(cell_at(sheet.rows[row], 0).isdecimal() for row in rows))
    ]
    if not strays:
        return
    option = Option(("ignore",), [*recipe.ignore, *(names[at] for at in strays)])
    message = say("cells_not_read", offer=offer(opened, choices=[Choice(say("offer_ask_ignore"), [option])]))
    for _, run in groupby(enumerate(strays), lambda pair: pair[1] - pair[0]):
        columns = [at for _, at in run]
        rows = range(min(unclaimed[at][0] for at in columns), max(unclaimed[at][-1] for at in columns) + 1)
        cells = address(sheet, Region(rows, range(columns[0], columns[-1] + 1)), recipe)
        opened.notes.append(Note(sheet.places[rows.start], message, cells))


def _add(opened: Opened, names: Sequence[str]) -> None:
    opened.unread_columns = list(dict.fromkeys([*opened.unread_columns, *names]))

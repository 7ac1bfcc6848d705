"""The recipes that findings offer. What the file shows is filled in, and what it does not is left to choose."""

from collections.abc import Mapping, Sequence
from typing import Any

from transforms.readers.files.opened import Opened
from transforms.readers.offers.guesses import Columns, could_hold, heading_for, sample_of
from transforms.settings.sources.file_patterns import below_source, literal_pattern
from transforms.settings.sources.recipe_text import Choice, Option, recipe_text, toml_value
from transforms.sources.columns import UNKNOWN_KIND
from transforms.sources.source import Field
from transforms.values.units import units_like

_MOST_OPTIONS = 20
_ONE_LINE = "Take the # off one line:"


def offer(opened: Opened, cause: str, columns: Mapping[str, Any] | None = None, choices: Sequence[Choice] = ()) -> str:
    """The cause, where to paste, and the recipe. Only the first match holds, so it repeats the file's present one."""
    match = literal_pattern(below_source(opened.file.path, opened.source))
    keys: dict[str, Any] = {"match": match}
    where = "Add this to the end of study.toml:"
    if own := opened.own_recipe:
        is_same = own.match == match or own.replaces  # tomorrow's file of a feed will need the same
        keys |= own.model_dump(exclude_defaults=True, exclude={"match"} if is_same else {"match", "replaces"})
        place = "in place of" if is_same else "above"
        where = f"Put this in study.toml {place} the recipe with match = {toml_value(own.match)}:"
    if columns:
        keys["columns"] = keys.get("columns", {}) | dict(columns)
    return f"{cause} {where}\n{recipe_text(opened.source, keys, choices)}"


def columns_offer(opened: Opened, cause: str, asked: Sequence[Field], welcome: Sequence[Field], unread: Columns) -> str:
    """The fields that are `asked` for get a heading or a choice; those that are `welcome`, a heading if it is plain."""
    sure = {field.name: heading for field in (*asked, *welcome) if (heading := heading_for(field, unread))}
    others = {heading: cells for heading, cells in unread.items() if heading not in sure.values()}
    return offer(opened, cause, sure, [_column_choice(field, others) for field in asked if field.name not in sure])


def _column_choice(field: Field, unread: Columns) -> Choice:
    name, kinds = field.name, [kind for kind in field.column.values if kind != UNKNOWN_KIND]
    is_kind = name == "kind" and bool(kinds)
    fitting = [heading for heading, cells in unread.items() if could_hold(field, cells) or not (is_kind or any(cells))]
    options = [Option(("columns", name), one, sample_of(one, unread[one])) for one in fitting[:_MOST_OPTIONS]]
    if not options and not is_kind:
        options.append(Option(("columns", name), "", "write its heading between the quotes"))
    if is_kind:
        options += [Option(("set", name), kind, "" if at else "all rows are this") for at, kind in enumerate(kinds)]
        options.append(Option(("columns", name), False, 'leave it unknown; or give its "heading" here'))
    elif name in ("route", "district", "kind", "boring", "year"):
        options.append(Option(("set", name), "", "one for all rows: write it between the quotes"))
    if name == "route" and field.column.nullable:
        options.append(Option(("columns", name), False, "the lines have no names"))
    return Choice(f"What gives {name}? {_ONE_LINE}", options)


def repeated_offer(opened: Opened, field: Field, columns: Columns) -> str:
    options = [Option(("columns", field.name), one, sample_of(one, cells)) for one, cells in columns.items()]
    options.append(Option(("columns", field.name), list(columns), "in each row, the first that is filled"))
    return offer(opened, f"Two headings stand for {field.name}.", choices=[Choice(f"Which? {_ONE_LINE}", options)])


def unit_offer(opened: Opened, field: Field) -> str:
    options = [Option(("units", field.name), unit) for unit in units_like(field.column.unit)]
    if field.column.nullable:
        options.append(Option(("columns", field.name), False, "the column holds something else"))
    choice = Choice(f"What are its numbers in? {_ONE_LINE}", options)
    return offer(opened, f"The heading's unit is not one for {field.name}.", choices=[choice])


def sheet_offer(opened: Opened, names: Sequence[str]) -> str:
    choice = Choice(f"Which holds the records? {_ONE_LINE}", [Option(("sheet",), name) for name in names])
    return offer(opened, "The recipe names a sheet or layer that the file lacks.", choices=[choice])


def station_offer(opened: Opened) -> str:
    choice = Choice(
        "How many metres from one station to the next? Take the # off one line, or write your own:",
        [Option(("station_m",), metres) for metres in (20, 50, 100)],
    )
    return offer(opened, "A station such as No.5+10 does not tell its spacing.", choices=[choice])


def crs_offer(opened: Opened, like_degrees: bool) -> str:
    if like_degrees:
        systems = {"EPSG:6668": "JGD2011 or WGS 84", "EPSG:4301": "the Tokyo datum"}
    else:
        systems = {f"EPSG:{6668 + zone}": f"JGD2011, plane zone {zone}" for zone in range(1, 20)}
    options = [Option(("crs",), code, name) for code, name in systems.items()]
    choice = Choice("Which is it? Take the # off one line, or write another code:", options)
    return offer(opened, "The file names no coordinate system.", choices=[choice])


def words_offer(opened: Opened, cause: str, field: Field, words: Sequence[str]) -> str:
    question = f"Take the # off a line, and for unknown write one of {', '.join(field.column.values)}:"
    options = [Option(("values", field.name, word), UNKNOWN_KIND) for word in words[:_MOST_OPTIONS]]
    return offer(opened, cause, choices=[Choice(question, options)])

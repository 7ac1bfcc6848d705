"""The recipes that findings offer. What the file shows is filled in, and what it does not is left to choose."""

from collections.abc import Mapping, Sequence
from typing import Any

from transforms.messages.message import Message, say
from transforms.readers.files.opened import Opened
from transforms.readers.offers.guesses import Columns, could_hold, heading_for, sample_of
from transforms.settings.sources.file_patterns import below_source, literal_pattern
from transforms.settings.sources.recipe_text import Choice, Option, recipe_text, toml_value
from transforms.sources.columns import UNKNOWN_KIND
from transforms.sources.source import Field
from transforms.values.meanings import DEPTHS, PACKED_ANGLE
from transforms.values.units import units_like

_MOST_OPTIONS = 20


def offer(opened: Opened, columns: Mapping[str, Any] | None = None, choices: Sequence[Choice] = ()) -> Message:
    """Where to paste, and the recipe. Only the first match holds, so it repeats the file's present one."""
    match = literal_pattern(below_source(opened.file.path, opened.source))
    keys: dict[str, Any] = {"match": match}
    if own := opened.own_recipe:
        is_same = own.match == match or own.replaces  # tomorrow's file of a feed will need the same
        keys |= own.model_dump(exclude_defaults=True, exclude={"match"} if is_same else {"match", "replaces"})
    if columns:
        keys["columns"] = keys.get("columns", {}) | dict(columns)
    recipe = recipe_text(opened.source, keys, choices)
    if own:
        return say("offer_in_place" if is_same else "offer_above", match=toml_value(own.match), recipe=recipe)
    return say("offer_at_end", recipe=recipe)


def columns_offer(opened: Opened, asked: Sequence[Field], welcome: Sequence[Field], unread: Columns) -> Message:
    """The fields that are `asked` for get a heading or a choice; those that are `welcome`, a heading if it is plain."""
    sure = {field.name: heading for field in (*asked, *welcome) if (heading := heading_for(field, unread))}
    others = {heading: cells for heading, cells in unread.items() if heading not in sure.values()}
    return offer(opened, sure, [_column_choice(field, others) for field in asked if field.name not in sure])


def _column_choice(field: Field, unread: Columns) -> Choice:
    name, kinds = field.name, [kind for kind in field.column.values if kind != UNKNOWN_KIND]
    is_kind = name == "kind" and bool(kinds)
    fitting = [heading for heading, cells in unread.items() if could_hold(field, cells) or not (is_kind or any(cells))]
    options = [Option(("columns", name), one, sample_of(one, unread[one])) for one in fitting[:_MOST_OPTIONS]]
    if not options and not is_kind:
        options.append(Option(("columns", name), "", say("offer_write_heading")))
    if is_kind:
        options += [Option(("set", name), kind, None if at else say("offer_all_rows")) for at, kind in enumerate(kinds)]
        options.append(Option(("columns", name), False, say("offer_leave_unknown")))
    elif name in ("route", "district", "kind", "boring", "year"):
        options.append(Option(("set", name), "", say("offer_write_value")))
    if name == "route" and field.column.nullable:
        options.append(Option(("columns", name), False, say("offer_no_names")))
    return Choice(say("offer_ask_column", name=name), options)


def repeated_offer(opened: Opened, field: Field, columns: Columns) -> Message:
    options = [Option(("columns", field.name), one, sample_of(one, cells)) for one, cells in columns.items()]
    options.append(Option(("columns", field.name), list(columns), say("offer_first_filled")))
    return offer(opened, choices=[Choice(say("offer_ask_which"), options)])


def unit_offer(opened: Opened, field: Field, strange_heading: str | None = None) -> Message:
    """A heading whose bracket is not understood may as well name a datum, or nothing that matters."""
    name = field.name
    if name in ("lon", "lat"):
        own = opened.own_recipe.units if opened.own_recipe else {}
        notations = {"degree": say("offer_decimal_degrees"), PACKED_ANGLE: say("offer_packed_degrees")}
        options = [Option(("units",), own | {"lon": one, "lat": one}, remark) for one, remark in notations.items()]
    elif name in DEPTHS:
        options = [Option(("units", name), unit, say("offer_depths")) for unit in ("GL-m", "GL-cm")]
        options.append(Option(("units", name), "T.P.m", say("offer_elevations")))
    else:
        options = [Option(("units", name), unit) for unit in units_like(field.column.unit)]
    if strange_heading and not options:
        options.append(Option(("columns", name), strange_heading, say("offer_as_it_stands")))
    if field.column.nullable:
        options.append(Option(("columns", name), False, say("offer_other_column")))
    datum = [_datum_choice()] if strange_heading and name in ("lon", "lat") else []
    return offer(opened, choices=[Choice(say("offer_ask_unit"), options), *datum])


def datum_offer(opened: Opened, has_column: bool) -> Message:
    """A constant would overrule the rows that name their own datum."""
    return offer(opened, choices=[_datum_choice(("values", "datum", "") if has_column else ("set", "datum"))])


def _datum_choice(keys: tuple[str, ...] = ("set", "datum")) -> Choice:
    datums = {"jgd": say("offer_world_datum"), "tokyo": say("offer_tokyo_datum")}
    return Choice(say("offer_ask_datum"), [Option(keys, one, remark) for one, remark in datums.items()])


def course_offer(opened: Opened, heading: str, lacking: Sequence[str]) -> Message:
    options = [Option(("columns", name), heading) for name in lacking]
    ignored = [*(opened.own_recipe.ignore if opened.own_recipe else ()), heading]
    options.append(Option(("ignore",), ignored, say("offer_no_course")))
    return offer(opened, choices=[Choice(say("offer_ask_course"), options)])


def sheet_offer(opened: Opened, names: Sequence[str]) -> Message:
    choice = Choice(say("offer_ask_sheet"), [Option(("sheet",), name) for name in names])
    return offer(opened, choices=[choice])


def station_offer(opened: Opened) -> Message:
    choice = Choice(
        say("offer_ask_station"),
        [
            *(Option(("station_m",), metres) for metres in (20, 50, 100)),
            Option(("station_m",), 1000, say("offer_kilometres")),
        ],
    )
    return offer(opened, choices=[choice])


def crs_offer(opened: Opened, like_degrees: bool) -> Message:
    if like_degrees:
        systems = {"EPSG:6668": say("offer_world_datum"), "EPSG:4301": say("offer_tokyo_datum")}
    else:
        systems = {f"EPSG:{6668 + zone}": say("offer_plane_zone", zone=zone) for zone in range(1, 20)}
    options = [Option(("crs",), code, name) for code, name in systems.items()]
    choice = Choice(say("offer_ask_crs"), options)
    return offer(opened, choices=[choice])


def words_offer(opened: Opened, field: Field, words: Sequence[str]) -> Message:
    question = say("offer_ask_words", words=field.column.values)
    options = [Option(("values", field.name, word), UNKNOWN_KIND) for word in words[:_MOST_OPTIONS]]
    return offer(opened, choices=[Choice(question, options)])

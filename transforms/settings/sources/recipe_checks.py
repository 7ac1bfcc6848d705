"""Whether a source's recipes fit its columns. They are tried with the parser that reads the cells."""

from transforms.base.hints import nearest_hint
from transforms.messages.message import Message, say
from transforms.settings.sources.section import Recipe, SourceSettings
from transforms.sources.records import WITH_ATTRIBUTES
from transforms.sources.registry import SOURCES
from transforms.sources.source import Field, Source
from transforms.values.cells import expectation, is_understood, plain
from transforms.values.meanings import meaning_of
from transforms.values.units import scale_between


def check_recipes(source: Source, settings: SourceSettings) -> None:
    if settings.append and settings.replaces:
        raise ValueError(say("wrong_recipe.append_and_replaces", who=source.name))
    _check(source, settings, settings.station_m, source.name)
    for own in settings.files:
        _check(
            source,
            own,
            own.station_m or settings.station_m,
            say("recipe_of_files", source=source.name, match=own.match),
        )


def _check(source: Source, recipe: Recipe, station_m: float | None, who: Message | str) -> None:
    forms = [form for form in source.forms if form.medium in ("table", "map")]
    fields = {field.name: field for form in forms for field in form.fields}
    if not forms and (recipe.sheet or recipe.columns or recipe.set or recipe.values or recipe.units):
        raise ValueError(say("wrong_recipe.no_tables", who=who))
    for name in (*recipe.columns, *recipe.set, *recipe.values, *recipe.units):
        if name not in fields:
            raise ValueError(say("wrong_recipe.column", who=who, name=name, hint=nearest_hint(name, fields)))
    written = [("set", *pair) for pair in recipe.set.items()]
    written += [("values", name, value) for name, pairs in recipe.values.items() for value in pairs.values()]
    for key, name, value in written:
        if not is_understood(fields[name], value, station_m):
            expected = expectation(fields[name])[1]
            raise ValueError(say("wrong_recipe.value", who=who, value=value, name=name, key=key, expected=expected))
    for name, unit in recipe.units.items():
        _check_unit(fields[name], unit, who)
    if recipe.range and not any(form.medium == "table" for form in forms):
        raise ValueError(say("wrong_recipe.idle_range", who=who))
    if recipe.station_m and "from_m" not in fields:
        raise ValueError(say("wrong_recipe.idle_station", who=who))
    if recipe.keep and not set(source.tables) <= set(WITH_ATTRIBUTES):
        able = [name for name, other in SOURCES.items() if set(other.tables) <= set(WITH_ATTRIBUTES)]
        raise ValueError(say("wrong_recipe.idle_keep", who=who, able=able))


def _check_unit(field: Field, unit: str, who: Message | str) -> None:
    own = field.column.unit
    if not own:
        raise ValueError(say("wrong_recipe.unitless", who=who, unit=unit, name=field.name))
    if scale_between(meaning_of(plain(unit), field.name).unit, field.name, own) is None:
        raise ValueError(say("wrong_recipe.unit", who=who, unit=unit, name=field.name, own=own))

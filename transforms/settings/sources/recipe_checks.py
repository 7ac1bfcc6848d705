"""Whether a source's recipes fit its columns. They are tried with the parser that reads the cells."""

from transforms.base.hints import nearest_hint
from transforms.settings.sources.section import Recipe, SourceSettings
from transforms.sources.records import WITH_ATTRIBUTES
from transforms.sources.registry import SOURCES
from transforms.sources.source import Field, Source
from transforms.values.cells import expectation, is_understood, plain
from transforms.values.units import scale_between


def check_recipes(source: Source, settings: SourceSettings) -> None:
    if settings.append and settings.replaces:
        raise ValueError(f"{source.name} has both append and replaces, which contradict each other; keep one")
    _check(source, settings, settings.station_m, source.name)
    for own in settings.files:
        _check(source, own, own.station_m or settings.station_m, f'{source.name} (match = "{own.match}")')


def _check(source: Source, recipe: Recipe, station_m: float | None, who: str) -> None:
    forms = [form for form in source.forms if form.medium in ("table", "map")]
    fields = {field.name: field for form in forms for field in form.fields}
    if not forms and (recipe.sheet or recipe.columns or recipe.set or recipe.values or recipe.units):
        raise ValueError(f"{who} has no tables or layers to read with a recipe; remove it")
    for name in (*recipe.columns, *recipe.set, *recipe.values, *recipe.units):
        if name not in fields:
            raise ValueError(f'{who} has no column "{name}"; {nearest_hint(name, fields)}')
    written = [("set", *pair) for pair in recipe.set.items()]
    written += [("values", name, value) for name, pairs in recipe.values.items() for value in pairs.values()]
    for key, name, value in written:
        if not is_understood(fields[name], value, station_m):
            cure = expectation(fields[name])[1]
            raise ValueError(f'{who} has "{value}" for {name} in `{key}`, which is not understood; write {cure}')
    for name, unit in recipe.units.items():
        _check_unit(fields[name], unit, who)
    if recipe.range and not any(form.medium == "table" for form in forms):
        raise ValueError(f"{who} reads no tables, so `range` has no cells to name; remove it")
    if recipe.station_m and "from_m" not in fields:
        raise ValueError(f"{who} has no chainage, so `station_m` has nothing to measure; remove it")
    if recipe.keep and not set(source.tables) <= set(WITH_ATTRIBUTES):
        able = ", ".join(name for name, other in SOURCES.items() if set(other.tables) <= set(WITH_ATTRIBUTES))
        raise ValueError(f"{who} publishes no `attributes` to carry `keep`; remove it. These do: {able}")


def _check_unit(field: Field, unit: str, who: str) -> None:
    own = field.column.unit
    if not own or scale_between(plain(unit), field.name, own) is None:
        cure = f'give one such as "{own}"' if own else "that column takes none"
        raise ValueError(f'{who} has "{unit}" for {field.name} in `units`, which is no unit of it; {cure}')

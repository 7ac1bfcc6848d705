"""Which field a heading names, and in what unit."""

import re
from collections.abc import Callable, Container, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from transforms.settings.sources.section import Recipe
from transforms.sources.source import Field, Form
from transforms.values.cells import plain
from transforms.values.meanings import DATUM, DEPTHS, LEVEL, PACKED_ANGLE, is_elevation, meaning_of, notations_in
from transforms.values.units import UNITS, scale_between

_UNIT_IN_NAME = re.compile(r"_(m|cm|mm|pct|kn_m3|g_cm3|gal)$")
_BRACKETED = re.compile(r"(.+?)[(\[〔【](.*)[)\]〕】]")
_LAST_BRACKET = re.compile(r"(.+)[(\[〔【]([^()]*)[)\]〕】]")
_MAJOR_PARTS = ("no", "k")
_SHAPEFILE_NAME_LENGTH = 10
_LONGEST_HEADING = 100
SECOND_CHOICE = 3
_SAYS_POST = re.compile(r"(?<![a-z])k\.?p(?![a-z])|キロポスト|距離標|キロ程")


class Spread(NamedTuple):
    """How a value is made of several columns."""

    join: Callable[..., str]
    parts: tuple[int | None, ...]
    """The columns whose cells `join` takes; None for a part that the table lacks."""
    marks: tuple[int, ...] = ()
    """Columns that belong to the value and add nothing, such as one of plus signs."""


class Heading(NamedTuple):
    field: Field
    position: int
    text: str
    unit: str
    """As written; empty where the heading gives none."""
    rank: int
    """Of two headings for one field the lower counts: 0 named in the settings, 1 known, 2 known but for a bracket,
    3 a second choice."""
    order: int = 0
    """Its place in the list that a recipe gives."""
    spread: Spread | None = None
    datums: frozenset[str] = frozenset()
    """Those that are named for it; more than one is a doubt."""
    level: str = ""
    """What its heights are measured from, if that is said."""
    collar: "Heading | None" = None
    """The column by which an elevation becomes a depth."""
    doubt: str = ""
    """A remark that leaves its unit open."""

    @property
    def columns(self) -> list[int]:
        """Every column that its value is made of."""
        parts = (*self.spread.parts, *self.spread.marks) if self.spread else ()
        collar = self.collar.position if self.collar and is_elevation(self.level) else None
        return [at for at in dict.fromkeys((self.position, *parts, collar)) if at is not None]

    @property
    def is_post(self) -> bool:
        return self.field.name in ("from_m", "to_m") and bool(_SAYS_POST.search(f"{plain(self.text)} {self.unit}"))


class Header(NamedTuple):
    form: Form
    cells: Sequence[str]
    headings: list[Heading]
    start: int
    end: int
    """The first row below it."""
    groups: Sequence[str] = ()
    """For each of `cells`, the group heading above it as written; empty where there is none."""
    restated: frozenset[int] = frozenset()
    """Columns that give a field again in another way, as an elevation does beside its depth."""


def heading_key(text: str) -> str:
    return re.sub(r"[\s_.]+", "", plain(text))


def match_headings(row: Sequence[str], form: Form, recipe: Recipe) -> list[Heading]:
    """The cells of a row that name a field of the form, and that no other outranks."""
    return best_headings(all_headings(row, form, recipe))


def all_headings(row: Sequence[str], form: Form, recipe: Recipe) -> list[Heading]:
    chosen: dict[str, list[tuple[Field, int]]] = {}
    for field in form.fields if recipe.columns else ():
        for order, text in enumerate(recipe.headings_of(field.name)):
            chosen.setdefault(heading_key(text), []).append((field, order))
    stems, second_stems = _stems(form.fields)
    # A cut name counts only whole: diameter_mm is not the cut name diameter_m followed by the unit m.
    cut = {
        field.name[:_SHAPEFILE_NAME_LENGTH]: field for field in form.fields if form.medium == "map" and _is_cut(field)
    }
    found = []
    for position, text in enumerate(row):
        if not text:
            continue
        key = heading_key(text)
        if name := _chosen_name(key, chosen):
            found += [_chosen_heading(field, position, text, order) for field, order in chosen[name]]
        elif text.lower() in cut:
            found.append(Heading(cut[text.lower()], position, text, "", 1))
        elif match := _stem_and_brackets(key, stems):
            heading = _heading(position, text, *match)
            found.append(heading._replace(rank=2 if _is_roundabout(heading) else 1))
        elif match := _stem_and_brackets(key, second_stems):
            heading = _heading(position, text, *match)
            if not heading.field.column.unit or heading.unit in _MAJOR_PARTS or scale_of(heading) is not None:
                found.append(heading._replace(rank=SECOND_CHOICE))
    return found


def best_headings(found: Sequence[Heading]) -> list[Heading]:
    best = {heading.field.name: heading.rank for heading in sorted(found, key=lambda heading: -heading.rank)}
    return [heading for heading in found if heading.rank == best[heading.field.name]]


def unmet_needs(headings: Sequence[Heading], form: Form, recipe: Recipe) -> list[list[list[str]]]:
    names = {heading.field.name for heading in headings if not recipe.settles(heading.field.name)} | set(recipe.set)
    names |= {
        one.name for one in form.fields if one.name in form.needs and one.column.nullable and recipe.settles(one.name)
    }
    return [options for options in form.alternatives if not any(names.issuperset(option) for option in options)]


def with_stated_unit(heading: Heading, recipe: Recipe) -> Heading:
    """A recipe's unit outranks the heading's. A plain m does not make a depth of an elevation; GL-m does."""
    if not (stated := recipe.units.get(heading.field.name)):
        return heading
    said = meaning_of(plain(stated), heading.field.name)
    return heading._replace(unit=said.unit, level=said.level or heading.level)


def scale_of(heading: Heading) -> float | None:
    """The factor from the heading's unit to the field's; None if it is no unit of the field."""
    if not heading.unit or heading.field.column.type not in ("float", "integer"):
        return 1.0
    return _scale(heading.field, heading.unit)


def _scale(field: Field, unit: str) -> float | None:
    return scale_between(unit, field.name, field.column.unit)


def _is_cut(field: Field) -> bool:
    return len(field.name) > _SHAPEFILE_NAME_LENGTH


@cache
def _stems(fields: tuple[Field, ...]) -> tuple[dict[str, Field], dict[str, Field]]:
    stems = {
        heading_key(alias): field
        for field in fields
        for alias in (_UNIT_IN_NAME.sub("", field.name), *field.aliases.split())
    }
    # 下端深度 is also 下端 followed by 標高, and 地下水位 may be followed by 深度.
    for stem, field in [(stem, field) for stem, field in stems.items() if field.name in DEPTHS and stem != "深度"]:
        bare = re.sub("(深度|depth)$", "", stem)
        stems |= {bare + ending: field for ending in ("深度", "標高", "elevation") if bare}
    return stems, {heading_key(alias): field for field in fields for alias in field.second_aliases.split()}


def _stem_and_brackets(key: str, stems: Mapping[str, Field]) -> tuple[Field, list[str]] | None:
    """The field, and what follows its name, in brackets or not."""
    if key in stems:
        return stems[key], ["標高"] * (stems[key].name in DEPTHS and key.endswith(("標高", "elevation")))
    if len(key) > _LONGEST_HEADING:
        return None
    for pattern in (_LAST_BRACKET, _BRACKETED):
        if (bracketed := pattern.fullmatch(key)) and (match := _stem_and_brackets(bracketed[1], stems)):
            return match[0], [*match[1], bracketed[2]]
    for length in range(1, 8):
        stem, ending = key[:-length], key[-length:]
        if stem in stems and (field := stems[stem]).column.unit:
            said = meaning_of(ending, field.name)
            says_how = said.datums or said.level or notations_in(ending)
            is_part = ending in _MAJOR_PARTS and field.name in ("from_m", "to_m")
            if ending in UNITS or is_part or (says_how and said.unit in ("", *UNITS)):
                return field, [*(_stem_and_brackets(stem, stems) or (field, []))[1], ending]
    return None


def _heading(position: int, text: str, field: Field, brackets: Sequence[str]) -> Heading:
    """Of several units the last counts, unless one is no unit of the field."""
    said = [meaning_of(bracket, field.name) for bracket in brackets]
    units = [one.unit for one in said if one.unit]
    unit = next((unit for unit in units if _scale(field, unit) is None), units[-1] if units else "")
    level = next((one.level for one in reversed(said) if one.level), "")
    datums = frozenset(datum for one in said for datum in one.datums)
    return Heading(field, position, text, unit, 1, datums=datums, level=level)


def _is_roundabout(heading: Heading) -> bool:
    """Beside decimal degrees on the world's datum, or a depth, a column that needs converting is not read."""
    is_height = heading.field.name in DEPTHS and is_elevation(heading.level)
    is_strange = bool(heading.unit) and _scale(heading.field, heading.unit) is None
    return is_height or is_strange or "tokyo" in heading.datums or heading.unit in (PACKED_ANGLE, "度分秒")


def _chosen_name(key: str, chosen: Container[str]) -> str | None:
    """Brackets that came from another row of the header need not be in the recipe."""
    while key not in chosen:
        bracketed = _LAST_BRACKET.fullmatch(key) if len(key) <= _LONGEST_HEADING else None
        if not bracketed or not (bracketed[2] in UNITS or DATUM.search(bracketed[2]) or LEVEL.match(bracketed[2])):
            return None
        key = bracketed[1]
    return key


def _chosen_heading(field: Field, position: int, text: str, order: int) -> Heading:
    """To name a column in a recipe does not silence what its heading says of datum, level and notation."""
    said = meaning_of(plain(text), field.name)
    notations = notations_in(plain(text)) if field.name in ("lon", "lat") else set()
    unit = notations.pop() if len(notations) == 1 else _unit_of_chosen(text, field)
    return Heading(field, position, text, unit, 0, order, datums=said.datums, level=said.level)


def _unit_of_chosen(text: str, field: Field) -> str:
    """A heading that the user chose may be anything, so its ending counts only if it is a unit of the field."""
    units = [
        meaning_of(bracket, field.name).unit for bracket in re.findall(r"[(\[〔【](.*?)[)\]〕】]", heading_key(text))
    ]
    if unit := next((unit for unit in reversed(units) if unit and _scale(field, unit)), None):
        return unit
    ending = re.search(r"(?:[(\[〔【_ ]|[^\x00-\x7f])([a-zμ%][a-z0-9/.+-]*)[)\]〕】]?$", plain(text))
    return ending[1] if ending and _scale(field, ending[1]) is not None else ""

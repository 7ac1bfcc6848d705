"""Which field a heading names, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from transforms.settings.sources.section import Recipe
from transforms.sources.source import Field, Form
from transforms.values.cells import plain
from transforms.values.units import UNITS, scale_between

_UNIT_IN_NAME = re.compile(r"_(m|cm|mm|pct|kn_m3|g_cm3|gal)$")
_BRACKETED = re.compile(r"(.+?)[(\[〔【](.*)[)\]〕】]")
_SHAPEFILE_NAME_LENGTH = 10
_LONGEST_HEADING = 100
SECOND_CHOICE = 3
_SAYS_POST = re.compile(r"(?<![a-z])k\.?p(?![a-z])|キロポスト|距離標|キロ程")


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


def heading_key(text: str) -> str:
    return re.sub(r"[\s_.]+", "", plain(text))


def match_headings(row: Sequence[str], form: Form, recipe: Recipe) -> list[Heading]:
    """The cells of a row that name a field of the form."""
    chosen: dict[str, list[tuple[Field, int]]] = {}
    for field in form.fields if recipe.columns else ():
        for order, text in enumerate(recipe.headings_of(field.name)):
            chosen.setdefault(heading_key(text), []).append((field, order))
    stems = {
        heading_key(alias): field
        for field in form.fields
        for alias in (_UNIT_IN_NAME.sub("", field.name), *field.aliases.split())
    }
    second_stems = {heading_key(alias): field for field in form.fields for alias in field.second_aliases.split()}
    # A cut name counts only whole: diameter_mm is not the cut name diameter_m followed by the unit m.
    cut = {
        field.name[:_SHAPEFILE_NAME_LENGTH]: field for field in form.fields if form.medium == "map" and _is_cut(field)
    }
    found = []
    for position, text in enumerate(row):
        if not text:
            continue
        key = heading_key(text)
        if chosen and key not in chosen and (bracketed := _BRACKETED.fullmatch(key)) and bracketed[1] in chosen:
            key = bracketed[1] if bracketed[2] in UNITS else key  # the unit came from another row
        if key in chosen:
            found += [Heading(one, position, text, _unit_of_chosen(text, one), 0, at) for one, at in chosen[key]]
        elif text.lower() in cut:
            found.append(Heading(cut[text.lower()], position, text, "", 1))
        elif match := _stem_and_unit(key, stems):
            field, unit = match
            found.append(Heading(field, position, text, unit, 2 if unit and _scale(field, unit) is None else 1))
        elif (match := _stem_and_unit(key, second_stems)) and not (
            match[1] and match[0].column.unit and _scale(*match) is None
        ):
            found.append(Heading(match[0], position, text, match[1], SECOND_CHOICE))
    best = {heading.field.name: heading.rank for heading in sorted(found, key=lambda heading: -heading.rank)}
    return [heading for heading in found if heading.rank == best[heading.field.name]]


def unmet_needs(headings: Sequence[Heading], form: Form, recipe: Recipe) -> list[list[list[str]]]:
    names = {heading.field.name for heading in headings if not recipe.settles(heading.field.name)} | set(recipe.set)
    names |= {
        one.name for one in form.fields if one.name in form.needs and one.column.nullable and recipe.settles(one.name)
    }
    return [options for options in form.alternatives if not any(names.issuperset(option) for option in options)]


def with_stated_unit(heading: Heading, recipe: Recipe) -> Heading:
    """A recipe's unit outranks the heading's. A post that has none is in kilometres."""
    if stated := recipe.units.get(heading.field.name):
        return heading._replace(unit=plain(stated))
    return heading._replace(unit="kp") if heading.is_post and not heading.unit else heading


def scale_of(heading: Heading) -> float | None:
    """The factor from the heading's unit to the field's; None if it is no unit of the field."""
    if not heading.unit or heading.field.column.type not in ("float", "integer"):
        return 1.0
    return _scale(heading.field, heading.unit)


def _scale(field: Field, unit: str) -> float | None:
    return scale_between(unit, field.name, field.column.unit)


def _is_cut(field: Field) -> bool:
    return len(field.name) > _SHAPEFILE_NAME_LENGTH


def _stem_and_unit(key: str, stems: Mapping[str, Field]) -> tuple[Field, str] | None:
    if key in stems:
        return stems[key], ""
    if len(key) > _LONGEST_HEADING:
        return None
    if (bracketed := _BRACKETED.fullmatch(key)) and (match := _stem_and_unit(bracketed[1], stems)):
        return match[0], bracketed[2] or match[1]
    for length in range(1, 8):
        stem, unit = key[:-length], key[-length:]
        if unit in UNITS and stem in stems and stems[stem].column.unit:
            return stems[stem], unit
    return None


def _unit_of_chosen(text: str, field: Field) -> str:
    """A heading that the user chose may be anything, so its ending counts only if it is a unit of the field."""
    if (bracketed := _BRACKETED.fullmatch(heading_key(text))) and bracketed[2] and _scale(field, bracketed[2]):
        return bracketed[2]
    ending = re.search(r"(?:[(\[〔【_ ]|[^\x00-\x7f])([a-zμ%][a-z0-9/.+-]*)[)\]〕】]?$", plain(text))
    return ending[1] if ending and _scale(field, ending[1]) is not None else ""

"""Which field a heading names, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from transforms.readers.cells import plain
from transforms.readers.files import Refusal
from transforms.readers.units import UNITS, scale_between
from transforms.sources.source import Field, Form

_UNIT_IN_NAME = re.compile(r"_(m|cm|mm|pct|kn_m3|g_cm3|gal)$")
_BRACKETED = re.compile(r"(.+?)[(\[〔【](.*)[)\]〕】]")
_SHAPEFILE_NAME_LENGTH = 10
_LONGEST_HEADING = 100


class Heading(NamedTuple):
    field: Field
    position: int
    text: str
    unit: str
    """As written; empty where the heading gives none."""
    rank: int
    """Of two headings for one field the lower counts: 0 named in the settings, 1 known, 2 known but for a bracket."""


def heading_key(text: str) -> str:
    return re.sub(r"[\s_.]+", "", plain(text))


def match_headings(row: Sequence[str], form: Form, named: Mapping[str, str]) -> list[Heading]:
    """The cells of a row that name a field of the form. `named` is the setting `columns`."""
    fields = {field.name: field for field in form.fields}
    chosen = {heading_key(text): fields[name] for name, text in named.items() if name in fields}
    stems = {
        heading_key(alias): field
        for field in form.fields
        for alias in (_UNIT_IN_NAME.sub("", field.name), *field.aliases.split())
    }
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
            found.append(Heading(chosen[key], position, text, _unit_of_chosen(text, chosen[key]), 0))
        elif text.lower() in cut:
            found.append(Heading(cut[text.lower()], position, text, "", 1))
        elif match := _stem_and_unit(key, stems):
            field, unit = match
            found.append(Heading(field, position, text, unit, 2 if unit and _scale(field, unit) is None else 1))
    best = {heading.field.name: heading.rank for heading in sorted(found, key=lambda heading: -heading.rank)}
    return [heading for heading in found if heading.rank == best[heading.field.name]]


def unmet_needs(headings: Sequence[Heading], form: Form) -> list[list[list[str]]]:
    names = {heading.field.name for heading in headings}
    return [options for options in form.alternatives if not any(names.issuperset(option) for option in options)]


def check_distinct(headings: Sequence[Heading], place: str) -> None:
    seen: dict[str, str] = {}
    for heading in headings:
        name = heading.field.name
        if name in seen:
            message = f"Two headings stand for {name}: remove or rename one, or choose one with the setting `columns`."
            raise Refusal("repeated_heading", message, f"{seen[name]}, {heading.text}", place)
        seen[name] = heading.text


def scale_of(heading: Heading, place: str) -> float:
    """The factor from the heading's unit to the field's."""
    column = heading.field.column
    if not heading.unit or column.type not in ("float", "integer"):
        return 1.0
    scale = _scale(heading.field, heading.unit)
    if scale is None:
        cure = f"head the column {column.name}" + (f", with values in {column.unit}" if column.unit else "")
        raise Refusal("unknown_unit", f"The heading's unit is not one for {column.name}: {cure}.", heading.text, place)
    return scale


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
    ending = re.search(r"(?:[(\[〔【_ ]|[^\x00-\x7f])([a-zμ%][a-z0-9/.+-]*)[)\]〕】]?$", plain(text))
    return ending[1] if ending and _scale(field, ending[1]) is not None else ""

"""Headers that take several rows: groups above their columns, units below them, or one unit in the title."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from transforms.readers.layout.header.headings import Heading, heading_key, match_headings, unmet_needs
from transforms.settings.sources.section import Recipe
from transforms.sources.source import Form
from transforms.values.cells import plain
from transforms.values.units import UNITS, scale_between

_NUMBER_FIRST = re.compile(r"[-+]?\d(?!\d%粒径)")
_TITLE_UNIT = re.compile(r"(?:単位|units?)[\s:=は(]*(mm|cm|km|m)(?![a-z/\d])")
_WITH_BRACKET = re.compile(r"(.*?)(?:[(\[](.*)[)\]])?")
_PARTS_OF_A_DEGREE = {"分", "秒"}
_WHOLE_OF_A_GROUP = {"計", "合計", "全体", "total"}


def header_at(rows: Sequence[Sequence[str]], form: Form, recipe: Recipe) -> tuple[Sequence[str], int]:
    """The header that would start at the first of these rows, as one row, and how many rows it takes."""
    header, height = rows[0], 1
    if (joined := _joined(rows, form, recipe)) and not _is_title_above_groups(rows, form, recipe):
        header, height = joined, 2
    if len(rows) > height and _is_unit_row(rows[height], rows[height - 1]):
        header = [_with_unit(*pair) for pair in zip_longest(header, rows[height], fillvalue="")]
        height += 1
    return header, height


def groups_of(rows: Sequence[Sequence[str]], width: int) -> list[str]:
    """The group heading above each column of a header that takes these rows."""
    groups, group = [""] * width, ""
    if len(rows) > 1 and not _is_unit_row(rows[1], rows[0]):
        for position, (top, below) in enumerate(zip_longest(*rows[:2], fillvalue="")):
            group = (top.strip() or group) if below.strip() and below != top else ""
            groups[position] = group
    return groups


def with_title_unit(headings: Sequence[Heading], above: Sequence[Sequence[str]]) -> list[Heading]:
    """単位：mm above a table holds for its thicknesses and displacements, and 単位：km for its distances."""
    units = set(_TITLE_UNIT.findall(plain(" ".join(cell for row in above for cell in row))))
    if len(units) != 1:
        return list(headings)
    unit = units.pop()
    bare = [heading for heading in headings if not heading.unit and heading.field.name not in ("x", "y")]
    short, long = ([heading for heading in bare if heading.field.column.unit == own] for own in ("cm", "m"))
    takers = short if unit in ("mm", "cm") else long or short
    return [heading._replace(unit=unit) if heading in takers else heading for heading in headings]


def _bare(cell: str) -> str:
    return heading_key(cell).strip("()[]")


def _is_unit_row(row: Sequence[str], header: Sequence[str]) -> bool:
    pairs = zip_longest(row, header, fillvalue="")
    return all(_bare(cell) in UNITS or _bare(cell) in ("", "-", "単位", _bare(name)) for cell, name in pairs)


def _with_unit(name: str, below: str) -> str:
    unit = _bare(below)
    return f"{name}({unit})" if unit in UNITS and _split(name)[1] != unit else name


def _split(text: str) -> tuple[str, str]:
    """A heading's name, and what it has in brackets."""
    match = _WITH_BRACKET.fullmatch(heading_key(text))
    return (match[1], match[2] or "") if match else (text, "")


def _is_title_above_groups(rows: Sequence[Sequence[str]], form: Form, recipe: Recipe) -> bool:
    return not match_headings(rows[0], form, recipe) and _joined(rows[1:], form, recipe) is not None


def _joined(rows: Sequence[Sequence[str]], form: Form, recipe: Recipe) -> list[str] | None:
    """None unless the second row divides the first, as 表層 and 路盤 divide 舗装厚."""
    if len(rows) < 2:
        return None
    upper, lower = rows[:2]
    if _is_unit_row(lower, upper) or any(_NUMBER_FIRST.match(plain(cell)) for cell in lower):
        return None
    pairs = [(top.strip(), below.strip()) for top, below in zip_longest(upper, lower, fillvalue="")]
    is_whole = not unmet_needs(match_headings(lower, form, recipe), form, recipe)  # then the upper row may be a title
    # A form that can do without its kind may still have it in the upper row.
    lacks_kind = bool(form.foreign) and all(h.field.name != "kind" for h in match_headings(lower, form, recipe))
    header, divides, group, group_unit = [], False, "", None
    for position, (top, below) in enumerate(pairs):
        if top:
            group, group_unit = top, None
        if not below or below == top:
            header.append(top)
            group = ""
            continue
        name, unit = _split(group)
        next_top, next_below = pairs[position + 1] if position + 1 < len(pairs) else ("", "")
        spans = bool(group) and (not top or (bool(next_below) and next_top in ("", top)))
        options = [below] if is_whole and not lacks_kind else [below, name + below, below + name]
        found = next((h for option in options for h in match_headings([option], form, recipe)), None)
        divides |= spans or found is not None
        if found:
            # Where a group ends is not written, so its unit passes only to columns like its first.
            own = found.field.column.unit
            group_unit = group_unit or own
            fits = unit and own == group_unit and scale_between(unit, found.field.name, own) is not None
            header.append(f"{found.text}({unit})" if fits and not found.unit else found.text)
        elif _bare(below) in _WHOLE_OF_A_GROUP and group:
            header.append(group)
        elif is_whole and not (lacks_kind and not spans and match_headings([group], form, recipe)):
            header.append(below)
        elif _bare(below) in UNITS | _PARTS_OF_A_DEGREE:
            header.append(f"{name}({_bare(below)})")
        else:
            header.append(f"{group} / {below}" if spans else group)
    return header if divides else None

"""Headers that take several rows: groups above their columns, and units below them."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from transforms.readers.layout.header.headings import (
    Heading,
    heading_key,
    match_headings,
    unmet_needs,
)
from transforms.readers.layout.header.spread_columns import BLOWS_OR_PENETRATION, STEP
from transforms.settings.sources.section import Recipe
from transforms.sources.source import Field, Form
from transforms.values.cells import plain
from transforms.values.meanings import DATUM, LEVEL, NOTATION, POSITIONS, meaning_of
from transforms.values.units import UNITS, scale_between

Rows = Sequence[Sequence[str]]
Spans = Sequence[Sequence[tuple[int, int]]]

_NUMBER_FIRST = re.compile(r"[-+]?\d(?!\d(%粒径|進|cm(ごと|毎)))|[(\[]\d+[.,]")
_WITH_BRACKET = re.compile(r"(.*?)(?:[(\[](.*)[)\]])?")
_PARTS = {"分", "秒", "′", "′′", "'", '"', "min", "sec", "no", "k", "+", "+m", "プラス", "端数", "offset"}
_WHOLE_OF_A_GROUP = {"計", "合計", "全体", "total"}
_TITLE = re.compile(r"単位|(表|帳|一覧|調書)$")
# No source has a width, so such a group says nothing of a column that happens to stand after it.
OF_WIDTHS = re.compile(r"(道路|車道|歩道|全)?幅員?(\(.*\))?|width")
_OF_HEIGHTS = re.compile(r"(地下|孔内)?水位|深度|深さ|高さ|[上下]端|depth|level|")


def as_one_row(rows: Rows, spans: Spans, form: Form, recipe: Recipe) -> tuple[Sequence[str], list[str], int]:
    """The header that starts at the first row, the group above each column, and the number of rows that they take."""
    cells, groups, height = _stacked(rows, spans, form, recipe)
    while len(rows) > height and any(is_unit_row(rows[height], above) for above in (rows[height - 1], cells)):
        cells = [_with_unit(*pair) for pair in zip_longest(cells, rows[height], fillvalue="")]
        height += 1
        if len(rows) > height and not any(_says_only_how(_bare(cell)) for cell in rows[height]):
            break  # below km and m, a second row may give the other columns' units
    return cells, groups, height


def _stacked(rows: Rows, spans: Spans, form: Form, recipe: Recipe) -> tuple[Sequence[str], list[str], int]:
    if _has_three_rows(rows, spans, form, recipe) and (joined := _joined(rows[:3], spans, form, recipe)):
        return *joined, 3
    if joined := _joined(rows[:2], spans, form, recipe):
        is_title = not match_headings(rows[0], form, recipe) and _joined(rows[1:3], spans[1:], form, recipe)
        if not is_title:
            return *joined, 2
    return rows[0], [], 1


def _has_three_rows(rows: Rows, spans: Spans, form: Form, recipe: Recipe) -> bool:
    """The third row divides a group, and has nothing under a heading that stands alone, as a record would."""
    if len(rows) < 3 or is_unit_row(rows[2], rows[1]) or _has_values(rows[:3]):
        return False
    upper, whole = _paths(rows[:2], spans), _paths(rows[:3], spans)
    alone = [
        one.position
        for row in rows[:2]
        for one in match_headings(row, form, recipe)
        if one.field.column.type == "text" or len(whole[one.position]) == 1
    ]
    tops = [cell for cell in rows[0] if cell.strip()]
    is_title = not match_headings(rows[0], form, recipe) and not all(_says_only_how(_bare(top)) for top in tops)
    if is_title or not alone or any(len(whole[at]) > len(upper[at]) for at in alone):
        return False
    return any(len(path) > 1 and at < len(rows[2]) and path[-1] == rows[2][at].strip() for at, path in enumerate(whole))


def _has_values(rows: Rows) -> bool:
    """Whether a number stands below the first row, other than the steps of a test such as 0～10."""
    for depth, row in enumerate(rows[1:], 1):
        for at, cell in enumerate(row):
            if _NUMBER_FIRST.match(plain(cell)):
                above = (next(filter(str.strip, reversed(upper[: at + 1])), "") for upper in rows[:depth])
                is_step = STEP.fullmatch(heading_key(cell)) and BLOWS_OR_PENETRATION.search(plain("".join(above)))
                if not is_step or sum(bool(STEP.fullmatch(heading_key(other))) for other in row) < 3:
                    return True
    return False


def _paths(rows: Rows, spans: Spans) -> list[list[str]]:
    """For each column its headings from the top down. A group ends with its merged cell, or else at the next one."""
    columns = [[cell.strip() for cell in column] for column in zip_longest(*rows, fillvalue="")]
    paths: list[list[str]] = []
    open_groups: dict[int, tuple[str, int]] = {}
    for at, column in enumerate(columns):
        if not any(column):  # a further part of its neighbour, or a gap that ends any group that is not merged over it
            open_groups = {depth: group for depth, group in open_groups.items() if at <= group[1] < len(columns)}
            paths.append([])
            continue
        lowest = max((depth for depth, text in enumerate(column) if text and text not in column[:depth]), default=0)
        path = []
        for depth, text in enumerate(column[: lowest + 1]):
            if text and open_groups.get(depth, ("",))[0] != text:
                open_groups = {above: group for above, group in open_groups.items() if above < depth}
            if text and depth < lowest:
                open_groups[depth] = text, next((last for first, last in spans[depth] if first == at), len(columns))
            group, last = open_groups.get(depth, ("", 0))
            path.append(text or (group if at <= last else ""))
        open_groups = {depth: group for depth, group in open_groups.items() if depth < lowest}
        paths.append(list(dict.fromkeys(filter(None, path))))
    return paths


def _joined(rows: Rows, spans: Spans, form: Form, recipe: Recipe) -> tuple[list[str], list[str]] | None:
    """None unless the lower rows divide the first, as 表層 and 路盤 divide 舗装厚."""
    if len(rows) < 2 or (len(rows) == 2 and is_unit_row(rows[1], rows[0])) or _has_values(rows):
        return None
    lowest = match_headings(rows[-1], form, recipe)
    is_whole = not unmet_needs(lowest, form, recipe)  # then the upper row may be a title
    # A form that can do without its kind may still have it in the upper row.
    lacks_kind = bool(form.foreign) and all(one.field.name != "kind" for one in lowest)
    paths = _paths(rows, spans)
    header, divides = [], False
    first_units: dict[str, str | None] = {}
    for at, path in enumerate(paths):
        if not path or (len(path) == 1 and at < len(rows[0]) and rows[0][at].strip()):
            header.append("".join(path))
            continue
        neighbours = (*paths[max(at - 1, 0) : at], *paths[at + 1 : at + 2])
        is_shared = len(path) > 1 and any(len(other) > 1 and other[0] == path[0] for other in neighbours)
        text, found = _named(path, form, recipe)
        divides |= is_shared or found is not None
        if found:
            header.append(_with_groups(text, found, path, first_units))
        elif is_whole and not text and not (lacks_kind and not is_shared and match_headings(path[:1], form, recipe)):
            header.append(path[-1])
        else:
            header.append(text or (" / ".join(path) if is_shared else path[0]))
    return (header, [path[-2] if len(path) > 1 else "" for path in paths]) if divides else None


def _named(path: Sequence[str], form: Form, recipe: Recipe) -> tuple[str, Heading | None]:
    """The heading that a column's own words make with its groups; empty where they make none."""
    *groups, own = path
    if groups and STEP.fullmatch(heading_key(own)) and BLOWS_OR_PENETRATION.search(plain("".join(groups))):
        return " / ".join(path), None
    bare, names = _bare(own), [_split(group)[0] for group in reversed(groups) if "単位" not in group]
    is_part = bare in _PARTS or _says_only_how(bare)
    options = [] if is_part and not LEVEL.match(bare) else [text for name in names for text in (name + own, own + name)]
    stem, bracket = _split(own)
    if groups and (is_part or {bare, stem} & _WHOLE_OF_A_GROUP):
        whole = _named(groups, form, recipe)[0] or groups[-1]
        whole += f"({bracket})" if stem in _WHOLE_OF_A_GROUP and bracket else ""
        options = [*options[:2] * (stem == "標高"), f"{_split(whole)[0]}({bare})" if is_part else whole]
        options += [own] if not is_part or stem == "標高" else []
        fallback = options[-1] if is_part else whole
    else:
        options, fallback = [*options, own], ""
    found = next((one for option in options for one in match_headings([option], form, recipe)), None)
    if not found and not is_part and {bare, stem} & _WHOLE_OF_A_GROUP and BLOWS_OR_PENETRATION.search(plain(fallback)):
        counted = "貫入量" if re.search("貫入量|penetration", plain(groups[-1])) else "打撃回数"
        found = next(iter(match_headings([counted], form, recipe)), None)
    return (found.text, found) if found else (fallback, None)


def _with_groups(text: str, found: Heading, path: Sequence[str], first_units: dict[str, str | None]) -> str:
    """The heading, with what its groups say of it in brackets. Its own words count first."""
    field = found.field
    has_unit, has_datum, has_level = bool(found.unit), bool(found.datums), bool(found.level)
    for group in reversed(path[:-1]):
        name, bracket = _split(group)
        said, unit = meaning_of(heading_key(group), field.name), _unit_of(name, bracket, field)
        # Where a group ends is not always written, so its unit passes only to columns like its first.
        first_units[group] = first_units.get(group) or field.column.unit
        is_of_others = _TITLE.search(name) or OF_WIDTHS.fullmatch(name)
        if unit and first_units[group] == field.column.unit and not has_unit and not is_of_others:
            text, has_unit = f"{text}({unit})", True
        if field.name in POSITIONS and said.datums and not has_datum:
            text, has_datum = f"{text}({'、'.join(one[0] for one in DATUM.finditer(heading_key(group)))})", True
        is_of_heights = _OF_HEIGHTS.fullmatch(LEVEL.sub("", name)) or name in text or _says_only_how(name)
        names_a_depth = re.search("深|depth", path[-1].lower())
        is_more_exact = found.level == "tp" and LEVEL.match(bracket)  # 標高 under 地下水位(A.P.m)
        if said.level and is_of_heights and (is_more_exact or not (has_level or names_a_depth)):
            text, has_level = f"{text}({said.level})", True
    return text


def _unit_of(name: str, bracket: str, field: Field) -> str:
    units = (meaning_of(text, field.name).unit for text in (bracket, name))
    return next((unit for unit in units if unit and scale_between(unit, field.name, field.column.unit)), "")


def _bare(cell: str) -> str:
    return re.sub(r"[()\[\]]", "", heading_key(cell))


def _says_only_how(bare: str) -> bool:
    """Whether it is a unit, a datum, a notation or a level, and no name."""
    rest = LEVEL.sub("", NOTATION.sub("", DATUM.sub("", bare))).strip("(),、")
    return bool(bare) and (not rest or rest in UNITS)


def is_unit_row(row: Sequence[str], header: Sequence[str]) -> bool:
    pairs = ((_bare(cell), name) for cell, name in zip_longest(row, header, fillvalue=""))
    return all(
        bare in ("", "-", "単位", _bare(name))
        or bare in UNITS - {"10進", "十進", "度分秒"}
        or (_says_only_how(bare) and name.strip())
        for bare, name in pairs
    )


def _with_unit(name: str, below: str) -> str:
    unit = _bare(below)
    return f"{name}({unit})" if _says_only_how(unit) and unit not in (_split(name)[1], _bare(name)) else name


def _split(text: str) -> tuple[str, str]:
    """A heading's name, and what it has in brackets."""
    match = _WITH_BRACKET.fullmatch(heading_key(text))
    return (match[1], match[2] or "") if match else (text, "")

"""Values that take several columns: which columns those are, by their headings or else by what they hold."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from transforms.readers.layout.header.headings import Heading, Spread, best_headings, heading_key, scale_of
from transforms.sources.source import Form
from transforms.values import joining
from transforms.values.cells import UNKNOWN_MARKS, plain
from transforms.values.meanings import DATUM, NOTATION
from transforms.values.units import UNITS

_AXES = {"lon": r"経度|東経|lon\w*?", "lat": r"緯度|北緯|lat\w*?"}
_DEGREES = r"\(?(度|°|deg(ree)?s?)\)?"
_MINUTES_AND_SECONDS = (r"\(?(分|['′’]|min(ute)?s?)\)?", r"""\(?(秒|["”]|′′|sec(ond)?s?)\)?""")
_OFFSET = r"\(?(\+|\+?m|\+\(m\)|プラス|端数|offset)\)?(\(m\))?"
_ENDING = re.compile(r"\(?(no|km?|kp|m|測点)\)?$")
_WHOLE = r"\d+(\.0*)?"
_SIXTIETHS = r"[0-5]?\d(\.\d*)?"
_MARK = r"""no\.?|測点|[-+]|k[mp]?\+?|m|[°度分秒'′"]|′′"""
BLOWS_OR_PENETRATION = re.compile(r"打撃|貫入|n値|blow|penetration")
STEP = re.compile(r"(\d+)(?:cm)?[~〜-](\d+)\(?(?:cm)?\)?|([123]0)(?:cm)?|第?([123])(?:回目?|st|nd|rd)?")


class Grid(NamedTuple):
    """A header as one row, with the first rows below it."""

    cells: Sequence[str]
    rows: Sequence[Sequence[str]]
    merged: Sequence[tuple[int, int]] = ()

    def key(self, at: int) -> str:
        """A datum or a notation does not tell one part from another."""
        return NOTATION.sub("", DATUM.sub("", heading_key(self.cells[at]))).replace("()", "")

    def texts(self, at: int) -> list[str]:
        return [plain(row[at]) if at < len(row) else "" for row in self.rows]

    def holds(self, at: int, pattern: str) -> bool:
        """Most of its filled cells do: a note or a slip must not change how the others are read."""
        filled = [text for text in self.texts(at) if text not in UNKNOWN_MARKS]
        return 2 * sum(re.fullmatch(pattern, text) is not None for text in filled) > len(filled)

    def run(self, start: int, labels: str = "") -> list[int]:
        """The columns after this one that have no heading of their own, repeat its heading, or have these labels."""
        end = start + 1
        while end < len(self.cells) and (self.key(end) in ("", self.key(start)) or re.fullmatch(labels, self.key(end))):
            end += 1
        return list(range(start + 1, end))


def with_spreads(found: Sequence[Heading], grid: Grid, form: Form) -> list[Heading]:
    """The headings, each with the further columns of its value. Those columns head nothing themselves."""
    headings: list[Heading] = []
    for heading in found:
        if not any(one.field is heading.field and heading.position in one.columns for one in headings):
            finder = _FINDERS.get(heading.field.name, _with_unit_column)
            heading = finder(heading, grid, found)
            is_whole = finder is _chainage and not heading.spread
            headings.append(_with_unit_column(heading, grid, found) if is_whole else heading)
    # 起点No. with no offset beside it may be the number of anything.
    headings = [one for one in headings if one.spread or one.unit != "no" or one.field.name not in _FINDERS]
    return _with_steps(headings, grid, form) if any(field.name == "blows" for field in form.fields) else headings


def _angle(heading: Heading, grid: Grid, _: Sequence[Heading]) -> Heading:
    start, parts = heading.position, _headed_angle_parts(heading, grid)
    run = grid.run(start) if parts == [None, None] else []
    # Other rows may have decimal degrees in the first column alone.
    parted = grid._replace(rows=[row for row in grid.rows if run and "".join(row[run[0] : run[-1] + 1]).strip()])
    if parted.holds(start, rf"{_WHOLE}[°度]?"):
        marks = [at for at in run if grid.holds(at, _MARK)]
        numbers = [at for at in run if at not in marks and any(grid.texts(at))][:2]
        if numbers and all(grid.holds(at, rf"{_SIXTIETHS}\D*") for at in numbers):
            spread = Spread(joining.angle, (start, *numbers), tuple(marks))
            return heading._replace(spread=spread, unit="")
    if parts == [None, None]:
        return heading
    return heading._replace(spread=Spread(joining.angle, (start, *parts)), unit="")


def _headed_angle_parts(heading: Heading, grid: Grid) -> list[int | None]:
    """Where its minutes and seconds are: next to it, or anywhere under headings that name its axis."""
    keys, start = [grid.key(at) for at in range(len(grid.cells))], heading.position
    stem = re.sub(rf"(?<![経緯]){_DEGREES}$", "", keys[start])
    axis = f"({_AXES[heading.field.name]}|{re.escape(stem)})"
    # Beside a column of decimal degrees, the parts belong to the heading that says 度.
    has_rival = any(re.fullmatch(axis + _DEGREES, key) for key in keys if key != keys[start])
    found: list[int | None] = []
    for offset, part in enumerate(_MINUTES_AND_SECONDS, 1):
        if start + offset < len(keys) and all(found) and re.fullmatch(f"{axis}?{part}", keys[start + offset]):
            found.append(start + offset)
        else:
            named = (at for at, key in enumerate(keys) if re.fullmatch(axis + part, key) and not has_rival)
            found.append(next(named, None))
    return found


def _chainage(heading: Heading, grid: Grid, found: Sequence[Heading]) -> Heading:
    """Kilometres and metres, or a station and its offset."""
    start, run = heading.position, _chainage_run(heading, grid)
    before = [start - 1] if start and not grid.key(start - 1) and grid.holds(start - 1, r"no\.?") else []
    if not (run or before or (heading.unit == "no" and heading.text.endswith(")"))):
        return heading
    marks = [at for at in (*before, start, *run) if grid.holds(at, _MARK)]
    numbers = [at for at in (start, *run) if at not in marks and (at == start or grid.key(at) or any(grid.texts(at)))]
    if not numbers or not grid.holds(numbers[0], rf"(no\.? ?)?{_WHOLE} ?(k[mp]?)?\+?"):
        return heading
    major, minor = numbers[0], numbers[1] if len(numbers) > 1 else None
    if minor is not None and not _is_offset(grid, minor, start):
        minor = None
    says_station = heading.unit == "no" or any(grid.holds(at, r"(no|測点).*") for at in (*marks, major))
    says_post = any(grid.holds(at, r".*kp?\+?") for at in (*marks, major)) or heading.unit == "k"
    says_km = heading.unit in ("km", "kp") or heading.is_post or heading.field.name == "kp_km"
    says_km |= any(grid.holds(at, r".*km") for at in (*marks, major))
    if minor is None and not (says_station and (marks or heading.unit == "no")):
        return heading
    if minor is not None:
        is_marked = bool(marks) or grid.holds(minor, r"\+.*") or grid.key(minor) not in ("", grid.key(start))
        is_merged = any(first <= start and minor <= last for first, last in grid.merged)
        ends = [one for one in found if one.field.name in ("from_m", "to_m")]
        are_both = len({one.field.name for one in ends if _chainage_run(one, grid)}) > 1
        pairs = list(zip(grid.texts(major), grid.texts(minor), strict=True))
        are_alternatives = any(b and not a for a, b in pairs) and not any(a and b for a, b in pairs)
        if are_alternatives or not (is_marked or is_merged or are_both or says_station or says_post or says_km):
            return heading
    is_station = says_station or not (says_post or says_km)
    join = joining.station if is_station else joining.post if says_post else joining.kilometres_and_metres
    sign = next((at for at in marks if grid.holds(at, r"[-+]")), None)
    unit = "kp" if heading.unit == "kp" else ""
    rank = min(heading.rank, 1)
    return heading._replace(spread=Spread(join, (major, minor, sign), (start, *marks)), unit=unit, rank=rank)


def _is_offset(grid: Grid, at: int, start: int) -> bool:
    """One that is headed as an offset is, unless it holds the whole distance again."""
    if grid.key(at) in ("", grid.key(start)):
        return grid.holds(at, r"[-+]? ?\d{1,3}([.,]\d*)? ?m?")
    return not grid.holds(at, r"(\d{4,}|\d+,\d{3})(\.\d*)? ?m?")


def _chainage_run(heading: Heading, grid: Grid) -> list[int]:
    stem = re.escape(_ENDING.sub("", grid.key(heading.position)))
    return grid.run(heading.position, rf"({stem})?{_OFFSET}")


def _with_unit_column(heading: Heading, grid: Grid, _: Sequence[Heading]) -> Heading:
    """A number, with its unit in the next column."""
    at = heading.position + 1
    if (
        not heading.field.column.unit
        or at >= len(grid.cells)
        or grid.key(at).split("/")[-1] not in ("", "単位", "unit")
    ):
        return heading
    units = set(grid.texts(at)) & UNITS
    if not any(scale_of(heading._replace(unit=unit)) for unit in units):
        return heading
    return heading._replace(spread=Spread(joining.number_and_unit, (heading.position, at)))


def _with_steps(headings: list[Heading], grid: Grid, form: Form) -> list[Heading]:
    """Blows and penetration by 10 cm. A total counts where the row has one, and else the steps do."""
    fields = {field.name: field for field in form.fields}
    steps: dict[str, list[int]] = {"blows": [], "penetration_cm": []}
    for at in range(len(grid.cells)):
        if name := step_of(grid.cells[at]):
            steps[name].append(at)
    sums = []
    for heading in (one for one in headings if one.field.name in steps):
        if not steps[heading.field.name] and (unheaded := _unheaded_steps(heading, grid)):
            steps[heading.field.name] = unheaded[:3]
            sums += [heading._replace(position=at) for at in unheaded[3:]]
    # A step is not the test, even where the other steps are not found.
    headings = sums + [
        one
        for one in headings
        if one.field.name not in steps
        or not (one.position in steps[one.field.name] or (one.rank and "10cm" in grid.key(one.position)))
    ]
    totals = {one.field.name: one for one in reversed(best_headings(headings))}
    blows, lengths = steps.values()
    if not (blows or lengths):
        return headings
    are_tens = len(blows) == 3 and len(lengths) in (0, 3) and _are_tens([grid.cells[at] for at in blows])
    columns = (*blows, *lengths) if lengths else (*blows, None, None, None)
    for name, join in (("blows", joining.blows), ("penetration_cm", joining.penetration)):
        total = totals.get(name)
        own = (steps[name] or blows or lengths)[0]
        if total is not None:
            spread = Spread(joining.first, (total.position,), tuple(steps[name]))
            spread = Spread(join, (total.position, *columns)) if are_tens else spread
            headings = [one._replace(spread=spread) if one is total else one for one in headings]
        elif are_tens and (name == "blows" or lengths or not any(one.field.name == "n_value" for one in headings)):
            unit = "" if name == "blows" else "mm" if lengths and "mm" in grid.key(own) else "cm"
            headings.append(Heading(fields[name], own, grid.cells[own], unit, 1, spread=Spread(join, (None, *columns))))
    return headings


def step_of(text: str) -> str | None:
    """The field of which a heading such as 打撃回数 / 0～10 gives one step."""
    key = heading_key(text)
    if not BLOWS_OR_PENETRATION.search(key) or not _step_label(text):
        return None
    return "penetration_cm" if re.search("貫入量|貫入長|penetration", key) and "打撃" not in key else "blows"


def _step_label(text: str) -> re.Match[str] | None:
    key = heading_key(text)
    ending = re.search(rf"(?<![\d~〜-])(?:{STEP.pattern})\)?$", key)
    return ending or re.match(r"(\d+)(?:cm)?[~〜-](\d+)()()", key)


def _are_tens(texts: Sequence[str]) -> bool:
    """Steps of 15 cm begin with one that does not count, so 1, 2, 3 alone is not enough."""
    labels = [label.groups("") for text in texts if (label := _step_label(text))]
    if labels and all(first for first, *_ in labels):
        return all(int(last) - int(first) in (10, 100) for first, last, *_ in labels)
    return [label[2] for label in labels] == ["10", "20", "30"] or "10cm" in heading_key(texts[0]) or not labels


def _unheaded_steps(heading: Heading, grid: Grid) -> list[int]:
    """Under one merged heading: three steps and their sum, or three steps if it says that they are of 10 cm."""
    columns = [heading.position, *(at for at in grid.run(heading.position) if any(grid.texts(at)))]
    if len(columns) != 4:
        return columns if len(columns) == 3 and "10cm" in grid.key(heading.position) else []
    rows = zip(*map(grid.texts, columns), strict=True)
    sums = [sum(map(int, row[:3])) == int(row[3]) for row in rows if all(map(str.isdecimal, row))]
    return columns if 2 * sum(sums) > len(sums) else []


_FINDERS: dict[str, Callable[[Heading, Grid, Sequence[Heading]], Heading]] = {
    **dict.fromkeys(_AXES, _angle),
    **dict.fromkeys(("from_m", "to_m", "kp_km"), _chainage),
}

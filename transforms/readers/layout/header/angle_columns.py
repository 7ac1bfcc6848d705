"""An angle whose degrees, minutes and seconds each have a column."""

import re
from collections.abc import Sequence

from transforms.readers.layout.header.headings import Heading, heading_key
from transforms.values.cells import UNKNOWN_MARKS, plain

_AXES = {"lon": r"経度|東経|lon\w*?", "lat": r"緯度|北緯|lat\w*?"}
_DEGREES = r"\(?(度|deg(ree)?s?)\)?"
_PARTS = (r"\(?(分|min(ute)?s?)\)?", r"\(?(秒|sec(ond)?s?)\)?")


def part_columns(heading: Heading, header: Sequence[str]) -> list[int | None]:
    """Where its minutes and seconds are: next to it, or anywhere under headings that name its axis."""
    if heading.field.name not in _AXES:
        return [None, None]
    keys, start = [heading_key(text) for text in header], heading.position
    stem = re.sub(rf"{_DEGREES}$", "", keys[start])
    axis = f"({_AXES[heading.field.name]}|{re.escape(stem)})"
    # Beside a column of decimal degrees, the parts belong to the heading that says 度.
    has_rival = any(
        re.fullmatch(axis + _DEGREES, key) for key in keys[:start] + keys[start + 1 :] if key != keys[start]
    )
    found: list[int | None] = []
    for offset, part in enumerate(_PARTS, 1):
        if start + offset < len(keys) and all(found) and re.fullmatch(f"{axis}?{part}", keys[start + offset]):
            found.append(start + offset)
        else:
            named = (at for at, key in enumerate(keys) if re.fullmatch(axis + part, key) and not has_rival)
            found.append(next(named, None))
    return found


def joined_angle(degrees: str, minutes: str, seconds: str) -> str:
    """As one cell would hold it. Whole degrees with no minutes are left for the parser to refuse."""
    degrees, minutes, seconds = (
        "" if plain(one) in UNKNOWN_MARKS else plain(one) for one in (degrees, minutes, seconds)
    )
    if not (minutes or seconds) and not re.fullmatch(r"\d+\.?0*", degrees):
        return degrees
    return f"{re.sub(r'[.]0*$', '', degrees)}度{minutes}分{seconds and f'{seconds}秒'}"

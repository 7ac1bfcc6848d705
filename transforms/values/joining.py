"""The parts of a value, from cells of their own, as one cell would hold them.

Each takes plain text. Parts that make no value are given back side by side, for the parser to refuse.
"""

import re

from transforms.values.cells import UNKNOWN_MARKS

_MAJOR = re.compile(r"(?:no\.? ?|測点 ?)?(\d+)(?:\.0*)? ?(?:k[mp]?)?\+?")
_MINOR = re.compile(r"([-+]?) ?(\d{1,3}(?:\.\d+|,\d\d?)?) ?m?")
_STEP = re.compile(r"(\d+)回?(?: ?/ ?(\d+\.?\d*))?")
_NUMBER = re.compile(r"\d+\.?\d*")
_NO_PART = frozenset(["", "-", "ー", "―", "—", "–", "‐"])
_STEP_CM, _TEST_CM, _MOST_BLOWS = 10, 30, 50


def first(cell: str) -> str:
    return cell


def number_and_unit(number: str, unit: str) -> str:
    return number + unit if number[-1:].isdigit() and unit not in _NO_PART else number


def angle(degrees: str, minutes: str, seconds: str = "") -> str:
    """Whole degrees with no minutes are left for the parser to refuse."""
    degrees, minutes, seconds = (
        "" if one in UNKNOWN_MARKS else one.rstrip("°度分秒'′’\"”") for one in (degrees, minutes, seconds)
    )
    if not (minutes or seconds) and not re.fullmatch(r"\d+\.?0*", degrees):
        return degrees
    return f"{re.sub(r'[.]0*$', '', degrees)}度{minutes}分{seconds and f'{seconds}秒'}"


def station(number: str, offset: str, sign: str) -> str:
    parts = _major_and_minor(number, offset, sign)
    return _as_written(number, offset) if parts is None else f"No.{parts[0]}{parts[1]:+}"


def post(kilometres: str, metres: str, sign: str) -> str:
    parts = _major_and_minor(kilometres, metres, sign)
    return _as_written(kilometres, metres) if parts is None else f"{round(parts[0] + parts[1] / 1000, 9)}kp"


def kilometres_and_metres(kilometres: str, metres: str, sign: str) -> str:
    parts = _major_and_minor(kilometres, metres, sign)
    return _as_written(kilometres, metres) if parts is None else f"{round(parts[0] * 1000 + parts[1], 6)}m"


def _major_and_minor(major: str, minor: str, sign: str) -> tuple[int, float] | None:
    whole, rest = _MAJOR.fullmatch(major), _MINOR.fullmatch("0" if minor in _NO_PART else minor)
    if not (whole and rest):
        return None
    return int(whole[1]), float(rest[2].replace(",", ".")) * (-1 if "-" in (sign, rest[1]) else 1)


def _as_written(*parts: str) -> str:
    return "" if UNKNOWN_MARKS.issuperset(parts) else " | ".join(parts)


def blows(total: str, *steps: str) -> str:
    """`steps` are three of blows and three of penetration. A total that is not their sum is no value."""
    counts = _counted(steps)
    if total not in UNKNOWN_MARKS:
        differs = counts is not None and total.isdecimal() and int(total) != counts[0]
        return f"{'+'.join(filter(None, steps[:3]))} ≠ {total}" if differs else total
    return _as_written(*steps[:3]) if counts is None else str(counts[0])


def penetration(total: str, *steps: str) -> str:
    """Steps with no penetration of their own are in cm, whatever the column's unit is."""
    if total not in UNKNOWN_MARKS:
        return total
    counts = _counted(steps)
    return _as_written(*steps) if counts is None else f"{counts[1]:g}{'' if any(steps[3:]) else 'cm'}"


def _counted(steps: tuple[str, ...]) -> tuple[int, float] | None:
    """Blows and penetration. A step may be blank only where the test had stopped, or an earlier one went past it."""
    count, length, taken = 0, 0.0, 0
    for step, given in zip(steps[:3], steps[3:], strict=True):
        if step in _NO_PART and given in _NO_PART:
            continue
        found = _STEP.fullmatch(step)
        if not found or not (_NUMBER.fullmatch(given) if any(steps[3:]) else True):
            return None
        count, length, taken = count + int(found[1]), length + float(given or found[2] or _STEP_CM), taken + 1
    return (count, length) if taken == 3 or count >= _MOST_BLOWS or length >= _TEST_CM else None

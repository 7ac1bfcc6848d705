"""A number as its Excel format shows its meaning, at full precision: 0.35 as 35%, 1.2 as 1.2km, 12300 as 12k300.

Rounding, thousands, colours, padding and currency say nothing of the meaning, and are left out.
"""

import operator
import re
from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from transforms.values.void_cells import what_it_holds

_LONGEST_FORMAT = 255  # Excel's own limit
_TOKEN = re.compile(r'"[^"]*"|[\\!_*].|\[[^\]]*\]|(?i:general)|G/標準|[eE][-+]0+|[#?0]+/[#?\d]+|.', re.DOTALL)
_ANY_NUMBER = re.compile(r"(?i:general)|G/標準|@|[eE][-+]0+|[#?0]+/[#?\d]+")
_DATE_CODES = frozenset("ymdhsgeYMDHS")
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+\.?\d*)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DECORATION = " \u3000()（）+-−▲△±¥\\$"
# Words that only say what is counted, which the column says as well.
_COUNTER = re.compile(r"台(/日|/24h|/24時間)?|車線|本|個|件|[箇カヶか]所")
_ANGLE_AS_TIME = re.compile(r"\[h+\].*[°度]", re.IGNORECASE)
_PLACES = ("0", "#", "?")
_DIGIT, _POINT = "\0", "\1"


class _Section(NamedTuple):
    """One of the parts between a format's semicolons."""

    before: str
    digits: str
    """From the first digit to the last, with the words between them."""
    after: str
    least_digits: int
    power: int
    """Of ten: 2 for per cent, and -3 for a comma after the digits."""
    condition: Callable[[float], bool] | None


def has_meaning(code: str) -> bool:
    """Whether the format shows more than the bare number."""
    return bool(_ANGLE_AS_TIME.match(code)) or any(
        one.before or one.after or one.power or one.digits.strip(_DIGIT + _POINT) for one in _sections(code)
    )


def shown(value: object, code: str) -> str | None:
    """None where the format adds nothing to this value."""
    if isinstance(value, timedelta):
        return _angle(value) if _ANGLE_AS_TIME.match(code) else None
    sections = _sections(code)
    if isinstance(value, str):
        is_shown = value and sections and "@" in code and not what_it_holds(value)
        return f"{sections[-1].before}{value}{sections[-1].after}" if is_shown else None
    if not isinstance(value, (float, int)) or isinstance(value, bool) or not sections:
        return None
    section = sections[0] if len(sections) == 1 else _section_for(value, sections)
    if not section.digits:
        return section.before or None
    number = f"{abs(value) * 10.0**section.power:.15g}"
    if section.least_digits > 1 or len(section.digits) > 1:
        number = _in_places(number, section)
    if value >= 0:
        return f"{section.before}{number}{section.after}"
    if not section.before.endswith(("-", "+")):
        return f"{section.before}-{number}{section.after}"
    return f"{'-' if section is sections[0] else ''}{section.before}{number}{section.after}"


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    if sections[0].condition:
        return next((one for one in sections if not one.condition or one.condition(value)), sections[-1])
    # A zero that is shown as a dash or as nothing is still a zero.
    return sections[1] if value < 0 and sections[1].digits else sections[0]


def _in_places(number: str, section: _Section) -> str:
    """Digits that have no place of their own join the outermost one."""
    whole, _, decimals = (format(Decimal(number), "f") if "e" in number else number).partition(".")
    whole_places, _, decimal_places = section.digits.partition(_POINT)
    whole = whole.zfill(max(section.least_digits, whole_places.count(_DIGIT)))
    spare = len(whole) - whole_places.count(_DIGIT)
    text = whole[:spare] + "".join(map(operator.add, whole_places.split(_DIGIT), [*whole[spare:], ""]))
    if count := decimal_places.count(_DIGIT):
        decimals = decimals.ljust(count, "0")
        decimals = "".join(map(operator.add, decimal_places.split(_DIGIT), [*decimals[:count], decimals[count:]]))
    return f"{text}.{decimals}" if decimals else text


def _angle(span: timedelta) -> str:
    """Surveyors keep angles as hours, minutes and seconds, so that Excel carries at 60."""
    minutes, seconds = divmod(abs(span).total_seconds(), 60)
    return f"{'-' * (span.days < 0)}{minutes // 60:.0f}°{minutes % 60:.0f}′{seconds:.6f}".rstrip("0").rstrip(".") + "″"


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    """None of a date's format."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST_FORMAT]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    if next((token for token in parts[0] if token in _DATE_CODES or token in _PLACES), "") in _DATE_CODES:
        return ()
    return tuple(_section(tokens) for tokens in parts)


def _section(tokens: list[str]) -> _Section:
    text, power, condition = "", 0, None
    for token, following in pairwise([*tokens, ""]):
        if token in _PLACES or _ANY_NUMBER.fullmatch(token):
            text += _DIGIT
        elif token == "." and _POINT not in text and (text.endswith(_DIGIT) or following in _PLACES):
            text += _POINT
        elif token == "," and text.endswith((_DIGIT, _POINT)):
            power -= 0 if following in _PLACES else 3
        elif found := _CONDITION.fullmatch(token):
            condition = _test(*found.groups())
        elif token[0] not in "[_*":
            power += 2 * (token == "%")
            text += token[1:-1] if token[0] == '"' else token[-1]
    found = re.fullmatch("([^\0\1]*)(.*[\0\1])?(.*)", text, re.DOTALL)
    assert found
    before, digits, after = found.groups("")
    if not (before + after).strip(_DECORATION) or _COUNTER.fullmatch((before + after).strip(_DECORATION)):
        before = after = ""
    before, after = before.lstrip(" (（").rstrip("▲△").replace("−", "-"), after.strip()
    after = after.rstrip(")）") if text.lstrip().startswith(("(", "（")) else after
    if digits == f"{_DIGIT}+{_DIGIT * 3}" and not before and after in ("", "m"):
        digits, after = _DIGIT, "m"  # the plus only parts off the kilometres, where a typed one may part off stations
    whole, point, decimals = digits.partition(_POINT)
    # Places matter only among words, or as the zeros of a name such as B-01.
    whole = whole if whole.strip(_DIGIT + " ") else _DIGIT * bool(digits)
    digits = whole + (point + decimals if decimals.strip(_DIGIT) else "")
    zeros = (tokens[: tokens.index(".")] if "." in tokens else tokens).count("0")
    return _Section(before, digits, after, zeros if before or after else 1, power, condition)


def _test(comparison: str, limit: str) -> Callable[[float], bool]:
    return lambda value: _COMPARISONS[comparison](value, float(limit))

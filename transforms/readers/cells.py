"""From the text of cells to values. Each distinct text of a column is parsed once."""

import math
import re
import unicodedata
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from transforms.frames import Booleans, Floats
from transforms.readers import notations
from transforms.readers.files import Objects
from transforms.readers.units import scale_between
from transforms.sources.source import Field

UNKNOWN_MARKS = frozenset(
    [
        "-",
        "--",
        "---",
        "ー",
        "―",
        "—",
        "–",
        "‐",
        "?",
        "不明",
        "不詳",
        "未測定",
        "欠測",
        "未計測",
        "未定",
        "─",
        "n/a",
        "#n/a",
        "null",
        "nan",
        "unknown",
    ]
) | {""}
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) ?(\D.*)?", re.ASCII)
_CHAINAGES = ("from_m", "to_m")
_BELOW_GROUND = re.compile(r"^g\.?l\.? ?- ?(?=\d)")
_LEVEL_MARKS = {
    "elevation_m": re.compile(r"^(t\.?p|e\.?l)\.? ?=? ?"),
    **dict.fromkeys(("water_table_m", "top_m", "bottom_m", "start_depth_m", "depth_m"), _BELOW_GROUND),
}


def plain(text: str) -> str:
    """Half-width, lower case and trimmed."""
    return unicodedata.normalize("NFKC", text).casefold().replace("−", "-").strip()


def word_key(text: str) -> str:
    """A key under which `Sand boil` meets `sand_boil`."""
    return re.sub(r"[\s_]+|(?<=[a-z])-(?=[a-z])", "", plain(text))


def parse_column(cells: Objects, field: Field, scales: Floats | None = None) -> tuple[np.ndarray, Booleans]:
    """The values, and which cells could not be understood. Unknown is NaN among numbers, else None."""
    codes, texts = pd.factorize(cells)
    parse = _parser(field)
    values, bad = np.full(len(texts), None, object), np.zeros(len(texts), bool)
    for index, text in enumerate(texts):
        try:
            values[index] = parse(text)
        except (ValueError, OverflowError):
            bad[index] = True
    if field.column.type not in ("float", "integer"):
        return values[codes], bad[codes]
    numbers = values.astype(float)[codes]
    if scales is not None:
        # A cell's own unit outranks its heading's. Rounding keeps 50 mm from falling short of 5 cm.
        has_unit = np.array([_has_unit(field, plain(text)) for text in texts], bool)
        with np.errstate(over="ignore"):
            numbers = np.where((scales == 1) | has_unit[codes], numbers, np.round(numbers * scales, 9))
    return numbers, bad[codes] | np.isinf(numbers)


def expectation(field: Field) -> tuple[str, str]:
    """The finding code for a cell that is not understood, and what to write instead."""
    column = field.column
    if field.spelling:
        return "malformed_code", field.spelling[1]
    if column.values or column.type == "boolean":
        return "unknown_value", f"one of {', '.join(column.values or ('true', 'false'))}"
    if column.type == "date":
        return "not_a_date", "a date such as 2011-03-11"
    if column.unit == "degree":
        return "not_a_number", "decimal degrees, or degrees with minutes and seconds below 60"
    if column.name == "year":
        return "not_a_number", "one year, such as 1975 or 昭和50年"
    if column.name == "n_value":
        return (
            "not_a_number",
            "one number, 自沈, or blows over penetration such as 50/12cm, with no bound such as 50以上",
        )
    if column.name in _CHAINAGES:
        return "not_a_number", "metres or a post such as 1k200; a station such as No.5+20 does not tell its spacing"
    number = "one whole number" if column.type == "integer" else "one number"
    number += f" in {column.unit}" if column.unit else ""
    return "not_a_number", f"{number}, with no 約, range or bound"


def _parser(field: Field) -> Callable[[str], object]:
    column = field.column
    if field.patterns:
        return partial(_by_pattern, field)
    if field.spelling:
        return partial(_as_spelt, re.compile(field.spelling[0], re.ASCII))
    if column.type == "text" and not column.values:
        return lambda text: None if plain(text) in UNKNOWN_MARKS else text.strip()
    words = {word_key(value): value for value in column.values}
    words |= {word_key(word): value for value, others in field.words.items() for word in others.split()}

    def parse(text: str) -> object:
        if column.type == "float" and not text.isascii() and "No" in map(unicodedata.category, text):
            raise ValueError(text)  # made plain, 10² would be 102 and a footnote's ① a digit
        text = words.get(word_key(text), plain(text)) if words else plain(text)
        return None if text in UNKNOWN_MARKS or text == "na" else _value(field, text)

    return parse


def _as_spelt(spelling: re.Pattern[str], text: str) -> object:
    return None if plain(text) in UNKNOWN_MARKS else notations.groups(spelling, plain(text))[0]


def _by_pattern(field: Field, text: str) -> object:
    text = plain(text)
    return next((_value(field, value) for value, pattern in field.patterns.items() if re.search(pattern, text)), None)


def _value(field: Field, text: str) -> object:
    column = field.column
    if column.type == "date":
        return notations.parse_date(text)
    if column.type == "boolean":
        return bool(("false", "true").index(text))
    if column.values:
        return column.values[column.values.index(text)]
    if column.name == "year":
        return notations.parse_year(text)
    if column.unit == "degree":
        text = notations.without_hemisphere(text, column.name)
        if (degrees := notations.sexagesimal_degrees(text)) is not None:
            return degrees
    elif column.name == "n_value" and "/" in text:
        return min(notations.converted_n_value(text), column.maximum or math.inf)
    elif column.name in _CHAINAGES and (post := notations.KILOMETRE_POST.fullmatch(text)):
        return float(post[1]) * 1000 + float(post[2])
    return _number(field, text)


def _has_unit(field: Field, text: str) -> bool:
    number = _NUMBER.fullmatch(_without_level_mark(field, text))
    return bool(number and number[2])


def _without_level_mark(field: Field, text: str) -> str:
    """GL-1.5 is a depth of 1.5 and TP+2.5 an elevation of 2.5, and neither is the other."""
    return _LEVEL_MARKS[field.name].sub("", text) if text[:1].isalpha() and field.name in _LEVEL_MARKS else text


def _number(field: Field, text: str) -> float:
    digits, unit = notations.groups(_NUMBER, _without_level_mark(field, text))
    number = float(digits) + 0.0  # -0.00 is 0
    if unit:
        scale = scale_between(unit, field.name, field.column.unit)
        number = math.nan if scale is None else round(number * scale, 9)
    if not math.isfinite(number) or (field.column.type == "integer" and not number.is_integer()):
        raise ValueError(text)
    return number

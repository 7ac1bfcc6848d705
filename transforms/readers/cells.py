"""From the text of cells to values. Each distinct text of a column is parsed once."""

import math
import re
import unicodedata
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

import numpy as np
import pandas as pd

from transforms.frames import Booleans, Floats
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
        "n/a",
        "#n/a",
        "null",
        "nan",
        "unknown",
    ]
) | {""}
_ERA_STARTS = {"明治": 1868, "大正": 1912, "昭和": 1926, "平成": 1989, "令和": 2019}
_ERA_STARTS |= dict(zip("mtshr", _ERA_STARTS.values(), strict=True))
_YEAR = rf"(?:(\d{{4}})|({'|'.join(_ERA_STARTS)})\.?(\d{{1,2}}|元))"
_YEAR_ALONE = re.compile(rf"{_YEAR}(?:\.0+|年度?)?")
_DATE = re.compile(rf"{_YEAR}[-/.年](\d{{1,2}})[-/.月](\d{{1,2}})日?(?:[t ]\d{{1,2}}:.*)?")
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) ?(\D.*)?", re.ASCII)
_SEXAGESIMAL = re.compile(r"""(\d+) ?[°度] ?(\d+) ?['′分] ?(\d+\.?\d*|\.\d+) ?(?:"|''|′′|秒)?""")
_EXCEL_DAY_ZERO = date(1899, 12, 30)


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
        has_unit = np.array([bool((match := _NUMBER.fullmatch(plain(text))) and match[2]) for text in texts], bool)
        with np.errstate(over="ignore"):
            numbers = np.where((scales == 1) | has_unit[codes], numbers, np.round(numbers * scales, 9))
    return numbers, bad[codes] | np.isinf(numbers)


def expectation(field: Field) -> tuple[str, str]:
    """The finding code for a cell that is not understood, and what to write instead."""
    column = field.column
    if column.values or column.type == "boolean":
        return "unknown_value", f"one of {', '.join(column.values or ('true', 'false'))}"
    if column.type == "date":
        return "not_a_date", "a date such as 2011-03-11"
    if column.unit == "degree":
        return "not_a_number", "decimal degrees, or degrees with minutes and seconds below 60"
    if column.name == "year":
        return "not_a_number", "one year, such as 1975 or 昭和50年"
    number = "one whole number" if column.type == "integer" else "one number"
    return "not_a_number", f"{number} in {column.unit}" if column.unit else number


def _parser(field: Field) -> Callable[[str], object]:
    column = field.column
    if field.patterns:
        return partial(_by_pattern, field)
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


def _by_pattern(field: Field, text: str) -> object:
    text = plain(text)
    return next((_value(field, value) for value, pattern in field.patterns.items() if re.search(pattern, text)), None)


def _value(field: Field, text: str) -> object:
    column = field.column
    if column.type == "date":
        return _date(text)
    if column.type == "boolean":
        return bool(("false", "true").index(text))
    if column.values:
        return column.values[column.values.index(text)]
    if column.name == "year":
        return _year(*_groups(_YEAR_ALONE, text))
    if column.unit == "degree" and (angle := _SEXAGESIMAL.fullmatch(text)):
        return _degrees(*map(float, angle.groups()))
    return _number(field, text)


def _number(field: Field, text: str) -> float:
    digits, unit = _groups(_NUMBER, text)
    number = float(digits) + 0.0  # -0.00 is 0
    if unit:
        scale = scale_between(unit, field.name, field.column.unit)
        number = math.nan if scale is None else round(number * scale, 9)
    if not math.isfinite(number) or (field.column.type == "integer" and not number.is_integer()):
        raise ValueError(text)
    return number


def _degrees(degrees: float, minutes: float, seconds: float) -> float:
    if minutes >= 60 or seconds >= 60:
        raise ValueError(minutes, seconds)
    return degrees + minutes / 60 + seconds / 3600


def _year(western: str, era: str, year_of_era: str) -> int:
    return int(western) if western else _ERA_STARTS[era] - 1 + int(year_of_era.replace("元", "1"))


def _date(text: str) -> date:
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):  # Excel's serial days, 1954 to 2091
        return _EXCEL_DAY_ZERO + timedelta(int(float(text)))
    if re.fullmatch(r"(19|20)\d{6}", text):
        return date.fromisoformat(text)
    western, era, year_of_era, month, day = _groups(_DATE, text)
    return date(_year(western, era, year_of_era), int(month), int(day))


def _groups(pattern: re.Pattern[str], text: str) -> tuple[str, ...]:
    if match := pattern.fullmatch(text):
        return match.groups("")
    raise ValueError(text)

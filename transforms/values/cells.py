"""From the text of a cell to its value. Free of pandas, since the check of settings uses it too."""

import math
import re
import unicodedata
from collections.abc import Callable
from functools import partial

from transforms.messages.message import Message, say
from transforms.sources.columns import UNKNOWN_KIND
from transforms.sources.source import Field
from transforms.values import notations
from transforms.values import qualified as wording
from transforms.values.meanings import DEPTHS
from transforms.values.units import scale_between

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
_SAID_TO_BE_UNKNOWN = frozenset(["?", "不明", "不詳", "未定", UNKNOWN_KIND])
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) ?(\D.*)?", re.ASCII)
_CHAINAGES = ("from_m", "to_m")
_ALONG_A_ROUTE = (*_CHAINAGES, "kp_km")
_BELOW_GROUND = re.compile(r"^g\.?l\.? ?- ?(?=\d)")
_LEVEL_MARKS = {
    "elevation_m": re.compile(r"^(t\.?p|e\.?l)\.? ?=? ?"),
    **dict.fromkeys(DEPTHS, _BELOW_GROUND),
}


def plain(text: str) -> str:
    """Half-width, lower case and trimmed."""
    return unicodedata.normalize("NFKC", text).casefold().replace("−", "-").strip()


def word_key(text: str) -> str:
    """A key under which `Sand boil` meets `sand_boil`."""
    return re.sub(r"[\s_]+|(?<=[a-z])-(?=[a-z])", "", plain(text))


def is_understood(field: Field, text: str, station_m: float | None = None) -> bool:
    """Whether the text is a value that the field may hold, or says that it is unknown."""
    try:
        value = parser(field, station_m)(text)
    except (ValueError, OverflowError):
        return False
    column = field.column
    if isinstance(value, int | float):
        return (column.minimum is None or value >= column.minimum) and (
            column.maximum is None or value <= column.maximum
        )
    return not (field.several and has_strange_part(field, text))


def has_strange_part(field: Field, text: str) -> bool:
    """Whether a list of kinds has one that is not understood, as against one that is said to be unknown."""
    parts = [part for part in wording.kind_parts(plain(text)) if part not in UNKNOWN_MARKS]
    return plain(text) not in UNKNOWN_MARKS and UNKNOWN_KIND in _kinds(_words(field), parts)


def expectation(field: Field) -> tuple[str, Message]:
    """The finding code for a cell that is not understood, and what to write instead."""
    column = field.column
    if field.spelling:
        return "malformed_code", field.spelling[1]
    if column.values or column.type == "boolean":
        return "unknown_value", say("expected_one_of", words=column.values or ("true", "false"))
    if column.type == "date":
        return "not_a_date", say("expected_date")
    return "not_a_number", _expected_number(field)


def _expected_number(field: Field) -> Message:
    column = field.column
    if column.unit == "degree":
        return say("expected_degrees")
    if column.name == "year":
        return say("expected_year")
    if column.name == "n_value":
        return say("expected_n_value")
    if column.name == "blows":
        return say("expected_blows")
    if column.name in _CHAINAGES:
        return say("expected_chainage")
    if column.name in DEPTHS:
        return say("expected_depth")
    if field.words and column.type == "integer":
        return say("expected_one_of", words=[f"{value} {words}" for value, words in field.words.items()])
    number = say("expected_whole_number" if column.type == "integer" else "expected_number")
    number = say("expected_in_unit", number=number, unit=column.unit) if column.unit else number
    return say("expected_qualified" if field.qualifier else "expected_exact", number=number)


def parser(field: Field, station_m: float | None = None) -> Callable[[str], object]:
    """A function from a cell to its value or None, which raises ValueError if the cell is not understood."""
    column = field.column
    if field.patterns:
        return partial(_by_pattern, field)
    if field.spelling:
        return partial(_as_spelt, re.compile(field.spelling[0], re.ASCII))
    if column.name == "route":
        return _route_name
    if column.type == "text" and not column.values:
        return lambda text: None if plain(text) in UNKNOWN_MARKS else text.strip()
    words = _words(field)

    def parse(text: str) -> object:
        if column.type == "float" and not text.isascii() and "No" in map(unicodedata.category, text):
            raise ValueError(text)  # made plain, 10² would be 102 and a footnote's ① a digit
        text = plain(text)
        if column.nullable and UNKNOWN_KIND in column.values and text in _SAID_TO_BE_UNKNOWN:
            return UNKNOWN_KIND  # NULL would say that no action was taken
        if words and text not in UNKNOWN_MARKS:
            if field.several:
                return ", ".join(_kinds(words, wording.kind_parts(text))) or None
            word = wording.without_remark(word_key(text), words) if field.remarks else words.get(word_key(text))
            text = text if word is None else word
        return None if text in UNKNOWN_MARKS or text == "na" else _value(field, text, station_m)

    return parse


def _route_name(text: str) -> str | None:
    """Exports write route 8 as 8.0 where its column has a blank."""
    return None if plain(text) in UNKNOWN_MARKS else re.sub(r"^(\d+)\.0$", r"\1", text.strip())


def _words(field: Field) -> dict[str, str]:
    words = {word_key(value): value for value in field.column.values}
    return words | {word_key(word): value for value, others in field.words.items() for word in others.split()}


def _kinds(words: dict[str, str], parts: list[str]) -> list[str]:
    # A space parts two kinds, unless it lies within one, as in "sand boil".
    pieces = [piece for part in parts for piece in ([part] if _is_one_kind(words, part) else part.split())]
    return list(dict.fromkeys(kind for piece in pieces for kind in wording.kinds_of_part(word_key(piece), words)))


def _is_one_kind(words: dict[str, str], part: str) -> bool:
    return "(" in part or word_key(part) in words or not all(word_key(piece) in words for piece in part.split())


def _as_spelt(spelling: re.Pattern[str], text: str) -> object:
    return None if plain(text) in UNKNOWN_MARKS else notations.groups(spelling, plain(text))[0]


def _by_pattern(field: Field, text: str) -> object:
    text = plain(text)
    return next((_value(field, value) for value, pattern in field.patterns.items() if re.search(pattern, text)), None)


def _value(field: Field, text: str, station_m: float | None = None) -> object:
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
    elif column.name in _ALONG_A_ROUTE and (metres := _along_route(text, station_m)) is not None:
        return metres / 1000 if column.unit == "km" else metres
    elif field.qualifier:
        return _greatest_amount(field, text)
    return _number(field, text)


def _along_route(text: str, station_m: float | None) -> float | None:
    metres = notations.post_metres(text)
    return notations.station_metres(text, station_m) if metres is None else metres


def _greatest_amount(field: Field, text: str) -> float:
    amounts = [_number(field, amount) for amount in wording.qualified_amounts(text)[1]]
    if abs(amounts[0]) > abs(amounts[-1]) and min(amounts) >= 0:  # 10-5 may as well be a date or a number of a photo
        raise ValueError(text)
    return max(amounts, key=abs)


def has_unit(field: Field, text: str) -> bool:
    """Whether a cell, as plain text, says its own unit."""
    if field.name in _ALONG_A_ROUTE and (notations.STATION.fullmatch(text) or notations.post_metres(text) is not None):
        return True
    if field.qualifier:
        text = wording.qualified_amounts(text)[1][-1]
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

"""What a bracket, a group heading or a note says of a column besides its name: a unit, a datum, a level."""

import re
from typing import NamedTuple

POSITIONS = ("lon", "lat", "x", "y")
DEPTHS = ("water_table_m", "top_m", "bottom_m", "start_depth_m", "depth_m")
PACKED_ANGLE = "dd.mmss"
SEA_LEVEL = "tp"
GROUND_LEVELS = ("gl", "gl-", "gl+")

# The world's datum goes first, since 日本測地系2011 is one of its names.
DATUM = re.compile(
    r"(?P<jgd>世界測地系?|新測地系|日本測地系 ?20\d\d|測地成果 ?20\d\d|jgd(?: ?20\d\d)?|wgs[ -]?84)"
    r"|(?P<tokyo>旧?日本測地系?|旧測地系|ベッセル|tokyo ?datum|^tokyo$)"
)
NOTATION = re.compile(
    r"(?P<packed>(?:60|六十)進[法数]?|d{2,3}\.?mmss+|sexagesimal)|(?P<marked>度分秒|(?<![a-z])dms(?![a-z]))"
    r"|(?P<decimal>(?:10|十)進[法数]?度?|decimal(?: ?degrees?)?)"
)
LEVEL = re.compile(r"(?<![a-z])(tp|el|ap|op|yp|dl|gl) ?([-+±]?) ?(?=(?:[cm]?m)?(?![a-z]))|標高|海抜|elevation")
_NOTATIONS = {"packed": PACKED_ANGLE, "marked": "度分秒", "decimal": "degree"}
_FILLER = re.compile(r"^(?:単位|units?)[:=]?|表[記示]|基準|[、,:・ ]|^/|/$")


class Meaning(NamedTuple):
    unit: str = ""
    """What is left once the rest is taken out, which need not be a unit."""
    datums: frozenset[str] = frozenset()
    level: str = ""
    """What heights are measured from: one of GROUND_LEVELS, SEA_LEVEL, or a local datum such as ap."""


def undotted(text: str) -> str:
    """T.P. as TP. Takes plain text."""
    return re.sub(r"(?<=[a-z])\.", "", text)


def meaning_of(text: str, field_name: str) -> Meaning:
    """Of plain text. Only what can be said of this field is taken out."""
    text, datums, level, notation = undotted(text), frozenset[str](), "", ""
    if field_name in POSITIONS:
        datums, text = datums_in(text), DATUM.sub("", text)
    if field_name in ("lon", "lat") and len(notations := notations_in(text)) == 1:
        notation, text = notations.pop(), re.sub("[度°]", "", NOTATION.sub("", text))
    if field_name in DEPTHS or (field_name.endswith("elevation_m") and level_in(text) not in GROUND_LEVELS):
        level, text = level_in(text), LEVEL.sub("", text)
    return Meaning(_FILLER.sub("", text) or notation, datums, level)


def datums_in(text: str) -> frozenset[str]:
    return frozenset(str(found.lastgroup) for found in DATUM.finditer(text))


def notations_in(text: str) -> set[str]:
    found = {_NOTATIONS[str(one.lastgroup)] for one in NOTATION.finditer(text)}
    return found - {"度分秒"} if PACKED_ANGLE in found else found


def level_in(text: str) -> str:
    """標高 and EL. are heights above Tokyo Bay, unless another datum is named with them."""
    marks = [found.groups("") for found in LEVEL.finditer(text)]
    for mark, sign in marks:
        if mark == "gl":
            return mark + sign.replace("±", "+")
        if mark not in ("", "el"):
            return mark
    return SEA_LEVEL if marks else ""


def is_elevation(level: str) -> bool:
    return bool(level) and level not in GROUND_LEVELS

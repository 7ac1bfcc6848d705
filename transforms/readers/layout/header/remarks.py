"""What a title or a note says of a table's columns: 単位：延長km、厚さcm, 緯度経度は60進法, 水位はT.P."""

import re
from collections.abc import Iterator, Sequence

from transforms.readers.layout.header.datums_and_levels import with_collars
from transforms.readers.layout.header.headings import Header, Heading, heading_key, scale_of, with_stated_unit
from transforms.settings.sources.section import Recipe
from transforms.values.cells import plain
from transforms.values.meanings import (
    DEPTHS,
    LEVEL,
    POSITIONS,
    datums_in,
    is_elevation,
    level_in,
    notations_in,
    undotted,
)

_LONGEST_REMARK = 500
_SPEAKS_OF_UNITS = re.compile(
    r"単位(?!体積)|\bunits?\b|は|※|注|\bin\b|表[示記]|: ?[kcm]?m\b|水位標高|(表|帳|一覧|調書) ?\([a-z -]+\)$"
)
_UNIT = r"(?<![a-z\d/])(?<!\d )(?:mm|cm|km|m|ミリ|センチ|キロ(?!ポ|程)|(?<![リチロ])メートル)(?![a-z/\d])(?:メートル)?"
_AS_ELEVATION = r"(?<=は)標高|(?<=水位)標高|標高(?=表[示記]|で)"
# What is said, with the column that it is said of in brackets after it, if that is where it stands.
_SAID = re.compile(
    rf"(?P<said>(?:(?:(?<![a-z])(?:tp|el|ap|op|yp|gl) ?[-+±]? ?(?:[cm]?m)?(?![a-z\d])|{_AS_ELEVATION})[( ]*)+|{_UNIT})"
    r"(?: ?\((?P<of>[^()a-zは:]+)\))?"
)
_OF_EVERYTHING = re.compile(r"((数?値|寸法|すべて|全て|all|values?|are|is|in)?[\W_はのも]?){0,12}")
_SUBJECTS = {
    r"延長|距離|起終点|[起始終]点|位置|区間|chainage|distance": ("from_m", "to_m", "kp_km"),
    r"厚|thickness": ("pavement_cm", "surface_cm", "binder_cm", "base_cm", "subbase_cm", "subgrade_improved_cm"),
    r"深度|深さ|depth": (*DEPTHS, "total_depth_m"),
    r"水位|water": ("water_table_m",),
    r"変位|段差|沈下|displacement": ("displacement_cm",),
    r"貫入": ("penetration_cm",),
    r"粒径": ("d50_mm", "d10_mm"),
}
_DENIAL = re.compile(r"ではな|でな[いく]|以外|\bnot\b")


def says_something(cell: str) -> bool:
    text = as_remark(cell)
    return bool(datums_in(text) or notations_in(text) or (_SPEAKS_OF_UNITS.search(text) and _SAID.search(text)))


def names_its_subject(cell: str) -> bool:
    text = as_remark(cell)
    return bool(datums_in(text) or notations_in(text) or any(subject for subject, _, _ in _statements(text)))


def as_remark(cell: str) -> str:
    return undotted(plain(cell))[:_LONGEST_REMARK]


def with_remarks(header: Header, remarks: Sequence[str], recipe: Recipe) -> Header:
    """A recipe outranks a heading, and a heading a remark. Remarks that disagree leave the column in doubt."""
    headings = [with_stated_unit(heading, recipe) for heading in header.headings]
    statements = [statement for remark in remarks for statement in _statements(remark)]
    headings = [_placed(_measured(one, statements, headings, header), remarks) for one in headings]
    # A post that has no unit is in kilometres.
    headings = [one._replace(unit=one.unit or "kp") if one.is_post else one for one in headings]
    return with_collars(header._replace(headings=headings), recipe)


def _placed(heading: Heading, remarks: Sequence[str]) -> Heading:
    name = heading.field.name
    for remark in remarks if name in POSITIONS and not heading.datums else ():
        said = datums_in(remark)
        heading = heading._replace(
            datums=heading.datums | ({"tokyo", "jgd"} if said and _DENIAL.search(remark) else said)
        )
    if name not in ("lon", "lat") or heading.unit or heading.spread:
        return heading
    telling = [remark for remark in remarks if notations_in(remark)]
    notations = notations_in(" ".join(telling))
    if len(notations) > 1 or any(map(_DENIAL.search, telling)):
        return heading._replace(doubt=telling[0])
    return heading._replace(unit=notations.pop()) if notations else heading


def _statements(remark: str) -> Iterator[tuple[str, str, str]]:
    """What it is said of (empty for the whole table), what is said, and the remark."""
    start = 0
    for found in _SAID.finditer(remark) if _SPEAKS_OF_UNITS.search(remark) else ():
        before, start = remark[start : found.start()], found.end()
        before = re.split(r"[。;※]|注\d?|は[^、,]+[、,]", before)[-1]
        clauses = [one for one in re.split(r"単位|\bunits?\b", before) if not _OF_EVERYTHING.fullmatch(one)]
        # In 舗装台帳（単位：mm） the title is no subject, as 厚さ is in 厚さの単位：mm.
        is_title = re.search(r"(^|[\s(、,])(単位|units?)[\W_は]*$|(表|帳|一覧|調書) ?(\(|単位)[\W_は]*$", before)
        is_mention = found["said"].startswith("標高") and not before.endswith("は")  # as in 水位標高一覧
        subject = found["of"] or ("" if is_title or is_mention or not clauses else clauses[-1])
        yield subject.strip(" 、,:=()はの"), found["said"], remark


def _measured(
    heading: Heading, statements: Sequence[tuple[str, str, str]], headings: Sequence[Heading], header: Header
) -> Heading:
    name = heading.field.name
    if (
        not statements
        or name in POSITIONS
        or scale_of(heading._replace(unit="m")) is None
        or not heading.field.column.unit
    ):
        return heading
    named = [one for one in statements if one[0] and _is_subject(heading, one[0], headings)]
    general = [one for one in statements if not one[0] and _takes(heading, _unit(one[1]), headings)]
    if not heading.level and name in (*DEPTHS, "elevation_m"):
        heading = _levelled(heading, named, [one for one in statements if not one[0]])
    if heading.unit or (heading.spread and name in ("from_m", "to_m", "kp_km")):
        return heading
    said = [one for one in named if _unit(one[1])] or general
    units = {_unit(text) for _, text, _ in said}
    # 延長 may be the table's own column of lengths, and a word that is not known may be the chainage.
    others = {heading_key(text) for at, text in enumerate(header.cells) if at not in {one.position for one in headings}}
    is_others = any(heading_key(subject) in others for subject, _, _ in said if subject)
    is_denied = any(_DENIAL.search(remark) for _, _, remark in said)
    if len(units) > 1 or is_denied or (is_others and scale_of(heading._replace(unit=min(units))) != 1):
        return heading._replace(doubt=said[0][2])
    if not said and name in ("from_m", "to_m") and not heading.is_post:
        strange = [
            one for one in statements if "単位" in one[2] and one[1] == "km" and heading_key(one[0]) not in others
        ]
        return heading._replace(doubt=strange[0][2]) if strange else heading
    return heading._replace(unit=units.pop()) if units else heading


def _levelled(
    heading: Heading, named: Sequence[tuple[str, str, str]], general: Sequence[tuple[str, str, str]]
) -> Heading:
    is_collar = heading.field.name == "elevation_m"
    own = [one for one in named if level_in(one[1])]
    said = own or [one for one in general if level_in(one[1])]
    levels = {level_in(text) for _, text, _ in said if not is_collar or is_elevation(level_in(text))}
    if not levels or (not own and re.search("深|depth", plain(heading.text))):
        return heading
    # 単位：T.P.m above a table may be meant for its collars alone.
    if len(levels) > 1 or _DENIAL.search(said[0][2]) or (not own and not is_collar and is_elevation(min(levels))):
        return heading._replace(doubt=said[0][2])
    return heading._replace(level=levels.pop())


def _unit(said: str) -> str:
    return (
        LEVEL.sub("", said)
        .strip("( ")
        .replace("ミリメートル", "mm")
        .replace("センチメートル", "cm")
        .replace("キロメートル", "km")
    )


def _is_subject(heading: Heading, subject: str, headings: Sequence[Heading]) -> bool:
    """A column that is named keeps a wider word in its name to itself: 表層厚 is not every 厚."""
    key = heading_key(subject)
    stems = {one: heading_key(re.split(r"[(（]", one.text)[0]) for one in headings}
    if stems[heading] and stems[heading] in key:
        return True
    for stem in filter(None, stems.values()):
        key = key.replace(stem, "") if stem not in ("起点", "始点", "終点", "舗装厚") else key
    if heading.field.name == "elevation_m" or is_elevation(heading.level):
        return bool(re.search("標高|地盤高|elevation", key))
    return any(heading.field.name in names and re.search(words, key) for words, names in _SUBJECTS.items())


def _takes(heading: Heading, unit: str, headings: Sequence[Heading]) -> bool:
    """単位：mm holds for thicknesses and displacements, and 単位：km for distances."""
    name, own = heading.field.name, heading.field.column.unit
    if not unit or heading.is_post:
        return False
    metres = scale_of(heading._replace(unit=unit)) or 0.0
    metres *= {"mm": 0.001, "cm": 0.01, "km": 1000.0}.get(str(own), 1.0)
    if metres > 2:
        return name in ("from_m", "to_m")
    if metres > 0.5:
        has_long = any(
            one.field.column.unit == "m" and not one.unit and one.field.name not in POSITIONS for one in headings
        )
        return own == "m" or (own == "cm" and not has_long)
    return own == "cm" or (name in DEPTHS and not any(one.field.column.unit in ("cm", "mm") for one in headings))

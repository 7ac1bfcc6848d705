"""The cells of a block, by what their headings measure from: a datum, the ground or the sea, degrees or sixtieths."""

import re
from collections.abc import Callable, Sequence
from functools import cache

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files.opened import Block, Opened, Sheet
from transforms.readers.layout.header.headings import Header, Heading, match_headings, scale_of
from transforms.readers.offers.recipes import datum_offer, unit_offer
from transforms.settings.sources.section import Recipe
from transforms.sources.ground.borings import COLLAR
from transforms.values.cells import UNKNOWN_MARKS, plain
from transforms.values.meanings import (
    DEPTHS,
    GROUND_LEVELS,
    PACKED_ANGLE,
    POSITIONS,
    SEA_LEVEL,
    is_elevation,
    level_in,
    undotted,
)
from transforms.values.notations import unpacked_angle
from transforms.values.units import scale_between

_HEIGHT = re.compile(r"((?:tp|el|ap|op|yp|dl|gl|標高)? ?=? ?)([-+]? ?\d+\.?\d*|[-+]?\.\d+) ?([cm]?m)?")
_MARKED = re.compile(r"[teaoydＴＥＡＯＹ標]", re.IGNORECASE)
_BARE = re.compile(r"\d+\.?\d*")


def with_collars(header: Header, recipe: Recipe) -> Header:
    """A table of layers or tests has no field for the collar's elevation, and may still have a column."""
    collars = [one for one in header.headings if one.field.name == "elevation_m"]
    if not collars and any(one.field.name in DEPTHS for one in header.headings):
        collars = match_headings(header.cells, COLLAR, recipe)
    if len(collars) != 1 or recipe.settles("elevation_m"):
        return header
    headings = [one._replace(collar=collars[0]) if one.field.name in DEPTHS else one for one in header.headings]
    return header._replace(headings=headings)


def measured_cells(
    opened: Opened, heading: Heading, cells: Sequence[str], body: Sheet, place: str
) -> Sequence[str] | None:
    """The cells as depths, heights above the sea, or degrees. None for an optional column that cannot give them."""
    field, name = heading.field, heading.field.name
    is_angle = name in ("lon", "lat")
    if heading.doubt and any(_BARE.fullmatch(plain(cell).lstrip("-+")) for cell in cells):
        raise Refusal(say("meaning_in_doubt", name=name, offer=unit_offer(opened, field)), heading.doubt, place)
    if is_angle and heading.unit in (PACKED_ANGLE, "度分秒"):
        return _unpacked(opened, heading, cells, place)
    if name == "elevation_m" and heading.level not in ("", SEA_LEVEL):
        opened.notes.append(Note(place, say("level_not_read.local_datum"), heading.text))
        return None
    if name not in DEPTHS:
        return cells
    collar = heading.collar
    if is_elevation(heading.level) and (collar is None or (collar.level or SEA_LEVEL) != heading.level):
        if not field.column.nullable:
            raise Refusal(say("level_not_read", name=name, offer=unit_offer(opened, field)), heading.text, place)
        if name != "top_m" and any(plain(cell) not in UNKNOWN_MARKS for cell in cells):  # a top is the bottom above
            opened.notes.append(Note(place, say("level_not_read.kept", name=name), heading.text))
        return None
    if collar and (is_elevation(heading.level) or any(_MARKED.match(cell) for cell in set(cells))):
        depth = _depth_below(heading, collar)
        cells = [depth(cell, row[collar.position]) for cell, row in zip(cells, body.rows, strict=True)]
    # GL+ counts upwards, and so does a plain GL that has values below zero.
    if heading.level == "gl+" or (heading.level == "gl" and any(re.match(r"-[\d.]", plain(cell)) for cell in cells)):
        return [_negated(cell) for cell in cells]
    return cells


def _negated(cell: str) -> str:
    found = re.fullmatch(r"([-+]?)([\d.]+ ?[cm]?m?)", plain(cell))
    return cell if found is None else found[2] if found[1] == "-" else f"-{found[2]}"


def _depth_below(heading: Heading, collar: Heading) -> Callable[[str, str], str]:
    @cache
    def depth(cell: str, collar_cell: str) -> str:
        """An elevation that cannot be converted keeps a mark, with which no parser takes it for a depth."""
        height, top = _height(cell, heading, ""), _height(collar_cell, collar, SEA_LEVEL)
        if height is None or not is_elevation(height[0]):
            is_other = height is not None or plain(cell) in UNKNOWN_MARKS or not is_elevation(heading.level)
            return cell if is_other else f"{heading.level.upper()} {cell}"
        if top is None or top[0] != height[0]:
            return cell if _MARKED.match(cell) else f"{height[0].upper()} {cell}"
        return f"{round(top[1] - height[1], 6)}m"

    return depth


def _height(cell: str, heading: Heading, default: str) -> tuple[str, float] | None:
    """What it is measured from, and its metres. A cell's own marks outrank its heading's."""
    found, scale = _HEIGHT.fullmatch(undotted(plain(cell))), scale_of(heading)
    if found is None or scale is None:
        return None
    level = level_in(found[1]) or heading.level or default
    scale = scale_between(found[3], heading.field.name, "m") if found[3] else scale
    return (GROUND_LEVELS[0] if level in GROUND_LEVELS else level), float(found[2].replace(" ", "")) * (scale or 1.0)


def _unpacked(opened: Opened, heading: Heading, cells: Sequence[str], place: str) -> list[str]:
    """35.39102 or 353910.2 is 35°39′10.2″. One number that cannot be so puts all in doubt."""
    bare = {cell: text for cell in set(cells) if _BARE.fullmatch(text := plain(cell)) and float(text)}
    if heading.unit != PACKED_ANGLE:  # 度分秒 promises marks, and 139.5436 under it is left to be refused
        bare = {cell: text for cell, text in bare.items() if float(text) > 360}
    angles = {cell: unpacked_angle(text) for cell, text in bare.items()}
    for cell in (cell for cell in cells if angles.get(cell, "") is None):
        name = heading.field.name
        raise Refusal(say("meaning_in_doubt.angle", name=name, offer=unit_offer(opened, heading.field)), cell, place)
    return [angles.get(cell) or cell for cell in cells]


def settle_datum(opened: Opened, block: Block, headings: Sequence[Heading]) -> None:
    """The datum that headings or remarks name holds for each row that names none itself."""
    datums = {datum for one in headings if one.field.name in POSITIONS for datum in one.datums}
    cells = block.cells.get("datum") or [""] * len(block.places)
    if not datums or all(plain(cell) not in UNKNOWN_MARKS for cell in set(cells)):
        return
    if len(datums) > 1:
        raise Refusal(
            say("meaning_in_doubt.datum", offer=datum_offer(opened, "datum" in block.cells)), place=block.header_place
        )
    block.cells["datum"] = [min(datums) if plain(cell) in UNKNOWN_MARKS else cell for cell in cells]

"""Japanese headings of a Shapefile, which keeps ten bytes of each: three characters in UTF-8, five in cp932."""

from collections.abc import Sequence

from transforms.base.refusals import Note
from transforms.messages.message import say
from transforms.readers.files.opened import Opened
from transforms.readers.layout.header.headings import match_headings
from transforms.readers.maps.dbf_text import AS_BYTES, split_cut
from transforms.sources.source import Form

_NAME_BYTES = 10


def whole_headings(opened: Opened, names: Sequence[str], encoding: str, forms: Sequence[Form]) -> list[str]:
    """A cut heading is completed if it can be one field only, and no other column can be that field.

    Otherwise a tilde stands for its cut character, so that it passes for no shorter heading.
    """
    split = [split_cut(name.encode(AS_BYTES), encoding) for name in names]
    headings = [f"{whole}~" if rest else whole for whole, rest in split]
    known = [heading for form in forms for heading in match_headings(headings, form, opened.recipe)]
    meanings = {
        at: _meanings(opened, whole, rest, encoding, forms)
        for at, (whole, rest) in enumerate(split)
        if not whole.isascii()
        and at not in {heading.position for heading in known}
        and headings[at] not in (*opened.recipe.keep, *opened.recipe.ignore)
    }
    claimed = [*(heading.field.name for heading in known), *(name for fields in meanings.values() for name in fields)]
    for at, fields in meanings.items():
        if len(fields) == 1:
            ((name, heading),) = fields.items()
            if claimed.count(name) == 1 and not opened.recipe.settles(name):
                opened.notes.append(Note("header", say("heading_cut", heading=heading, name=name), headings[at]))
                headings[at] = heading
    return headings


def _meanings(opened: Opened, whole: str, rest: bytes, encoding: str, forms: Sequence[Form]) -> dict[str, str]:
    """By field, a heading of it that would have been cut to this."""
    found: dict[str, str] = {}
    for field in (field for form in forms for field in form.fields):
        if not rest and field.column.type == "date":  # 調査年 is as likely whole as it is 調査年月日
            continue
        for heading in opened.recipe.headings_of(field.name) or field.aliases.split():
            if _is_cut_from(f"{heading}（", whole, rest, encoding):  # a bracket with the unit may have followed
                found.setdefault(field.name, heading)
    return found


def _is_cut_from(heading: str, whole: str, rest: bytes, encoding: str) -> bool:
    """Some programs keep eleven bytes, and some drop the cut character."""
    data = heading.encode(encoding, "replace")
    kept = [split_cut(data[:size], encoding) for size in (_NAME_BYTES, _NAME_BYTES + 1) if len(data) > size]
    return any(whole == text and rest in (left, b"") for text, left in kept)

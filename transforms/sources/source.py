"""How a source is declared. Reading, templates and the check of settings all follow from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from transforms.base.columns import Column
from transforms.messages.message import Message

GeometryKind = Literal["point", "line", "polygon", "any"]


@dataclass(frozen=True, eq=False)
class Field:
    """A column as files bring it. A row without a value is rejected where the column is not nullable."""

    column: Column
    aliases: str = ""
    """Other headings, without their unit, with spaces between them."""
    words: Mapping[str, str] = field(default_factory=dict)
    """For a value, the other ways to write it, with spaces between them."""
    patterns: Mapping[str, str] = field(default_factory=dict)
    """For free text that must not be passed on: a value, and the regular expression that gives it."""
    strict: bool = False
    """A blank would mean something else, so a bad value costs the row. Otherwise an optional one costs only itself."""
    fallback: tuple[str, Message] | None = None
    """What a bad value becomes where NULL would be good news, and that outcome in words."""
    second_aliases: str = ""
    """Headings that count only where no other is there."""
    remarks: bool = False
    """A word may be followed by a remark in brackets."""
    several: bool = False
    """A cell may list several words, which fill `kinds`."""
    qualifier: str | None = None
    """For an amount that may be approximate, a range or a bound: the column that says which."""
    spelling: tuple[str, Message] | None = None
    """For a code: the regular expression whose first group is the value, and what it asks for, in words."""

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def lenient(self) -> bool:
        return self.fallback is not None or (self.column.nullable and not self.strict)


@dataclass(frozen=True)
class Form:
    """One kind of table, map layer or XML row, and the record table that it fills."""

    name: str
    table: str
    medium: Literal["table", "map", "xml", "record"]
    fields: tuple[Field, ...]
    needs: tuple[str, ...] = ()
    """Headings that must be there. "lon lat | x y" is met by either pair. `false` waives a lone optional one."""
    geometry: GeometryKind | None = None
    ordered: tuple[tuple[str, str], ...] = ()
    """Pairs of fields of which the first may not exceed the second."""
    totals: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """A field that, left blank, is the sum of others."""
    optional_parts: tuple[str, ...] = ()
    """Parts of a total that count only in a file that has a column for them."""
    part_headings: str = ""
    """The regular expression of headings that look like a part of a total."""
    foreign: str = ""
    """For a form that is read even without its kind: the regular expression of headings that show another source."""
    seldom: tuple[str, ...] = ()
    """Fields whose absence is no reason to look at the columns that were not read."""
    yields_to: tuple[str, ...] = ()
    """The forms that a table is taken for where it fits them as well."""

    @property
    def alternatives(self) -> list[list[list[str]]]:
        return [[option.split() for option in need.split("|")] for need in self.needs]


@dataclass(frozen=True)
class Source:
    name: str
    """Also its folder below inbox/."""
    forms: tuple[Form, ...]

    @property
    def headings(self) -> frozenset[str]:
        """The keys that `columns` may have in [sources.NAME]."""
        return frozenset(field.name for form in self.forms if form.medium in ("table", "map") for field in form.fields)

    @property
    def tables(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(form.table for form in self.forms))

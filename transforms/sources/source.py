"""How a source is declared. Reading, templates and the check of settings all follow from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from transforms.schema import Column

if TYPE_CHECKING:
    from transforms.readers.files import Opened

GeometryKind = Literal["point", "line", "polygon", "any"]


@dataclass(frozen=True)
class Field:
    """A column as files bring it. A row without a value is rejected where the column is not nullable."""

    column: Column
    aliases: str = ""
    """Other headings, without their unit, with spaces between them."""
    words: Mapping[str, str] = field(default_factory=dict)
    """For a value, the other ways to write it, with spaces between them."""
    patterns: Mapping[str, str] = field(default_factory=dict)
    """For free text that must not be passed on: a value, and the regular expression that gives it."""
    lenient: bool = False
    """A bad value becomes NULL with a warning, and the row is kept."""
    spelling: tuple[str, str] | None = None
    """For a code: the regular expression whose first group is the value, and what it asks for, in words."""

    @property
    def name(self) -> str:
        return self.column.name


@dataclass(frozen=True)
class Form:
    """One kind of table, map layer or XML row, and the record table that it fills."""

    name: str
    table: str
    medium: Literal["table", "map", "xml", "record"]
    fields: tuple[Field, ...]
    needs: tuple[str, ...] = ()
    """Headings that must be there. "lon lat | x y" is met by either pair."""
    geometry: GeometryKind | None = None
    ordered: tuple[tuple[str, str], ...] = ()
    """Pairs of fields of which the first may not exceed the second."""
    totals: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """A field that, left blank, is the sum of others."""

    @property
    def alternatives(self) -> list[list[list[str]]]:
        return [[option.split() for option in need.split("|")] for need in self.needs]


@dataclass(frozen=True)
class Source:
    name: str
    """Also its folder below inbox/."""
    forms: tuple[Form, ...]
    open: Callable[["Opened"], bool] | None = None
    """Opens a file whose suffix does not tell its format. False leaves the file to the usual readers."""

    @property
    def headings(self) -> frozenset[str]:
        """The keys that `columns` may have in [sources.NAME]."""
        return frozenset(field.name for form in self.forms if form.medium in ("table", "map") for field in form.fields)

    @property
    def tables(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(form.table for form in self.forms))

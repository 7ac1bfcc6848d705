"""A [sources.NAME] section, and the recipes that say how its files are read."""

from datetime import date
from typing import Any, Literal

from pydantic import Field, field_validator

from transforms.messages.message import say
from transforms.settings.section import Section
from transforms.settings.sources.cell_ranges import parse_range
from transforms.settings.sources.fetch import Fetch
from transforms.settings.sources.file_patterns import matches

Names = str | tuple[str, ...]


def _as_cell(value: object) -> object:
    """TOML's numbers, booleans and dates, as a cell would hold them."""
    return str(value).lower() if isinstance(value, int | float | date) else value


def _are_names(value: object) -> bool:
    names = value if isinstance(value, list | tuple) else [value]
    return bool(names) and all(isinstance(name, str) for name in names)


def _listed(names: Names | Literal[False] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else names or ()


class Recipe(Section):
    sheet: Names | None = Field(None, description="The sheet or layer to read, or a list of them; by default all.")
    range: str | None = Field(None, description="Cells of the table with its header: `A3:H120`, or `A3:H` to the end.")
    columns: dict[str, Names | Literal[False]] = Field(
        {},
        description='Headings of your files, such as `{ route = "N10_004" }`. Of a list, the first filled one counts; '
        "`false` leaves the column unread.",
    )
    set: dict[str, str] = Field({}, description='Constants, which outrank any heading: `{ event = "noto-2024" }`.')
    values: dict[str, dict[str, str]] = Field(
        {}, description='What your words stand for: `{ severity = { "甚大" = "large" } }`.'
    )
    units: dict[str, str] = Field({}, description='Units of bare numbers: `{ from_m = "km" }`.')
    station_m: float | None = Field(None, gt=0, le=1000, description="Distance between stations, for `No.5+10`.")
    keep: tuple[str, ...] = Field((), description="Further headings, published as JSON in `attributes`.")
    ignore: tuple[str, ...] = Field(
        (), description='Columns that are no part of any value, by heading or by letter: `["写真", "D:D"]`.'
    )
    crs: str | None = Field(None, description="Coordinate system of files that carry none.")
    replaces: bool | None = Field(
        None, description="The files are editions of one another whatever their names, as those of a daily feed are."
    )

    @field_validator("sheet", mode="before")
    @classmethod
    def _names_sheets(cls, sheet: Any) -> Any:
        if sheet is not None and not _are_names(sheet):
            raise ValueError(say("wrong_recipe.sheet"))
        return sheet

    @field_validator("range")
    @classmethod
    def _is_range(cls, cells: str | None) -> str | None:
        if cells is not None:
            parse_range(cells)
        return cells

    @field_validator("columns", mode="before")
    @classmethod
    def _name_headings(cls, columns: Any) -> Any:
        for name, headings in columns.items() if isinstance(columns, dict) else ():
            if headings is not False and not _are_names(headings):
                raise ValueError(say("wrong_recipe.headings", name=name))
        return columns

    @field_validator("set", "values", mode="before")
    @classmethod
    def _as_cells(cls, given: Any) -> Any:
        if isinstance(given, dict):
            return {key: cls._as_cells(value) for key, value in given.items()}
        return _as_cell(given)

    @property
    def sheets(self) -> tuple[str, ...]:
        return _listed(self.sheet)

    def headings_of(self, column: str) -> tuple[str, ...]:
        return _listed(self.columns.get(column))

    def settles(self, column: str) -> bool:
        """Whether the column is taken from no heading."""
        return column in self.set or self.columns.get(column) is False


class FileRecipe(Recipe):
    match: str = Field(description="The files that this is for: a name, with `*` and `?`. The first match holds.")

    @field_validator("match")
    @classmethod
    def _is_filled(cls, match: str) -> str:
        if not match.strip(" /\\"):
            raise ValueError(say("wrong_recipe.empty_match"))
        return match


class SourceSettings(Recipe):
    files: tuple[FileRecipe, ...] = Field((), description="Recipes for some of the files; see below.")
    append: bool = Field(False, description="A later file of the same name adds to the earlier one.")
    withdraw: tuple[str, ...] = Field((), description="Files or folders to take out of the study.")
    # Left out of every dump, and so of every digest: it changes no result.
    expect_every_days: int | None = Field(
        None, ge=1, exclude=True, description="The study is degraded once the source's last file is older than this."
    )
    fetch: tuple[Fetch, ...] = Field((), exclude=True, description="Servers to fetch files from; see below.")

    @field_validator("fetch", mode="before")
    @classmethod
    def _are_sections(cls, given: Any) -> Any:
        """pydantic's own message would repeat an address, which may hold a secret."""
        if not isinstance(given, list | tuple | dict):
            raise ValueError(say("wrong_fetch.no_url"))
        return given

    def first_match(self, path: str) -> FileRecipe | None:
        return next((recipe for recipe in self.files if matches(recipe.match, path)), None)

    def with_recipe(self, own: FileRecipe | None) -> Recipe:
        """What a file's own recipe says, over what this section says for all files."""
        if own is None:
            return self
        merged = {key: getattr(self if getattr(own, key) is None else own, key) for key in Recipe.model_fields}
        constants = {name: value for name, value in self.set.items() if name not in own.columns}
        merged |= {
            "columns": self.columns | own.columns,
            "set": constants | own.set,
            "values": {n: self.values.get(n, {}) | own.values.get(n, {}) for n in self.values | own.values},
            "units": self.units | own.units,
            "keep": tuple(dict.fromkeys(self.keep + own.keep)),
            "ignore": tuple(dict.fromkeys(self.ignore + own.ignore)),
        }
        return Recipe.model_construct(**merged)

    def feed_of(self, path: str) -> tuple[bool | None, str]:
        """`replaces` for this file, and the pattern that says it. A recipe that is silent on it is passed by, so that
        one day's file can have a recipe of its own and stay in its feed."""
        stated = (one for one in self.files if one.replaces is not None and matches(one.match, path))
        return next(((one.replaces, one.match) for one in stated), (self.replaces, ""))

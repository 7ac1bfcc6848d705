"""A file as it comes to the readers, and as it is once opened: cells of text, not yet parsed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray

from transforms.base.refusals import Note
from transforms.settings.sources.section import FileRecipe, Recipe
from transforms.sources.source import Form

Objects = NDArray[np.object_]
_NO_RECIPE = Recipe()


@dataclass(frozen=True)
class InputFile:
    file_id: str
    path: str
    """Below inbox/."""
    data: bytes
    companions: Mapping[str, bytes] = field(default_factory=dict)
    """The other parts of a Shapefile or a GeoPackage, by lower-case suffix."""

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.path).suffix.lower()

    @property
    def stem(self) -> str:
        return PurePosixPath(self.path).stem


@dataclass
class Sheet:
    """A grid of text: a delimited file, a worksheet, or the attributes of a map layer below their names."""

    rows: Sequence[Sequence[str]]
    places: Sequence[str]
    name: str | None = None
    separator: str | None = None
    shapes: Objects | None = None
    """One for each row below the first."""
    crs: str | None = None
    titles: Sequence[Sequence[str]] = ()
    """The lines just above a recipe's range."""
    spans: Mapping[str, Sequence[tuple[int, int]]] | None = None
    """By a row's place, the first and last column (from 0) of each cell merged across. None if the format has none."""
    struck_rows: frozenset[str] = frozenset()
    hidden_rows: frozenset[str] = frozenset()
    """Both by their places."""
    notes: Sequence[Note] = ()
    """To be said only if records are taken from the sheet."""


@dataclass
class Block:
    """The rows of one form in one file, with their cells by field."""

    form: Form
    places: Sequence[str]
    cells: dict[str, Sequence[str]]
    scales: dict[str, float] = field(default_factory=dict)
    """From the file's unit to the field's."""
    shapes: Objects | None = None
    crs: str | None = None
    headings: dict[str, str] = field(default_factory=dict)
    """For each field, the heading that it was taken from, as written."""
    header_place: str = "header"
    posts: frozenset[str] = frozenset()
    """The fields whose heading says that they are kilometre posts."""
    station_m: float | None = None


@dataclass
class Opened:
    """What a reader made of one file. It fills this as it goes, so a refusal keeps what was known by then."""

    file: InputFile
    status: str = "read"
    format: str | None = None
    encoding: str | None = None
    records_read: int = 0
    blocks: list[Block] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    unread_columns: list[str] = field(default_factory=list)
    """Of the tables that were read: the heading of each filled column that was not, or its letters, as D:D."""
    source: str = ""
    own_recipe: FileRecipe | None = None
    recipe: Recipe = _NO_RECIPE
    """The file's own recipe, over what its source says for all files."""

    def reject(self, cause: Note) -> None:
        self.status, self.blocks, self.notes = "rejected", [], [cause._replace(records=self.records_read)]
        self.unread_columns = []


SheetReader = Callable[[Opened], list[Sheet]]

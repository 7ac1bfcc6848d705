"""How a column is declared. Readers, Arrow schemas, comments, expectations and docs all follow from it."""

from dataclasses import dataclass, replace
from typing import Literal

ColumnType = Literal["text", "float", "integer", "boolean", "date", "geometry"]


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    description: str
    description_ja: str
    unit: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    values: tuple[str, ...] = ()
    """The only values that a coded column may hold."""
    nullable: bool = True
    order: tuple[str, ...] = ()
    """Those values from the lowest up, where they have an order. The column is then an ENUM in DuckDB."""

    def ordered(self, lowest_first: tuple[str, ...]) -> "Column":
        return replace(self, values=lowest_first, order=lowest_first)

    def not_null(self) -> "Column":
        return replace(self, nullable=False)

    def or_null(self) -> "Column":
        return replace(self, nullable=True)

    def described(self, description: str, description_ja: str) -> "Column":
        """The same quantity, explained for another table."""
        return replace(self, description=description, description_ja=description_ja)

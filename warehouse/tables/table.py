"""How a published table is declared."""

from dataclasses import dataclass

from transforms.base.columns import Column


@dataclass(frozen=True)
class Reference:
    """Wherever these columns are not NULL, a row of `table` has the same values in the columns of the same names."""

    columns: tuple[str, ...]
    table: str


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    """Begins with the grain: "One row per ..."."""
    description_ja: str
    key: tuple[str, ...]
    """Unique in the table, and the order of its rows. With no key, rows keep the order that their stage gave them."""
    columns: tuple[Column, ...]
    references: tuple[Reference, ...] = ()

"""A release's tables as the spreadsheet formats want them."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

SHEET_ROWS = 1_048_575
"""Below the header."""
FETCHED_ROWS = 10_000


class Sheet(NamedTuple):
    name: str
    columns: list[str]
    length: int
    rows: Iterator[tuple[Any, ...]]
    """To be used up before the next sheet."""


def sheets_of(connection: DuckDBPyConnection, table: str) -> Iterator[Sheet]:
    """At least one, and without geometry, which no cell can hold. `table` is one of the release's own names."""
    count = connection.sql(f'SELECT count(*) FROM "{table}"').fetchall()[0][0]
    connection.execute(f"""SELECT COLUMNS(lambda name: name != 'geometry') FROM "{table}" """)
    columns = [column[0] for column in connection.description or ()]
    rows = chain.from_iterable(iter(lambda: connection.fetchmany(FETCHED_ROWS), []))
    for number, first in enumerate(range(0, max(count, 1), SHEET_ROWS), 1):
        name = table if number == 1 else f"{table}_{number}"
        yield Sheet(name, columns, min(SHEET_ROWS, count - first), islice(rows, SHEET_ROWS))

"""A release's tables as the spreadsheet formats want them."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

SHEET_ROWS = 1_048_575
"""Below the header."""
FETCHED_ROWS = 10_000
# What a reader needs to place a row, taken from the table that the id points to.
_WITH_PLACE = {
    "segment_overlay": "SELECT o.*, s.length_m, s.lon, s.lat FROM segment_overlay o JOIN road_segments s "
    "USING (segment_id) ORDER BY o.scenario, o.route, o.from_m",
}


class Sheet(NamedTuple):
    name: str
    columns: list[str]
    length: int
    rows: Iterator[tuple[Any, ...]]
    """To be used up before the next sheet."""


def sheets_of(connection: DuckDBPyConnection, table: str) -> Iterator[Sheet]:
    """At least one, and without geometry, which no cell can hold. `table` is one of the release's own names."""
    count = connection.sql(f'SELECT count(*) FROM "{table}"').fetchall()[0][0]
    connection.execute(_WITH_PLACE.get(table, f"""SELECT COLUMNS(lambda name: name != 'geometry') FROM "{table}" """))
    columns = [column[0] for column in connection.description or ()]
    rows = chain.from_iterable(iter(lambda: connection.fetchmany(FETCHED_ROWS), []))
    for number, first in enumerate(range(0, max(count, 1), SHEET_ROWS), 1):
        name = table if number == 1 else f"{table}_{number}"
        yield Sheet(name, columns, min(SHEET_ROWS, count - first), islice(rows, SHEET_ROWS))

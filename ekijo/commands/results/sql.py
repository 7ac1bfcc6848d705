from itertools import chain
from typing import Annotated

import typer

from ekijo import api
from ekijo.commands.options import AsOf, OutputFormat, StudyFolder
from ekijo.output import Format, print_rows
from transforms.base.errors import UsageError

FETCHED_ROWS = 10_000


def sql(
    study: StudyFolder,
    query: Annotated[str, typer.Argument(help="DuckDB SQL. The table data_dictionary explains every column.")],
    as_of: AsOf = None,
    format: OutputFormat = Format.table,
) -> None:
    """Query a release."""
    import duckdb

    if not query.strip():
        raise UsageError('The query is empty; try "SHOW TABLES".')
    with api.connect(study, as_of=as_of) as connection:
        try:
            connection.execute("SET enable_progress_bar = false").execute(query)
            names = [column[0] for column in connection.description or ()]
            print_rows(names, chain.from_iterable(iter(lambda: connection.fetchmany(FETCHED_ROWS), [])), format)
        except duckdb.Error as error:
            raise UsageError(f"The query failed: {error}") from None

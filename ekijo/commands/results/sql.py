from itertools import chain
from typing import Annotated

import duckdb
import typer

from ekijo.api.querying import connect
from ekijo.commands.options import AsOf, OutputFormat, StudyFolder
from ekijo.output import Format, print_rows
from transforms.base.errors import UsageError
from transforms.messages.message import say
from warehouse.sql.ranks import comparing_by_rank

FETCHED_ROWS = 10_000


def sql(
    study: StudyFolder,
    query: Annotated[str, typer.Argument(metavar="QUERY"), say("flag_query")],
    as_of: AsOf = None,
    format: OutputFormat = Format.table,
    history: Annotated[bool, typer.Option("--history"), say("flag_history")] = False,
) -> None:
    if not query.strip():
        raise UsageError(say("query_empty"))
    with connect(study, as_of=as_of, history=history) as connection:
        try:
            names = _execute(connection, query)
            print_rows(names, chain.from_iterable(iter(lambda: connection.fetchmany(FETCHED_ROWS), [])), format)
        except duckdb.Error as error:
            raise UsageError(say("query_failed", error=str(error))) from None


def _execute(connection: duckdb.DuckDBPyConnection, query: str) -> list[str]:
    """Gives the names of the columns. They, and a mistake, are told in the user's own words."""
    connection.execute("SET enable_progress_bar = false")
    by_rank = comparing_by_rank(connection, query)
    names = connection.sql(query).columns if by_rank != query else None
    connection.execute(by_rank)
    return names or [column[0] for column in connection.description or ()]

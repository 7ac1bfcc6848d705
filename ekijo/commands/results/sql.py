from itertools import chain
from typing import Annotated

import duckdb
import typer

from ekijo.api.querying import connect
from ekijo.commands.options import AsOf, OutputFormat, StudyFolder
from ekijo.output import Format, print_rows
from transforms.base.errors import UsageError
from transforms.messages.message import say

FETCHED_ROWS = 10_000


def sql(
    study: StudyFolder,
    query: Annotated[str, typer.Argument(metavar="QUERY"), say("flag_query")],
    as_of: AsOf = None,
    format: OutputFormat = Format.table,
) -> None:
    if not query.strip():
        raise UsageError(say("query_empty"))
    with connect(study, as_of=as_of) as connection:
        try:
            connection.execute("SET enable_progress_bar = false").execute(query)
            names = [column[0] for column in connection.description or ()]
            print_rows(names, chain.from_iterable(iter(lambda: connection.fetchmany(FETCHED_ROWS), [])), format)
        except duckdb.Error as error:
            raise UsageError(say("query_failed", error=str(error))) from None

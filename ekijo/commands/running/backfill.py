from typing import Annotated

import typer

from ekijo import api
from ekijo.commands.options import Dask, Direct, NoWait, StudyFolder, Workers
from ekijo.output import printable
from warehouse.store.study import open_study


def backfill(
    study: StudyFolder,
    first_day: Annotated[str, typer.Option("--from", metavar="DATE", help="The first day.")],
    last_day: Annotated[str, typer.Option("--to", metavar="DATE", help="The last day.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would be built; write nothing.")] = False,
    direct: Direct = False,
    workers: Workers = None,
    dask: Dask = None,
    no_wait: NoWait = False,
) -> None:
    """Build the releases of a range of days. After an interruption, run it again: it goes on where it stopped."""
    from flows.operate.run_summary import describe_run, describe_span

    result = api.backfill(
        study, first_day, last_day, dry_run=dry_run, direct=direct, workers=workers, dask=dask, wait=not no_wait
    )
    if dry_run:
        lines = [describe_span(span, "would be built") for span in result.releases] + result.notices
        print(printable("\n".join(lines)))
    else:
        print(printable(describe_run(open_study(study), result)))

from typing import Annotated

import typer

from ekijo.api import running
from ekijo.commands.options import Dask, Direct, NoWait, StudyFolder, Workers
from flows.operate.run_summary import describe_run, describe_span
from transforms.messages.message import say
from transforms.messages.printable import printable
from warehouse.store.study import open_study


def backfill(
    study: StudyFolder,
    first_day: Annotated[str, typer.Option("--from", metavar="DATE"), say("flag_first_day")],
    last_day: Annotated[str, typer.Option("--to", metavar="DATE"), say("flag_last_day")],
    dry_run: Annotated[bool, typer.Option("--dry-run"), say("flag_backfill_dry_run")] = False,
    direct: Direct = False,
    workers: Workers = None,
    dask: Dask = None,
    no_wait: NoWait = False,
) -> None:
    result = running.backfill(
        study, first_day, last_day, dry_run=dry_run, direct=direct, workers=workers, dask=dask, wait=not no_wait
    )
    if dry_run:
        lines = [describe_span(span, dry_run=True) for span in result.releases] + result.notices
        print(printable("\n".join(lines)))
    else:
        print(printable(describe_run(open_study(study), result)))

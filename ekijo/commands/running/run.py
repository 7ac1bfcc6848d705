from typing import Annotated

import typer

from ekijo.api import running
from ekijo.commands.options import AsOf, Dask, Direct, NoWait, StudyFolder, Workers
from flows.operate.run_summary import describe_run
from transforms.messages.message import say
from transforms.messages.printable import printable
from warehouse.store.study import open_study


def run(
    study: StudyFolder,
    as_of: AsOf = None,
    direct: Direct = False,
    workers: Workers = None,
    dask: Dask = None,
    no_wait: NoWait = False,
    strict: Annotated[bool, typer.Option("--strict"), say("flag_strict")] = False,
) -> None:
    result = running.run(study, as_of=as_of, direct=direct, workers=workers, dask=dask, wait=not no_wait)

    print(printable(describe_run(open_study(study), result)))
    if strict and result.health != "ok":
        raise typer.Exit(1)

from typing import Annotated

import typer

from ekijo.commands.options import StudyFolder
from flows.scheduling.serve import serve_study
from transforms.messages.message import say
from transforms.messages.printable import printable
from warehouse.store.study import open_study

Port = Annotated[
    int | None,
    typer.Option(min=1, max=65535, metavar="N"),
    say("flag_port"),
]
WorkPool = Annotated[
    str | None,
    typer.Option(metavar="NAME"),
    say("flag_work_pool"),
]


def serve(study: StudyFolder, port: Port = None, work_pool: WorkPool = None) -> None:
    serve_study(open_study(study), lambda line: print(printable(line), flush=True), port=port, work_pool=work_pool)

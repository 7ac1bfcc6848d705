from typing import Annotated

import typer

from ekijo.commands.options import StudyFolder
from ekijo.output import printable
from warehouse.store.study import open_study

Port = Annotated[
    int | None,
    typer.Option(min=1, max=65535, metavar="N", help="Port of Ekijo's own server; by default 4200, or any free one."),
]
WorkPool = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Hand the deployments to this work pool at PREFECT_API_URL, and end."),
]


def serve(study: StudyFolder, port: Port = None, work_pool: WorkPool = None) -> None:
    """Run the nights on schedule, and backfills started from Prefect, until stopped."""
    from flows.scheduling.serve import serve_study

    serve_study(open_study(study), lambda line: print(printable(line), flush=True), port=port, work_pool=work_pool)
